"""From inbox to warehouse, through every stage."""

import shutil

import duckdb
import geopandas
import pytest

from flows.building import release as building
from flows.stages import Stage
from tests.studies import FILES, SETTINGS, damage, deliver, make_study, night, rows
from transforms.base.errors import EkijoError
from warehouse.tables.registry import TABLES


def test_a_boring_worked_by_hand_reaches_the_warehouse(built_study):
    # B-1 at 4 m, medium sand (Fc 10), water at 1 m: σv = 18 + 3 × 20 = 78, σ'v = 48.6, N1 = Na = 850 / 118.6 = 7.167,
    # R = 0.0882 √(7.167 / 1.7) = 0.18110, L = 0.94 × 300 / 980 × 78 / 48.6 = 0.46183, FL = 0.3921,
    # and the slice runs from 1 to 6 m: PL = 0.6079 × 8 × 5 = 24.31.
    [result] = rows(built_study, "SELECT min_fl, pl, h1_m, h2_m FROM liquefaction_borings WHERE boring = 'B-1'")
    assert result == pytest.approx((0.3921, 24.31, 1, 5), rel=5e-4)


def test_the_overlay_joins_damage_and_ground(built_study):
    query = "SELECT route, round(from_m), damage_count, vertical_rank, pl > 15 FROM segment_overlay ORDER BY from_m"
    assert rows(built_study, query)[:2] == [("幹線9号", 0, 2, "large", True), ("幹線9号", 100, 0, "none", True)]


def test_every_table_and_column_is_published_with_a_comment(built_study):
    with duckdb.connect(built_study / "warehouse.duckdb", read_only=True) as warehouse:
        tables = dict(warehouse.execute("SELECT table_name, comment FROM duckdb_tables()").fetchall())
        query = "SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE NOT internal AND comment <> ''"
        columns = warehouse.execute(query).fetchall()
        dictionary = warehouse.execute("SELECT table_name, column_name, type FROM data_dictionary").fetchall()
    assert set(tables) == set(TABLES) == {path.stem for path in (built_study / "tables").iterdir()}
    assert all(tables.values())
    assert sorted(columns) == sorted(dictionary)


def test_a_table_with_a_geometry_is_geoparquet(built_study):
    segments = geopandas.read_parquet(built_study / "tables" / "road_segments.parquet")
    assert segments.crs.to_epsg() == 6668
    assert list(segments.to_crs(6677).length) == pytest.approx([100] * 3, abs=0.01)


@pytest.mark.parametrize(("source", "borings", "segments"), [("borings", 2, 0), ("roads", 0, 3), ("damage", 0, 0)])
def test_every_source_is_optional(tmp_path, source, borings, segments):
    night(make_study(tmp_path, {path: text for path, text in FILES.items() if path.startswith(source)}))
    counts = "SELECT (SELECT count(*) FROM liquefaction_borings), (SELECT count(*) FROM segment_overlay)"
    assert rows(tmp_path, counts) == [(borings, segments)]


def test_an_empty_study_publishes_empty_tables_and_says_so(tmp_path):
    result = night(make_study(tmp_path, {}))
    assert "holds no file" in result.notices[0]
    assert rows(tmp_path, "SELECT count(*) FROM borings") == [(0,)]


def test_a_bad_row_costs_that_row_and_a_bad_file_that_file(study):
    deliver(
        study,
        {
            "damage/more.csv": damage(150) + "step,1,somewhere,35.65\n",
            "borings/cut.xml": "<ボーリング情報><標題",
            "pavement/pavement.csv": "route,pavement_cm\n幹線９号,40\n幹線99号,50\n",
            "boring/typo.csv": "a,b\n",
            "pipes/alone.dbf": b"\x03",
        },
    )
    night(study)
    files = "SELECT path, status, records_read, records_kept, records_rejected FROM source_files"
    assert set(rows(study, f"{files} WHERE file_date = '2011-04-01'")) == {
        ("damage/more.csv", "read", 2, 1, 1),
        ("borings/cut.xml", "rejected", 0, 0, 0),
        ("pavement/pavement.csv", "read", 2, 1, 1),
        ("boring/typo.csv", "rejected", 0, 0, 0),
        ("pipes/alone.dbf", "rejected", 0, 0, 0),
    }
    issues = rows(study, "SELECT path, place, value FROM quality_issues WHERE severity = 'rejected'")
    assert {("damage/more.csv", "row 3", "somewhere"), ("pavement/pavement.csv", "row 3", "幹線99号")} < set(issues)
    assert len(issues) == 5
    assert rows(study, "SELECT sum(damage_count), min(pavement_cm) FROM segment_overlay") == [(3, 40)]


def test_a_failed_audit_leaves_the_last_release_as_it_was(study, monkeypatch):
    def lose_a_segment(segment_overlay):
        return {"segment_overlay": segment_overlay.iloc[1:]}

    before = (study / "warehouse.duckdb").read_bytes()
    monkeypatch.setattr(building, "STAGES", (*building.STAGES, Stage("fault", lose_a_segment)))
    deliver(study, {"damage/more.csv": damage(150)})
    with pytest.raises(EkijoError, match="segment_overlay: row_count"):
        night(study)
    assert (study / "warehouse.duckdb").read_bytes() == before
    assert rows(study, "SELECT count(*) FROM damage_points") == [(2,)]


def test_the_validation_results_are_kept_with_the_release(built_study):
    query = "SELECT gate, bool_and(success), count(*) > 20 FROM validation_results GROUP BY ALL ORDER BY ALL"
    assert rows(built_study, query) == [("inputs", True, True), ("results", True, True)]


def test_raw_bytes_stay_when_a_file_leaves_the_inbox(study):
    shutil.rmtree(study / "inbox")
    shutil.rmtree(study / "store" / "cache")
    (study / "study.toml").write_text(SETTINGS.replace("300", "250"))
    night(study)
    assert rows(study, "SELECT count(*), max(pga_gal) FROM liquefaction_borings") == [(2, 250)]
