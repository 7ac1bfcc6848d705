import io
from dataclasses import replace

import pandas as pd
import pytest

import ekijo

QUAKE = ekijo.Scenario(method="jra2012", pga_gal=300)
SITES = pd.DataFrame({"boring": ["B-1"], "lon": 139.9, "lat": 35.6, "water_table_m": 1})
LAYERS = pd.DataFrame({"boring": "B-1", "bottom_m": [6, 20], "soil": "中砂"})
TESTS = pd.DataFrame({"boring": "B-1", "start_depth_m": [3.85, 8.15], "n_value": 5})


def test_logs_are_judged_under_a_fault_with_no_study():
    logs = ekijo.read_borings(SITES, LAYERS, TESTS)
    fault = {"lon": 139.9, "lat": 35.6, "depth_km": 10, "kind": "crustal"}
    with pytest.warns(UserWarning) as warned:
        by_fault, stated = (
            ekijo.judge(logs, ekijo.Scenario(method="aij2019", magnitude=7, **shaking))
            for shaking in ({"fault": fault}, {"pga_gal": 484.6})
        )
    assert by_fault[["pga_gal", "pl"]].equals(stated[["pga_gal", "pl"]])
    assert any("from the hypocentre" in str(one.message) for one in warned)


def test_edits_that_would_give_wrong_stresses_are_refused():
    logs = ekijo.read_borings(SITES, LAYERS, TESTS)
    edits = {
        "gap or overlap at 6 m": {"layers": logs.layers.iloc[1:]},
        "same boring_id and depth_m": {"tests": pd.concat([logs.tests] * 2)},
        "tests has no column n_value": {"tests": logs.tests.drop(columns="n_value")},
        "same boring_id;": {"sites": pd.concat([logs.sites] * 2)},
    }
    for cause, edit in edits.items():
        with pytest.raises(ekijo.UsageError, match=cause):
            ekijo.judge(replace(logs, **edit), QUAKE)
    with pytest.raises(ekijo.UsageError, match="takes a Scenario"):
        ekijo.judge(logs, "jra2012")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (None, "not NoneType"),
        ([SITES, 3], "not int"),
        ({"sites": SITES}, "not dict"),
        (io.StringIO("boring,lon,lat"), "not StringIO"),
        ("", "path is empty"),
        (pd.concat([SITES, SITES[["lon"]]], axis=1), 'frame 1 has "lon" twice'),
        (SITES.set_index("boring", drop=False), 'frame 1 has "boring" twice'),
    ],
)
def test_what_is_no_path_or_table_is_refused_by_name(given, cause):
    with pytest.raises(ekijo.UsageError, match=cause):
        ekijo.read_borings(given)


def test_soil_tests_may_be_none():
    assert ekijo.read_borings(SITES, LAYERS, TESTS, soil_tests=None).samples.empty
