import json
import re
import shutil
from datetime import date
from pathlib import Path

import pyarrow.parquet as pq
import pyogrio
import pytest
from pytest import approx

import ekijo
from flows.pipeline import run_pipeline
from tests.studies import command, damage, deliver, night, rows
from transforms.base.errors import EkijoError, UsageError
from warehouse.query import current_release, release_as_of
from warehouse.store.study import open_study
from warehouse.upkeep.diff import causes, table_changes
from warehouse.upkeep.verify import verify

GUIDE = (Path(__file__).parents[2] / "docs/how-to/models.md").read_text("utf-8")
MODELS = {
    "route_damage": re.search(r"```sql\n(.*?)```", GUIDE, re.DOTALL)[1],
    "a_share": "SELECT route, displaced_m / road_m AS share FROM route_damage",
    "区間": "SELECT segment_id, 1 AS fid, vertical_rank, geometry FROM segments WHERE vertical_rank > 'small'",
    "deliveries": "SELECT file_date, data_date - file_date AS age_days FROM damage_points, release_info",
}


def write(study, path, text):
    (study / path).parent.mkdir(exist_ok=True)
    (study / path).write_text(text, encoding="utf-8")


@pytest.fixture(scope="module")
def modelled(built_study, tmp_path_factory):
    study = shutil.copytree(built_study, tmp_path_factory.mktemp("models") / "study")
    for name, text in MODELS.items():
        write(study, f"models/{name}.sql", text)
    night(study)
    return study


@pytest.fixture
def study(modelled, tmp_path):
    return shutil.copytree(modelled, tmp_path / "study")


def test_a_model_is_published_described_and_exported(modelled, tmp_path):
    """The first of three segments has steps of 12 cm."""
    assert rows(modelled, "FROM a_share") == [("幹線9号", approx(1 / 3, abs=1e-4))]
    assert pq.read_table(modelled / "tables/route_damage.parquet")["worst_rank"].to_pylist() == ["small"]
    about = "table_name = 'route_damage' AND column_name = 'road_m'"
    assert rows(modelled, f"SELECT description FROM data_dictionary WHERE {about}") == [("Length of the route, in m.",)]
    assert rows(modelled, f"SELECT comment FROM duckdb_columns() WHERE {about}") == [("Length of the route, in m.",)]
    assert verify(open_study(modelled)) == []
    for out in ("a.gpkg", "a.xlsx", "csv"):
        done = command("export", modelled, tmp_path / out)
        assert all(name in done.stdout for name in MODELS), done.stderr
    layer = pyogrio.read_dataframe(tmp_path / "a.gpkg", layer="区間")
    assert (list(layer["vertical_rank"]), list(layer.geom_type)) == (["large"], ["MultiLineString"])


def test_a_change_rebuilds_what_depends_on_it_and_a_removed_model_goes(study):
    opened, memos = open_study(study), study / "store/cache/memos"
    before, done_before = current_release(opened), set(memos.iterdir())
    write(study, "models/route_damage.sql", MODELS["route_damage"].replace("'medium'", "'none'"))
    (study / "models/deliveries.sql").unlink()
    shutil.copy(study / "tables/deliveries.parquet", study / "tables/my_copy.parquet")
    night(study)
    worked = [path.name.partition(".")[0] for path in set(memos.iterdir()) - done_before]
    assert [name for name in worked if not name.startswith("audit")] == ["model", "model"]
    after = current_release(opened)
    changes = {change.table: change[1:4] for change in table_changes(opened, before, after)}
    assert changes.pop("data_dictionary") == (0, 2, 0)
    changes.pop("validation_results", None)
    assert changes == {"route_damage": (0, 0, 1), "a_share": (1, 1, None), "deliveries": (0, 2, 0)}
    assert [cause.name for cause in causes(opened, before, after)] == [
        "models/deliveries.sql",
        "models/route_damage.sql",
    ]
    assert [(study / f"tables/{name}.parquet").exists() for name in ("deliveries", "my_copy")] == [False, True]
    assert rows(study, "FROM duckdb_tables() WHERE table_name = 'deliveries'") == []


def test_nights_and_a_backfill_give_equal_models(study, tmp_path):
    late = shutil.copytree(study, tmp_path / "late")
    for day, east_m in (("2011-04-02", 150), ("2011-04-03", 250)):
        for folder in (study, late):
            deliver(folder, {f"damage/{day}/more{east_m}.csv": damage(east_m)})
        night(study, day)
    run_pipeline(open_study(late), date(2011, 4, 2), date(2011, 4, 3), today=date(2011, 4, 9))
    for day in (date(2011, 4, 2), date(2011, 4, 3)):
        nightly, backfilled = (release_as_of(open_study(folder), day).tables for folder in (study, late))
        assert [nightly[name] for name in MODELS] == [backfilled[name] for name in MODELS]
    with ekijo.connect(late, history=True) as connection:
        assert connection.sql("SELECT round(share * 3) FROM history.a_share ORDER BY as_of").fetchall() == [
            (1,),
            (2,),
            (3,),
        ]


@pytest.mark.parametrize("text", ["SELECT\nnothing FROM routes", "SELECT\nroute::INTEGER AS n FROM routes"])
def test_a_broken_model_leaves_the_last_release(study, text):
    before = current_release(open_study(study))
    write(study, "models/a_share.sql", text)
    with pytest.raises(UsageError, match=r"models/a_share\.sql, line 2"):
        night(study)
    assert current_release(open_study(study)) == before
    assert len(rows(study, "SELECT share FROM a_share")) == 1


def test_a_suite_checks_a_model_before_it_is_published(study):
    check = {"type": "expect_column_values_to_be_between", "kwargs": {"column": "share", "max_value": 0.5}}
    write(study, "checks/a_share.json", json.dumps({"expectations": [check]}))
    night(study)
    assert rows(study, "SELECT success FROM validation_results WHERE table_name = 'a_share'") == [(True,)]
    write(study, "models/a_share.sql", "SELECT 0.9 AS share")
    with pytest.raises(EkijoError, match="a_share"):
        night(study)
    assert rows(study, "SELECT share < 0.5 FROM a_share") == [(True,)]
