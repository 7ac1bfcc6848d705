"""Every filled cell is used, kept, a heading, a title, or named to the user."""

import random
import re

import pytest

from tests.reading import codes, layer_of, offered, read, read_with, values
from tests.workbooks import workbook
from transforms.readers.layout.ledger import Ledger, Role
from transforms.settings.sources.cell_ranges import parse_range


def unread(tables):
    return tables["readings"]["unread_columns"].fillna("")[0]


@pytest.mark.parametrize("seed", range(20))
def test_each_filled_cell_has_its_first_claim_or_is_unclaimed(seed):
    draw = random.Random(seed)
    rows = [draw.choices(["x", "", " "], k=draw.randrange(7)) for _ in range(8)]
    ledger, roles = Ledger(rows), {}
    for _ in range(5):
        role, some = draw.choice(list(Role)), draw.sample(range(8), draw.randrange(5))
        columns = draw.choice([None, draw.sample(range(6), 2), draw.sample(range(6), 4), []])
        ledger.claim(role, some, columns)
        roles = {(row, at): role for row in some for at in (range(6) if columns is None else columns)} | roles
    cells = {(row, at) for row in range(8) for at, cell in enumerate(rows[row]) if cell == "x"}
    assert {cell: ledger.role_of(*cell) for cell in cells} == {cell: roles.get(cell) for cell in cells}
    assert {(row, at) for at, own in ledger.unclaimed().items() for row in own} == cells - roles.keys()


@pytest.mark.parametrize("seed", range(60))
def test_a_cell_written_anywhere_below_the_header_is_read_or_named(seed):
    draw = random.Random(seed)
    rows = [["", "路線名", "舗装厚(cm)", "", "写真", "担当", "", ""], *([""] * 8 for _ in range(9))]
    for row in draw.sample(range(1, 10), 4):
        rows[row][1:3] = f"第{row}号線", "30"
    blanks = [(row, at) for row in range(1, 10) for at in range(8) if not rows[row][at]]
    strays = {cell: f"秘{chr(0x3042 + 2 * number)}" for number, cell in enumerate(draw.sample(blanks, 7))}
    for (row, at), text in strays.items():
        rows[row][at] = text
    tables = read("pavement", {"a.csv": "\n".join(map(",".join, rows))}, keep=["写真"])

    findings = tables["findings"].fillna("")
    ranges = [parse_range(value) for value in findings["value"] if re.fullmatch(r"[A-H]\d+:[A-H]\d+", value)]
    by_row = set(findings.loc[~findings["code"].isin(["cells_not_read", "other_table"]), "place"])
    published = str(values(tables, "route", "attributes"))
    for (row, at), text in strays.items():
        is_in_range = any(row in range(10)[down] and at in range(8)[across] for down, across in ranges)
        is_listed = rows[0][at] and rows[0][at] in unread(tables)
        assert text in published or is_in_range or is_listed or f"row {row + 1}" in by_row
    assert "秘" not in unread(tables) + "".join(findings["message"])


def test_unread_columns_are_the_filled_ones_by_heading_or_by_letter():
    files = {"a.csv": ",路線名,氏名,空欄,舗装厚(cm),写真,,\n0,港線,山田,,30,P1,,済\n1,山手線,,,40,,,\n,,,,,,,電話\n"}
    tables = read("pavement", files, keep=["写真"])
    assert (values(tables, "pavement_cm"), unread(tables)) == ([30, 40], "氏名, A:A, H:H")
    assert tables["findings"].set_index("code")["value"]["cells_not_read"] == "H2:H4"
    settled = read_with("pavement", files, offered(tables, "cells_not_read", "ignore"))
    assert (values(settled, "pavement_cm"), codes(settled)) == ([30, 40], ["columns_not_read"])


def test_letters_count_from_the_sheet_and_not_from_the_range():
    tables = read("pavement", {"a.csv": "x,,,\nx,路線名,舗装厚(cm),\nx,港線,30,要確認\n"}, range="B2:D")
    assert (unread(tables), tables["findings"]["value"].tolist()) == ("D:D", ["D3:D3"])


def test_a_map_layer_lists_its_unread_attributes():
    files = {"a.geojson": layer_of(("POINT (139 35)", {"kind": "step", "撮影者": "山田", "空欄": None}))}
    assert unread(read("damage", files)) == "撮影者"


MERGED = {"a.xlsx": workbook({"a": [["路線名", "", "", ""], ["港線", 12, 31, "改修"]]}, (0, 1, 0, 3, "舗装厚(cm)"))}
BLANKS = {"a.csv": "路線名,設計CBR,,舗装厚(cm)\n港線,3,8,30\n"}
GROUP = {"a.csv": "路線名,舗装厚(cm),,,\n,表層,特殊層,上層路盤,下層路盤\n港線,5,4,10,15\n"}
YEARS = {"a.csv": "路線名,舗装厚(cm),設計CBR,\n,,計,前回\n港線,30,3,8\n"}


@pytest.mark.parametrize(
    ("files", "choice", "column", "expected"),
    [
        (MERGED, 'ignore = ["C:C", "D:D"]', "pavement_cm", 12),
        (MERGED, 'ignore = ["B:B", "D:D"]', "pavement_cm", 31),
        (BLANKS, 'ignore = ["C:C"]', "design_cbr_pct", 3),
        (BLANKS, 'ignore = ["B:B"]', "design_cbr_pct", 8),
        (GROUP, "ignore", "pavement_cm", 30),
        (YEARS, "ignore", "design_cbr_pct", 3),
        (YEARS, "columns.design_cbr_pct", "design_cbr_pct", 8),
    ],
)
def test_a_heading_that_is_partly_read_is_refused_until_a_recipe_settles_it(files, choice, column, expected):
    refused = read("pavement", files)
    assert (values(refused, column), codes(refused)) == ([], ["heading_partly_read"])
    assert codes(read_with("pavement", files, offered(refused, "heading_partly_read"))) == ["heading_partly_read"]
    tables = read_with("pavement", files, offered(refused, "heading_partly_read", choice))
    assert values(tables, column) == [expected]
    assert set(codes(tables)) <= {"columns_not_read"}


@pytest.mark.parametrize("merge", [None, (0, 0, 0, 2, "東部の舗装")])
def test_a_title_is_no_group(merge):
    book = workbook({"a": [["東部の舗装"], ["路線名", "舗装厚(cm)", "幅員"], ["港線", 30, 6]]}, merge)
    tables = read("pavement", {"a.xlsx": book})
    assert (values(tables, "pavement_cm"), unread(tables)) == ([30], "幅員")


@pytest.mark.parametrize(("unit", "expected"), [("fraction", [35, 80]), ("%", [0.35, 0.8])])
def test_shares_that_may_be_fractions_are_settled_by_their_unit(unit, expected):
    files = {"a.xlsx": workbook({"a": [["孔番", "上端", "下端", "Fc(%)"], ["B-1", 1, 2, 0.35], ["B-1", 2, 3, 0.8]]})}
    recipe = offered(read("soil_tests", files), "ambiguous_percent", f'units.fines_pct = "{unit}"')
    assert values(read_with("soil_tests", files, recipe), "fines_pct") == pytest.approx(expected)


@pytest.mark.parametrize(("unit", "expected"), [("fraction", [35, 80]), ("%", [35, 0.8])])
def test_a_small_plain_number_beside_a_per_cent_sign_is_in_doubt_too(unit, expected):
    files = {"a.xlsx": workbook({"a": [["孔番", "上端", "下端", "Fc"], ["B-1", 1, 2, "35%"], ["B-1", 2, 3, 0.8]]})}
    recipe = offered(read("soil_tests", files), "ambiguous_percent", f'units.fines_pct = "{unit}"')
    assert values(read_with("soil_tests", files, recipe), "fines_pct") == pytest.approx(expected)
