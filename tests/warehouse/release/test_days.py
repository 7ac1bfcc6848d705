import re
import shutil
from datetime import date
from pathlib import Path

import pytest

import ekijo
from flows.pipeline import run_pipeline
from tests.studies import FILES, command, damage, deliver, make_study, night
from tests.systems import ON_WINDOWS
from transforms.messages.message import say
from warehouse.query import release_as_of
from warehouse.store.blobs import object_path
from warehouse.store.lock import writing
from warehouse.store.study import open_study
from warehouse.upkeep.prune import prune

CLOSURES = """route,kind,from_m,to_m,start_date,end_date
幹線9号,closure,10,90,2011-03-14,2011-03-14
幹線9号,closure,110,290,2011-03-14,2011-03-15
幹線9号,closure,210,290,2011-03-14,
"""
DAMAGE_BY_DAY = "SELECT day(as_of), count(*) FROM history.damage_points GROUP BY ALL ORDER BY ALL"
STATUSES = "SELECT day(as_of), status FROM history.calendar WHERE as_of >= '2011-03-13' ORDER BY ALL"


@pytest.fixture(scope="module")
def three_days(tmp_path_factory):
    files = FILES | {"restrictions/2011-03-14/closed.csv": CLOSURES, "damage/2011-03-16/more.csv": damage(150)}
    folder = make_study(tmp_path_factory.mktemp("days") / "study", files)
    run_pipeline(open_study(folder), date(2011, 3, 14), date(2011, 3, 16), today=date(2011, 3, 16))
    return folder


@pytest.fixture
def study(three_days, tmp_path):
    return shutil.copytree(three_days, tmp_path / "route=9" / ("it's [a] 調査" if ON_WINDOWS else "it's [a] 調査*"))


def ask(folder, query, **options):
    with ekijo.connect(folder, history=True, **options) as connection:
        return connection.execute(query).fetchall()


def test_every_built_day_has_its_rows_beside_the_release(study, caplog):
    with ekijo.connect(study):  # another connection of this process is no hindrance
        assert ask(study, DAMAGE_BY_DAY) == [(14, 2), (15, 2), (16, 3)]
    assert "13 from 2011-03-01 to 2011-03-13" in caplog.text
    assert ask(study, "SELECT count(*) FROM damage_points") == [(3,)]
    assert ask(study, "SELECT count(*) FROM damage_points", as_of="2011-03-15") == [(2,)]
    assert ask(study, "SELECT max(vertical_rank), list(DISTINCT route) FROM history.segments") == [
        ("large", ["幹線9号"])
    ]


def test_the_documented_query_shows_closures_fall(three_days):
    page = (Path(__file__).parents[3] / "docs/how-to/history.md").read_text("utf-8")
    done = command(
        "sql", three_days, "--history", re.search(r"```sql\n(.*?)```", page, re.DOTALL)[1], "--format", "csv"
    )
    assert done.stdout.splitlines()[1:] == ["2011-03-14,300.0,0.0", "2011-03-15,200.0,0.0", "2011-03-16,100.0,0.0"]


def test_stale_days_keep_their_rows_and_are_named(study, caplog):
    deliver(study, {"damage/2011-03-15/late.csv": damage(250)})
    night(study, "2011-03-17")
    assert ask(study, DAMAGE_BY_DAY) == [(14, 2), (15, 2), (16, 4), (17, 4)]  # the 16th has the files of the 17th
    assert ask(study, STATUSES) == [(13, "not_built"), (14, "built"), (15, "stale"), (16, "built"), (17, "built")]
    assert "Stale days lack files that came later: 1 from 2011-03-15" in caplog.text
    with writing(open_study(study), say("lock.run")):
        prune(open_study(study), date(2011, 3, 17), [], dry_run=False)
    assert ask(study, STATUSES)[1:3] == [(14, "not_built"), (15, "not_built")]
    assert ask(study, DAMAGE_BY_DAY) == [(16, 4), (17, 4)]


def test_a_day_that_lost_a_table_is_left_out_and_named(study, caplog):
    opened = open_study(study)
    object_path(opened, release_as_of(opened, date(2011, 3, 14)).tables["damage_points"]).unlink()
    assert ask(study, DAMAGE_BY_DAY) == [(16, 3)]
    assert "stored tables are missing have no rows in history: 2 from 2011-03-14" in caplog.text


def test_days_of_the_first_release_lack_what_came_later(tmp_path, caplog):
    shutil.unpack_archive(Path(__file__).parents[1] / "stores/format-1.zip", tmp_path)
    night(tmp_path, "2011-04-02")
    query = "SELECT as_of::TEXT, count(*), count(surveyed_source) FROM history.segment_overlay GROUP BY 1 ORDER BY 1"
    assert ask(tmp_path, query)[-2:] == [("2011-04-01", 3, 0), ("2011-04-02", 3, 3)]
    assert "other settings, models or code" in caplog.text
    with ekijo.connect(tmp_path, history=True) as connection:
        for (table,) in connection.sql("SELECT DISTINCT table_name FROM data_dictionary").fetchall():
            same = f"SELECT COLUMNS(lambda name: name != 'as_of') FROM history.{table} WHERE as_of = '2011-04-02'"
            assert (
                connection.sql(f"{same} ORDER BY ALL").fetchall()
                == connection.sql(f"FROM {table} ORDER BY ALL").fetchall()
            )
            connection.sql(f"FROM history.{table}").fetchall()
