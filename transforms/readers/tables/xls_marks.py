"""The marks of an .xls file, from xlrd."""

import io
import struct
from itertools import pairwise

import xlrd

from transforms.readers.tables.marks import Marks, Style, text_of_runs
from transforms.readers.tables.number_formats import has_meaning
from transforms.readers.tables.sizes import CheckedXls
from transforms.values.void_cells import unsaved

# The eight bytes of a result: empty text, and zero.
_STAND_INS = (b"\x03\0\0\0\0\0\xff\xff", bytes(8))


class XlsMarks:
    def __init__(self, checked: CheckedXls) -> None:
        self._book = book = xlrd.open_workbook(
            file_contents=checked.stream, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        self._struck_fonts = {at for at, font in enumerate(book.font_list) if font.struck_out}
        formats = {key: code for key, one in book.format_map.items() if has_meaning(code := one.format_str or "")}
        styles = (Style(xf.font_index in self._struck_fonts, formats.get(xf.format_key, "")) for xf in book.xf_list)
        self._styles = {at: style for at, style in enumerate(styles) if any(style)}
        # Every formula has room for a result. A program that does not calculate fills all with the same stand-in.
        results = (formula[6:14] for sheet in checked.formulas for formula in sheet)
        is_calculated = checked.names_its_calculator or any(result not in _STAND_INS for result in results)
        self._unsaved = [] if is_calculated else checked.formulas

    def of_sheet(self, number: int) -> Marks:
        """`number` counts the worksheets from 0."""
        sheet, marks, styles = self._book.sheet_by_index(number), Marks(), self._styles
        for row in range(sheet.nrows):
            kinds = sheet.row_types(row)
            if xlrd.XL_CELL_ERROR in kinds:
                errors = (at for at, kind in enumerate(kinds) if kind == xlrd.XL_CELL_ERROR)
                marks.texts |= {(row, at): _error_text(sheet.cell_value(row, at)) for at in errors}
            if styles:
                # The public cell_xf_index takes longer for a cell than reading the cell does.
                own = enumerate(sheet._cell_xf_indexes[row])
                marks.styled += [(row, at, styles[xf]) for at, xf in own if xf in styles]
        for cell, changes in sheet.rich_text_runlist_map.items() if self._struck_fonts else ():
            first_font = self._book.xf_list[sheet.cell_xf_index(*cell)].font_index
            marks.texts[cell] = self._rich_text(sheet.cell_value(*cell), [(0, first_font), *changes])
        for formula in self._unsaved[number] if self._unsaved else ():
            marks.texts[struct.unpack_from("<HH", formula)] = unsaved("")
        marks.hidden_rows = {at for at, row in sheet.rowinfo_map.items() if row.hidden}
        marks.hidden_columns = {at for at, column in sheet.colinfo_map.items() if column.hidden}
        self._book.unload_sheet(number)
        return marks

    def _rich_text(self, text: str, fonts: list[tuple[int, int]]) -> str:
        units = text.encode("utf-16-le", "surrogatepass")  # in which the offsets count
        return text_of_runs(
            (units[2 * start : 2 * end].decode("utf-16-le", "replace"), font in self._struck_fonts)
            for (start, font), (end, _) in pairwise([*fonts, (len(units), 0)])
        )


def _error_text(code: int) -> str:
    return str(xlrd.error_text_from_code.get(code, "#VALUE!"))
