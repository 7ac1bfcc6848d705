"""What a cell shows but does not hold, in each format that can show it."""

import html
import io
import re
import zipfile
from typing import NamedTuple

import openpyxl
import pytest
import xlsxwriter
import xlwt

from tests.reading import codes, read, values


class Cell(NamedTuple):
    value: object
    struck: bool = False
    code: str = "General"


class Corrected(NamedTuple):
    old: str
    new: str
    cell_is_struck: bool = False


class Formula(NamedTuple):
    text: str


def struck(*cells):
    return [Cell(cell, struck=True) for cell in cells]


def each_cell(rows):
    for row, cells in enumerate(rows):
        yield from ((row, at, cell if isinstance(cell, Cell) else Cell(cell)) for at, cell in enumerate(cells))


def xlsx(rows, hidden_rows=(), hidden_columns=(), inline=False):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"constant_memory": inline}) as book:
        sheet, line = book.add_worksheet("表"), book.add_format({"font_strikeout": True})
        for row in hidden_rows:
            sheet.set_row(row, options={"hidden": True})
        for column in hidden_columns:
            sheet.set_column(column, column, options={"hidden": True})
        for row, at, (value, is_struck, code) in each_cell(rows):
            style = book.add_format({"font_strikeout": is_struck, "num_format": code})
            if isinstance(value, Corrected):
                pieces = [value.old, style, value.new, line] if value.cell_is_struck else [line, value.old, value.new]
                sheet.write_rich_string(row, at, *pieces)
            elif isinstance(value, Formula):
                sheet.write_formula(row, at, value.text)
            elif str(value).startswith("#"):
                sheet.write_formula(row, at, "=1/0", style, value)
            else:
                sheet.write(row, at, value, style)
    return buffer.getvalue()


def xls(rows, hidden_rows=(), hidden_columns=()):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet, line, plain = book.add_sheet("表"), xlwt.easyfont("struck_out on"), xlwt.easyfont("")
    for row, at, (value, is_struck, code) in each_cell(rows):
        if isinstance(value, Corrected) and value.cell_is_struck:
            sheet.write_rich_text(row, at, [value.old, (value.new, plain)], xlwt.easyxf("font: struck_out on"))
        elif isinstance(value, Corrected):
            sheet.write_rich_text(row, at, [(value.old, line), (value.new, plain)])
        elif isinstance(value, Formula):
            sheet.write(row, at, xlwt.Formula(value.text))
        elif str(value).startswith("#"):
            sheet.row(row).set_cell_error(at, value.replace("#N/A", "#N/A!"))
        else:
            sheet.write(row, at, value, xlwt.easyxf("font: struck_out on" if is_struck else "", code))
    for hidden in (*map(sheet.row, hidden_rows), *map(sheet.col, hidden_columns)):
        hidden.hidden = True
    book.save(buffer)
    return buffer.getvalue()


def rewritten(data, change):
    source, buffer = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            is_text = name.endswith(("sheet1.xml", "sharedStrings.xml"))
            target.writestr(name, change(source.read(name).decode()) if is_text else source.read(name))
    return buffer.getvalue()


def inline_xlsx(*arguments):
    return xlsx(*arguments, inline=True)


def terse_xlsx(*arguments):
    """As some libraries write it: with a prefix, and without addresses."""

    def change(text):
        text = re.sub(r' r="[A-Z]*\d+"', "", text).replace("xmlns=", "xmlns:x=")
        return re.sub(r"<(/?)(?=\w)", r"<\1x:", text)

    return rewritten(xlsx(*arguments), change)


def page(rows, hidden_rows=(), hidden_columns=()):
    lines = [f"<tr{' style=display:none' * (row in hidden_rows)}>" for row in range(len(rows))]
    for row, at, (value, is_struck, _) in each_cell(rows):
        text = f"<del>{value.old}</del>{value.new}" if isinstance(value, Corrected) else html.escape(str(value))
        lines[row] += f"<td{' class=xl65' * is_struck}{' hidden' * (at in hidden_columns)}>{text}</td>"
    return f"<style><!--\n.xl65\n{{text-decoration:line-through;}}--></style><table>{''.join(lines)}</table>"


WORKBOOKS = [xlsx, inline_xlsx, terse_xlsx, xls]
workbooks, all_formats = (pytest.mark.parametrize("save", own) for own in (WORKBOOKS, [*WORKBOOKS, page]))
HEADER = ["路線名", "始点", "終点", "舗装厚(cm)"]


def pavement(data, **settings):
    tables = read("pavement", {"a.xls": data}, **settings)
    return values(tables, "route", "from_m", "to_m", "pavement_cm"), found(tables)


def found(tables):
    rows = tables["findings"][["code", "place", "value"]].fillna("").to_numpy().tolist()
    return sorted((code, place.rpartition(" ")[2], value) for code, place, value in rows)


@all_formats
def test_struck_rows_are_left_out_and_corrections_are_taken(save):
    rows = [struck("単位：km"), HEADER, struck("A", 0, 100, 90), ["A", 0, 100, Corrected("5", "12")]]
    rows += [[Corrected("旧道", "→B", cell_is_struck=True), 0, Corrected("90", " 50", cell_is_struck=True), 30]]
    assert pavement(save(rows)) == (
        [["A", 0, 100, 12], ["B", 0, 50, 30]],
        [("struck_out", "1", ""), ("struck_out", "3", "")],
    )


@all_formats
def test_a_struck_cell_costs_its_row_only_where_a_blank_would_mislead(save):
    rows = [
        [*HEADER, "表層(cm)"],
        ["A", *struck(0), 100, 20, 5],
        [*struck("B"), 0, 9, 20, 5],
        ["C", 0, 9, 20, *struck(7)],
    ]
    records, findings = pavement(save(rows))
    assert records == [["C", 0, 9, 20]]
    assert findings == [("void_cell", "2", "0"), ("void_cell", "3", "B"), ("void_cell", "4", "7")]


@all_formats
def test_a_struck_heading_names_no_column(save):
    rows = [["路線名", *struck("舗装厚(cm)"), "舗装厚(cm)"], ["A", 10, 20]]
    assert values(read("pavement", {"a.xls": save(rows)}), "pavement_cm") == [20]


@all_formats
def test_a_ditto_mark_does_not_reach_over_a_struck_row(save):
    rows = [HEADER, ["A", 0, 1, 5], struck("A", 1, 2, 5), ["〃", 2, 3, 5], struck("B", 0, 1, 5), ["〃", 1, 2, 5]]
    records, findings = pavement(save(rows))
    assert records == [["A", 0, 1, 5], ["A", 2, 3, 5]]
    assert ("void_cell", "6", "B") in findings


@workbooks
def test_a_range_counts_struck_rows_and_is_silent_on_those_outside(save):
    data = save([struck("旧表"), HEADER, struck("A", 0, 1, 5), ["B", 0, 1, 6]])
    assert pavement(data, files=[{"match": "*", "range": "A2:D4"}]) == ([["B", 0, 1, 6]], [("struck_out", "3", "")])


@all_formats
def test_hidden_rows_and_columns_are_read_and_named(save):
    records, findings = pavement(save([HEADER, ["A", 0, 1, 5], ["B", 0, 1, 6], ["C", 0, 1, 7]], [2, 3], [3, 9]))
    assert [record[3] for record in records] == [5, 6, 7]
    assert sorted(value for _, _, value in findings) == ["2", "D"]
    assert ("hidden_cells", "3", "2") in findings


@pytest.mark.parametrize("save", [*WORKBOOKS, page, lambda rows: "\n".join(",".join(map(str, row)) for row in rows)])
def test_an_error_is_no_blank_and_no_name(save):
    rows = [HEADER, ["A", "#N/A", "#N/A", 20], ["#REF!", 0, 5, 20], ["B", 0, 5, 20]]
    records, findings = pavement(save(rows))
    assert (records, findings) == ([["B", 0, 5, 20]], [("void_cell", "2", "#N/A"), ("void_cell", "3", "#REF!")])


@pytest.mark.parametrize("text", ["#N/A", "＃ＲＥＦ！", " #name? ", "#####", "Err:502", "#スピル!"])
def test_pasted_error_text_is_no_soil(text):
    tables = read("borings", {"a.csv": f"boring,bottom_m,soil\n#1,2,{text}\n#1,4,砂\n"})
    assert tables["logged_layers"]["soil"].dropna().tolist() == ["砂"]
    assert codes(tables) == ["void_cell"]


@workbooks
def test_a_formula_that_was_never_calculated_is_no_blank_and_no_zero(save):
    rows = [HEADER, ["A", 0, 100, 20], ["A", Formula("C2"), Formula("B3+100"), 60]]
    tables = read("pavement", {"a.xls": save(rows)})
    assert values(tables, "pavement_cm") == [20]
    assert "no saved result" in tables["findings"]["message"].item()


def test_a_formula_without_a_result_beyond_the_last_value():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in (["路線名", "舗装厚(cm)", "終点"], ["A", 5, "=2*50"], ["=A2", "=B2"]):
        book.active.append(row)
    book.save(buffer)
    assert pavement(buffer.getvalue()) == ([], [("void_cell", "2", "=2*50"), ("void_cell", "3", "=A2")])


def test_calculated_results_of_zero_and_of_empty_text_stand():
    data = xlsx([HEADER, ["A", Formula("1-1"), Formula("2*50"), 5], ["B", Formula("T(1)"), "", 6]])

    def calculate(text):
        return text.replace("50</f><v>0", "50</f><v>100").replace("><f>T(1)</f><v>0", ' t="str"><f>T(1)</f><v>')

    assert pavement(rewritten(data, calculate)) == ([["A", 0, 100, 5], ["B", None, None, 6]], [])
    old, empty = xls([HEADER, ["B", Formula("T(1)"), "", Formula("2*3")]]), b"\x03\0\0\0\0\0\xff\xff"
    six = b"\0\0\0\0\0\0\x18\x40"
    assert pavement(six.join(old.rsplit(empty, 1))) == ([["B", None, None, 6]], [])
    failed = b"\x02\0\x07\0\0\0\xff\xff".join(old.rsplit(empty, 1))
    assert pavement(failed) == ([["B", None, None, None]], [("void_cell", "2", "#DIV/0!")])


@workbooks
def test_each_cell_has_the_unit_of_its_own_format(save):
    rows = [HEADER, [Cell(8, code='"国道"0"号"'), Cell(1.25, code='0.0"km"'), 1400, Cell(350, code='0"mm"')]]
    rows += [["B", Cell(1200, code='0"+"000'), Cell(1300, code="#,##0"), 20]]
    rows += [["D", 100, Cell(2, code='0"km"'), Cell(300, code='0"mm"')]]
    rows += [["C", Cell(3, code='"No."0'), Cell(512, code='"No."0"+"00'), 20]]
    records, findings = pavement(save(rows), station_m=20)
    assert records == [["国道8号", 1250, 1400, 35], ["B", 1200, 1300, 20], ["D", 100, 2000, 30], ["C", 60, 112, 20]]
    assert findings == []


@workbooks
def test_per_cent_formats_mix_with_plain_numbers(save):
    rows = [["boring", "top_m", "bottom_m", "Fc"], ["B", 1, 2, Cell(0.355, code="0%")], ["B", 2, 3, 12]]
    rows += [["B", 3, 4, Cell(0.008, code="0.0%")]]
    tables = read("soil_tests", {"a.xlsx": save(rows)})
    assert (values(tables, "fines_pct"), codes(tables)) == ([35.5, 12, 0.8], [])


def test_a_rule_that_strikes_out_is_named():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet, line = book.add_worksheet("表"), book.add_format({"font_strikeout": True})
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["A", 0, 1, 5])
        sheet.conditional_format("A2:D9", {"type": "formula", "criteria": "=$D2<9", "format": line})
    assert pavement(buffer.getvalue()) == ([["A", 0, 1, 5]], [("struck_out", "表", "")])


@all_formats
def test_a_row_of_errors_or_a_struck_one_does_not_end_the_table(save):
    rows = [HEADER, ["A", 0, 1, 5], ["#REF!"] * 4, struck("B", 0, 1, 5), ["旧道", "#REF!", "#REF!", 1], ["C", 0, 1, 6]]
    records, findings = pavement(save(rows))
    assert records == [["A", 0, 1, 5], ["C", 0, 1, 6]]
    assert [finding[:2] for finding in findings] == [("struck_out", "4"), ("void_cell", "3"), ("void_cell", "5")]
