"""Whatever the order in which files come and go, a night's tables are those of a cold build.

The nights keep the logs in several parts, and the cold builds in one. EKIJO_NIGHT_SEEDS=20 tries more orders.
"""

import json
import os
import random
import shutil

import pandas as pd
import pytest

from ekijo.example.boring_xml import Layer, Log, Spt, boring_xml
from flows.building import gather
from tests.studies import FILES, SETTINGS, damage, deliver, lon_lat, make_study, night, point, rows

TWO_SCENARIOS = SETTINGS + '\n[[scenario]]\nname = "far"\nmethod = "aij2001"\nmagnitude = 9\npga_gal = 180\n'
# Two areas, too far apart to share a surface until a boring between them is within reach of both.
WEST, EAST, BETWEEN = (0, 150, 300), (2800, 2900), 1550


def log(name, east_m, blows=6):
    layers, tests = [Layer(8, "中砂", "As"), Layer(20, "粘土", "Ac")], [Spt(z + 0.15, blows, 30) for z in range(1, 8)]
    return boring_xml(Log("synthetic", name, *lon_lat(east_m, 20), 2, 1.5, layers, tests))


def sites(*names):
    return "boring,lon,lat,water_table_m\n" + "".join(f"{name},{point(40 * len(name), -30)},1\n" for name in names)


FIRST = {name: text for name, text in FILES.items() if not name.startswith("borings")} | {
    **{f"borings/{east_m}.xml": log(f"X-{east_m}", east_m, 4 + east_m // 300) for east_m in (*WEST, *EAST)},
    "borings/sites.csv": sites("T-1", "T-22"),
    "borings/layers.csv": "boring,bottom_m,soil\nT-1,20,中砂\nT-22,20,中砂\nT-333,20,細砂\n",
    "borings/tests.csv": "boring,start_depth_m,n_value\nT-1,3.85,5\nT-22,3.85,9\nT-333,3.85,7\n",
}
# A path with bytes is delivered, and one with None withdrawn.
CHANGES = {
    "a boring that joins the areas": {"borings/between.xml": log("X-between", BETWEEN)},
    "a boring that comes again in another file": {"borings/later/again.xml": log("X-0", 0, blows=25)},
    "a log overwritten by another boring's": {"borings/150.xml": log("X-other", 220)},
    "sites that lose one boring's rows and find another's": {"borings/sites.csv": sites("T-1", "T-333")},
    "a log withdrawn": {"borings/0.xml": None},
    "tests withdrawn": {"borings/tests.csv": None},
    "a new damage record": {"damage/more.csv": damage(250)},
    "a damage table replaced": {"damage/2011-03-20/damage.csv": damage(20, 130, 140)},
}
NIGHTS = 4


def published(folder):
    tables = {path.stem: pd.read_parquet(path) for path in (folder / "tables").glob("*.parquet")}
    # Each part shows Great Expectations its own least and greatest value, and the table has no order.
    checks = tables["validation_results"].drop(columns="rows_shown")
    return tables | {"validation_results": checks.sort_values([*checks], ignore_index=True)}


def cold_build(study, folder, day):
    """From the same captured files, with nothing that was worked out."""
    worked_out = ("cache", "objects", "releases", "history*", "tables", "warehouse.duckdb")
    shutil.copytree(study, folder, ignore=shutil.ignore_patterns(*worked_out))
    night(folder, day, workers=1)
    return folder


@pytest.mark.parametrize("seed", range(int(os.environ.get("EKIJO_NIGHT_SEEDS", 1))))
def test_every_night_equals_a_cold_build(tmp_path, monkeypatch, seed):
    def night_in_parts(day):
        with monkeypatch.context() as patch:
            patch.setattr(gather, "BORINGS_IN_A_PART", 4)  # seven borings are two parts, and nine are four
            night(study, day, workers=1)

    def areas():
        return rows(study, "SELECT count(DISTINCT area) FROM surface_fits")[0][0]

    study = make_study(tmp_path / "nightly", FIRST, TWO_SCENARIOS)
    night_in_parts("2011-04-01")
    assert areas() == 2
    changes, withdrawn = random.Random(seed).sample(sorted(CHANGES), len(CHANGES)), []
    for number in range(NIGHTS):
        for change in changes[number::NIGHTS]:
            deliver(study, {path: data for path, data in CHANGES[change].items() if data})
            withdrawn += [path.removeprefix("borings/") for path, data in CHANGES[change].items() if not data]
        (study / "study.toml").write_text(f"{TWO_SCENARIOS}[sources.borings]\nwithdraw = {json.dumps(withdrawn)}\n")
        night_in_parts(day := f"2011-04-0{number + 2}")
        ours, cold = published(study), published(cold_build(study, tmp_path / day, day))
        assert ours.keys() == cold.keys()
        for name, table in cold.items():
            pd.testing.assert_frame_equal(ours[name], table, check_exact=True, obj=f"{name} on night {number}")
    assert areas() == 1
    assert rows(
        study, "SELECT DISTINCT n_value FROM spt_tests JOIN borings USING (boring_id) WHERE boring = 'X-0'"
    ) == [(25,)]
