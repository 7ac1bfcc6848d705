import csv

import geopandas
import openpyxl
import pyogrio
import pytest
from pytest import approx

import ekijo
from ekijo.export.writing import export_release
from tests.studies import lon_lat
from warehouse.query import current_release
from warehouse.release.database import fill_database
from warehouse.store.study import open_study


@pytest.fixture
def release(built_study):
    """The small study in memory, with a route that looks like a formula."""
    import duckdb

    with duckdb.connect() as connection:
        fill_database(connection, open_study(built_study), current_release(open_study(built_study)))
        connection.execute("UPDATE segment_overlay SET route = '=1+1', district = '1-2'")
        yield connection


def test_the_geopackage_has_placed_layers_and_contours(release, tmp_path):
    export_release(release, tmp_path / "a.gpkg", (), "en")
    layers = dict(pyogrio.list_layers(tmp_path / "a.gpkg"))
    kinds = [
        layers[name]
        for name in ("segment_overlay", "liquefaction_borings", "contours", "quality_issues")
        if name in layers
    ]
    assert kinds[:3] == ["MultiLineString", "Point", "MultiLineString"]
    segments = geopandas.read_file(tmp_path / "a.gpkg", layer="segment_overlay")
    assert segments.crs.to_epsg() == 6668
    assert segments.to_crs(6677).length.tolist() == approx([100] * 3, abs=0.01)
    assert segments["damage_count"].tolist() == [2, 0, 0]
    # The water table is 1 m at one boring and 2 m at the other, 300 m east.
    contours = geopandas.read_file(tmp_path / "a.gpkg", layer="contours").query(
        "quantity == 'water_table_m' and level == 1.5"
    )
    assert contours.total_bounds[[0, 2]] == approx([lon_lat(150)[0]] * 2, abs=1e-4)


def test_text_stays_text_and_a_long_table_is_split(release, tmp_path, monkeypatch):
    monkeypatch.setattr("ekijo.export.rows.SHEET_ROWS", 2)
    export_release(release, tmp_path / "a.xlsx", ["segment_overlay"], "ja")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [(sheet.title, sheet.max_row) for sheet in book] == [("segment_overlay", 3), ("segment_overlay_2", 2)]
    cells = {heading.value: (heading, cell) for heading, cell in zip(book.active[1], book.active[2], strict=True)}
    assert (cells["route"][1].value, cells["route"][1].data_type) == ("=1+1", "s")
    assert "路線" in cells["route"][0].comment.text
    assert cells["max_vertical_cm"][1].value == 12

    export_release(release, tmp_path / "csv", ["segment_overlay", "soil_layers"], "en")
    assert (tmp_path / "csv/soil_layers.csv").read_bytes().startswith(b"\xef\xbb\xbfboring_id,")
    texts = [(tmp_path / f"csv/segment_overlay{part}.csv").read_bytes().decode("utf-8-sig") for part in ("", "_2")]
    rows = [row for text in texts for row in csv.DictReader(text.split("\r\n"))]
    assert [(row["route"], row["district"], row["from_m"]) for row in rows] == [
        ("'=1+1", "'1-2", f"{m}.0") for m in (0, 100, 200)
    ]


def test_what_cannot_be_written_whole_is_refused_and_leaves_nothing(release, tmp_path):
    release.execute("UPDATE routes SET route = repeat('x', 40000)")
    for name, tables, cause in (
        ("a.xlsx", (), "32,767"),
        ("a.shp", (), "no kind of export"),
        ("a", ["route"], "routes"),
    ):
        with pytest.raises(ekijo.UsageError, match=cause):
            export_release(release, tmp_path / name, tables, "en")
    assert not list(tmp_path.iterdir())


def test_csv_guards_the_names_that_excel_would_rewrite():
    from ekijo.export.csv_folder import _as_text

    rewritten, left = ["1.10", "（1）", "1,000", "5%", "3月4日", "Mar-1"], ["1.1", "12", "B-1", "3.4.10", "5339359921"]
    assert [_as_text(name) for name in rewritten + left] == [f"'{name}" for name in rewritten] + left


def test_a_workbook_without_roads_opens_on_the_borings(release, tmp_path):
    release.execute("DELETE FROM segment_overlay")
    export_release(release, tmp_path / "a.xlsx", (), "en")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").active.title == "liquefaction_borings"


@pytest.mark.parametrize(("lang", "hidden"), [("en", []), ("ja", ["message"])])
def test_a_japanese_workbook_shows_the_japanese_of_a_finding(release, tmp_path, lang, hidden):
    export_release(release, tmp_path / "a.xlsx", ["quality_issues"], lang)
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert {"message", "message_ja"} <= {cell.value for cell in sheet[1]}
    assert [cell.value for cell in sheet[1] if sheet.column_dimensions[cell.column_letter].hidden] == hidden
