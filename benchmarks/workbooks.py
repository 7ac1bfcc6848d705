"""CPU time of reading a large workbook against calamine alone: `python -m benchmarks.workbooks`.

The workbooks are synthetic registers of pavement. In a marked one each chainage has a unit in its number format, and
one row in a hundred each is struck out, hidden, or has an error.
"""

import io
import time
from collections.abc import Callable, Iterator

import xlsxwriter
import xlwt
from python_calamine import CalamineWorkbook

from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.sources.section import SourceSettings
from transforms.sources.registry import SOURCES

ROWS = 100_000
ROWS_OF_AN_XLS_SHEET = 50_000
ROUNDS = 3
HEADINGS = ["路線名", "起点(km)", "終点(km)", "表層(cm)", "上層路盤(cm)", "下層路盤(cm)"]
KM = '0.00"km"'


def register(count: int, marked: bool) -> Iterator[tuple[int, list[object], bool, bool]]:
    """Each row's number and cells, and whether it is struck out and hidden."""
    yield 0, list(HEADINGS), False, False
    for row in range(1, count + 1):
        surface = "#REF!" if marked and row % 100 == 3 else 5 + row % 7
        cells = [f"県道{row // 2000}号", row % 2000 / 50, (row % 2000 + 1) / 50, surface, 15, 20 + row % 3]
        yield row, cells, marked and row % 100 == 1, marked and row % 100 == 2


def xlsx(marked: bool) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet, km, struck = book.add_worksheet(), book.add_format({"num_format": KM}), book.add_format()
        struck.set_font_strikeout()
        for row, cells, is_struck, is_hidden in register(ROWS, marked):
            if is_hidden:
                sheet.set_row(row, options={"hidden": True})
            for column, cell in enumerate(cells):
                if cell == "#REF!":
                    sheet.write_formula(row, column, "=#REF!", None, cell)
                else:
                    sheet.write(row, column, cell, struck if is_struck else km if marked and column in (1, 2) else None)
    return buffer.getvalue()


def xls(marked: bool) -> bytes:
    book, buffer = xlwt.Workbook(), io.BytesIO()
    plain, km, struck = xlwt.easyxf(), xlwt.easyxf("", KM), xlwt.easyxf("font: struck_out on")
    for number in range(ROWS // ROWS_OF_AN_XLS_SHEET):
        sheet = book.add_sheet(f"台帳{number}")
        for row, cells, is_struck, is_hidden in register(ROWS_OF_AN_XLS_SHEET, marked):
            sheet.row(row).hidden = is_hidden
            for column, cell in enumerate(cells):
                if cell == "#REF!":
                    sheet.row(row).set_cell_error(column, cell)
                else:
                    sheet.write(
                        row, column, cell, struck if is_struck else km if marked and column in (1, 2) else plain
                    )
    book.save(buffer)
    return buffer.getvalue()


def cpu_s(work: Callable[[InputFile], None], file: InputFile) -> float:
    started = time.process_time()
    work(file)
    return time.process_time() - started


def calamine_alone(file: InputFile) -> None:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
    for name in workbook.sheet_names:
        workbook.get_sheet_by_name(name).to_python()


def read(file: InputFile) -> None:
    if len(read_files(SOURCES["pavement"], [file], SourceSettings())["pavement_records"]) < 0.99 * ROWS:
        raise SystemExit(f"{file.path} was not read whole.")


def main() -> None:
    print(f"{ROWS:,} rows of {len(HEADINGS)} columns; the least CPU time of {ROUNDS} rounds")
    for make in (xlsx, xls):
        for marked in (False, True):
            name = f"{'marked' if marked else 'plain'}.{make.__name__}"
            file = InputFile(name, name, make(marked))
            rounds = [(cpu_s(calamine_alone, file), cpu_s(read, file)) for _ in range(ROUNDS)]
            peer_s, reading_s = map(min, zip(*rounds, strict=True))
            print(f"{name}: calamine {peer_s:.2f} s, reading {reading_s:.2f} s, ratio {reading_s / peer_s:.1f}")


if __name__ == "__main__":
    main()
