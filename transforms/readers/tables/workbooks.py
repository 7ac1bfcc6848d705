"""Excel workbooks as grids of text: calamine gives the values, and the marks what the cells show of them."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.tables.formats import cell_text
from transforms.readers.tables.grids import marked_sheet
from transforms.readers.tables.marks import Marks
from transforms.readers.tables.number_formats import shown
from transforms.readers.tables.signatures import COMPOUND_FILE
from transforms.readers.tables.sizes import check_size, checked_xlsx_parts, unreadable_workbook
from transforms.readers.tables.xls_marks import xls_marks
from transforms.readers.tables.xlsx_marks import XlsxMarks
from transforms.values.cells import word_key
from transforms.values.void_cells import struck

_ERROR_TYPE = re.compile(rb"""(\st=["'])e(?=["'][^<>]*>)""")


def excel_sheets(opened: Opened) -> list[Sheet]:
    opened.format = "Excel"
    check_size(size_bytes=len(opened.file.data))
    sheets, cells = [], 0
    with _refusing_damage():
        workbook, marks_of = _open(opened.file.data)
        entries = [entry for entry in workbook.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    named, names = set(map(word_key, opened.recipe.sheets)), set(map(word_key, workbook.sheet_names))
    for number, entry in enumerate(entries):
        if not named.isdisjoint(names) and word_key(entry.name) not in named:
            continue
        if not named and entry.visible != SheetVisibleEnum.Visible:  # often an earlier version of the table
            opened.notes.append(Note(f"sheet {entry.name}", say("sheet_not_read.hidden")))
            continue
        with _refusing_damage():
            worksheet, marks = workbook.get_sheet_by_name(entry.name), marks_of(number, entry.name)
            height, width = _extent(worksheet, marks)
            cells += height * width
            check_size(height, width, cells)
            values, merged = worksheet.to_python(skip_empty_area=False), worksheet.merged_cell_ranges or ()
        struck_in = {row for row, _, style in marks.styled if style.is_struck} | {row for row, _ in marks.rich_texts}
        rows = _texts(values, marks, height, width)
        sheets.append(marked_sheet(rows, f"sheet {entry.name}", merged, marks, struck_in))
    return sheets


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """xlrd meets damage with any kind of error, and calamine's Rust may panic, in a class that cannot be imported."""
    try:
        yield
    except (Refusal, MemoryError):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise unreadable_workbook() from None


def _open(data: bytes) -> tuple[CalamineWorkbook, Callable[[int, str], Marks]]:
    """The workbook, and the marks of a worksheet by its number and name."""
    if data.startswith(COMPOUND_FILE):
        old = xls_marks(data)
        return CalamineWorkbook.from_filelike(io.BytesIO(data)), lambda number, _: old[number]
    parts = checked_xlsx_parts(data)
    if "xl/workbook.bin" in parts or "content.xml" in parts:  # calamine reads .xlsb and .ods, but none of their marks
        raise unreadable_workbook()
    new = XlsxMarks(parts)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(_with_errors_as_text(data, parts)))
    return workbook, lambda _, name: new.of_sheet(name)


def _with_errors_as_text(xlsx: bytes, parts: dict[str, bytes]) -> bytes:
    """calamine gives #REF! as a blank, which would pass for a value left out on purpose."""
    suspects = {name: part for name, part in parts.items() if b't="e"' in part or b"t='e'" in part}
    faulty = {name for name, part in suspects.items() if b"sheetData" in part}
    if not faulty:
        return xlsx
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in filter(None, parts):
            archive.writestr(name, _ERROR_TYPE.sub(rb"\1str", parts[name]) if name in faulty else parts[name])
    return buffer.getvalue()


def _extent(worksheet: CalamineSheet, marks: Marks) -> tuple[int, int]:
    """A formula with no result may lie beyond the last value."""
    rows, columns = zip(worksheet.end or (0, 0), *marks.texts, *marks.rich_texts, strict=True)
    return max(rows) + 1, max(columns) + 1


def _texts(values: list[list], marks: Marks, height: int, width: int) -> list[list[str]]:
    values += ([] for _ in range(height - len(values)))
    for own in values if marks.texts or marks.rich_texts else ():
        own += [""] * (width - len(own))
    for (row, column), text in marks.texts.items():
        values[row][column] = text
    for row, column, (is_struck, number_format) in marks.styled:
        if 0 <= row < height and column < len(own := values[row]):
            value = (number_format and shown(own[column], number_format)) or own[column]
            own[column] = struck(cell_text(value)) if is_struck else value
    for (row, column), text in marks.rich_texts.items():
        values[row][column] = text
    return [[cell if type(cell) is str else cell_text(cell) for cell in own] for own in values]
