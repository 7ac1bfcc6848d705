"""Small workbooks for tests. A merge is (first row, first column, last row, last column, text) on the last sheet."""

import io
from datetime import date

import xlsxwriter
import xlwt


def workbook(sheets, merge=None, hidden=()):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            if name in hidden:
                sheet.hide()
        if merge:
            sheet.merge_range(*merge)
    return buffer.getvalue()


def old_workbook(rows, merge=None):
    """Excel 97-2003."""
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("表", cell_overwrite_ok=True)
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell, xlwt.easyxf("", "yyyy/m/d" if isinstance(cell, date) else "General"))
    if merge:
        top, left, bottom, right, text = merge
        sheet.write_merge(top, bottom, left, right, text)
    book.save(buffer)
    return buffer.getvalue()
