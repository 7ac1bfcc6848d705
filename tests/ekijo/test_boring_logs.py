from dataclasses import replace

import pandas as pd
import pytest

import ekijo

QUAKE = ekijo.Scenario(method="jra2012", pga_gal=300)
SITES = pd.DataFrame({"boring": ["B-1"], "lon": 139.9, "lat": 35.6, "water_table_m": 1})
LAYERS = pd.DataFrame({"boring": "B-1", "bottom_m": [6, 20], "soil": "中砂"})
TESTS = pd.DataFrame({"boring": "B-1", "start_depth_m": [3.85, 8.15], "n_value": 5})


def test_edits_that_would_give_wrong_stresses_are_refused():
    logs = ekijo.read_borings(SITES, LAYERS, TESTS)
    edits = {
        "gap or overlap at 6 m": {"layers": logs.layers.iloc[1:]},
        "same boring_id and depth_m": {"tests": pd.concat([logs.tests] * 2)},
        "same boring_id;": {"sites": pd.concat([logs.sites] * 2)},
    }
    for cause, edit in edits.items():
        with pytest.raises(ekijo.UsageError, match=cause):
            ekijo.judge(replace(logs, **edit), QUAKE)
    with pytest.raises(ekijo.UsageError, match="takes a Scenario"):
        ekijo.judge(logs, "jra2012")
