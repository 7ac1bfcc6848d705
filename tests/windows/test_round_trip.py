"""Studies that go between this system and Windows' Python. `infra/wine/run` starts these, and names itself."""

import os
import re
import shutil
import subprocess

import pandas as pd
import pytest
import shapely

from tests.studies import cli, rows

RUNNER = os.environ.get("EKIJO_WINE_RUNNER")
pytestmark = pytest.mark.skipif(not RUNNER, reason="needs Windows' Python: use infra/wine/run")

NAME = "液状化 一覧表"  # in cp932, 表 ends in the byte of a backslash
NOTO = """
[study]
name = "Noto 2024"

[[scenario]]
name = "noto"
method = "jra2017"
pga_gal = 400

[sources.roads]
columns = { route = "N10_004" }

[sources.restrictions]
columns = { route = "name" }
set = { kind = "emergency_work" }
"""


def on_windows(command, study, *arguments):
    line = [RUNNER, "ekijo", command, study.name, *arguments]
    done = subprocess.run(line, cwd=study.parent, capture_output=True, encoding="utf-8")
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stdout + done.stderr
    return done.stdout


def here(command, study, *arguments):
    done = cli(command, study, *arguments)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def stored(study):
    return sorted(path.name for folder in ("objects", "releases") for path in (study / "store" / folder).iterdir())


def assert_nothing_to_do(ekijo, study):
    before = stored(study)
    ekijo("verify", study)
    said = ekijo("run", study, "--direct")
    assert "Health: ok" in said and not re.search(r"release \w+, built", said)
    assert stored(study) == before


def comparable(path):
    """With each shape as its kind, its size and its bounds."""
    table = pd.read_parquet(path)
    if "geometry" in table:
        shapes = shapely.from_wkb(table.pop("geometry"))
        table[["west", "south", "east", "north"]] = shapely.bounds(shapes)
        table["shape"] = shapely.get_type_id(shapes)
        table["shape_length"], table["shape_area"] = shapely.length(shapes), shapely.area(shapes)
    return table


def assert_same_tables(one, other):
    names = sorted(path.name for path in (one / "tables").glob("*.parquet"))
    assert len(names) > 30 and names == sorted(path.name for path in (other / "tables").glob("*.parquet"))
    for name in names:
        tables = (comparable(study / "tables" / name) for study in (one, other))
        rtol = 1e-3 if name.startswith("grid_wall") else 1e-6  # their solver works in single precision
        pd.testing.assert_frame_equal(*tables, rtol=rtol, atol=1e-8, obj=name)


def with_inputs_of(study, folder):
    shutil.copytree(study, folder, ignore=lambda at, names: set(names) & {"store", "tables", "warehouse.duckdb"})
    return folder


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """The example as Windows wrote and ran it, with Prefect, and the same files as they were run here."""
    there = tmp_path_factory.mktemp("windows") / NAME
    said = on_windows("demo", there)
    assert f"{NAME}\\warehouse.duckdb" in said and "352 borings" in said
    ours = with_inputs_of(there, tmp_path_factory.mktemp("here") / NAME)
    here("run", ours, "--direct")
    return there, ours


def test_the_example_has_the_same_release_and_tables(examples):
    assert len({rows(study, "SELECT release_id FROM release_info")[0] for study in examples}) == 1
    assert_same_tables(*examples)


def test_a_study_copied_to_windows_and_back_verifies_and_has_nothing_to_do(examples, tmp_path):
    there = shutil.copytree(examples[1], tmp_path / "there" / NAME)
    assert_nothing_to_do(on_windows, there)
    query = ("SELECT route, count(*) FROM road_segments GROUP BY ALL ORDER BY ALL", "--format", "csv")
    assert on_windows("sql", there, *query) == here("sql", examples[1], *query)
    assert_nothing_to_do(here, shutil.copytree(there, tmp_path / "back" / NAME))


def test_long_a_backfill_and_a_run_on_the_noto_survey(real_data, tmp_path):
    there = tmp_path / "能登 2024"
    on_windows("init", there)
    (there / "study.toml").write_text(NOTO, "utf-8", newline="\r\n")
    for source, day in (("roads", "2024-01-01"), ("damage", "2024-01-12"), ("restrictions", "2024-01-12")):
        shutil.copytree(real_data / "noto2024" / source, there / "inbox" / source / day)
    ours = with_inputs_of(there, tmp_path / "here" / there.name)
    for ekijo, study in ((on_windows, there), (here, ours)):
        assert "Damage: 48 matched, 9 unmatched" in ekijo("run", study, "--direct", "--workers", "2")
        ekijo("backfill", study, "--from", "2024-01-10", "--to", "2024-01-13", "--direct")
        counts = [rows(study, "SELECT count(*) FROM damage_points", day) for day in ("2024-01-11", "2024-01-12")]
        assert counts == [[(0,)], [(57,)]]
    assert_same_tables(there, ours)
    assert_nothing_to_do(here, there)
