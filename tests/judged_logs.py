"""Small boring logs, run through the ground and the judgement stage."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from tests.records import records
from transforms.base.findings import join_findings
from transforms.ground.stage import describe_ground
from transforms.linking.overrides import link_overrides
from transforms.liquefaction.findings import check_settings
from transforms.liquefaction.layer_means import average_layers
from transforms.liquefaction.stage import judge_borings
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Scenario
from warehouse.tables import ground as ground_tables
from warehouse.tables import liquefaction as liquefaction_tables

AIJ = {"method": "aij2001", "magnitude": 7.5}


def log(layers, tests=(), samples=(), water=1.0, name="B", district=None):
    """Layers are (bottom, soil[, other columns]), tests (calculation depth, N), samples (middle, columns)."""
    own = {"boring_id": name}
    tops = [0, *(layer[0] for layer in layers)]
    return {
        "sites": [own | {"boring": name, "district": district, "lon": 139.9, "lat": 35.6, "water_table_m": water}],
        "layers": [
            own | {"top_m": top, "bottom_m": bottom, "soil": soil} | dict(*more)
            for top, (bottom, soil, *more) in zip(tops, layers, strict=False)
        ],
        "tests": [own | {"start_depth_m": depth - 0.15, "depth_m": depth, "n_value": n} for depth, n in tests],
        "samples": [own | {"top_m": middle - 0.1, "bottom_m": middle + 0.1} | values for middle, values in samples],
    }


def described(*logs, **ground):
    names = ("sites", "layers", "tests", "samples")
    frames = [records(name, *(row for each in logs for row in each[name])) for name in names]
    return as_declared(describe_ground(*frames, GroundSettings(**ground)))


def judged_tables(*logs, ground=None, scenarios):
    tables = described(*logs, **ground or {})
    del tables["findings"]
    settings = GroundSettings(**ground or {})
    results = judge_borings(**tables, ground_settings=settings, scenario_settings=scenarios)
    unmatched = check_settings(tables["borings"], tables["soil_layers"], settings, scenarios)
    return as_declared(results | {"findings": join_findings([unmatched["findings"], results["findings"]])})


def judged(one_log, ground=None, **scenario):
    """The sheet and the result of one log; by jra2012 at 300 gal unless told otherwise."""
    scenarios = (Scenario(**{"name": "s", "method": "jra2012", "pga_gal": 300} | scenario),)
    tables = judged_tables(one_log, ground=ground, scenarios=scenarios)
    return tables["liquefaction_depths"], tables["liquefaction_borings"].iloc[0]


def designed(one_log, *overrides, **scenario):
    """Every table of one log, with findings as `codes`; by motion 2-I in zone A2 unless told otherwise.

    Overrides are (top, bottom, columns).
    """
    rows = ({"boring": "B", "top_m": top, "bottom_m": bottom} | more for top, bottom, more in overrides)
    logged = (records(name, *one_log[name]) for name in ("sites", "tests"))
    linked = link_overrides(records("override_records", *rows), *logged)
    tables = described(one_log) | {"overrides": linked["overrides"]}
    del tables["findings"]
    shaking = {} if "pga_gal" in scenario else {"design_motion": "2-I", "zone": "A2"}
    scenarios = (Scenario(**{"method": "jra2012"} | shaking | scenario),)
    tables |= judge_borings(**tables, ground_settings=GroundSettings(), scenario_settings=scenarios)
    tables |= average_layers(*(tables[name] for name in ("liquefaction_borings", "liquefaction_depths", "soil_layers")))
    unmatched = check_settings(tables["borings"], tables["soil_layers"], GroundSettings(), scenarios)
    codes = {code for own in (linked, tables, unmatched) for code in own["findings"]["code"]} - {
        "land_rank_other_shaking"
    }
    borings, depths, layers = (as_declared(tables)[f"liquefaction_{name}"] for name in ("borings", "depths", "layers"))
    return SimpleNamespace(boring=borings.iloc[0], depths=depths, layers=layers, codes=codes)


def values(column):
    return [None if pd.isna(value) else value for value in column]


def as_declared(tables):
    """Every test also shows that the audit would pass its tables."""
    for table in (*ground_tables.TABLES, *liquefaction_tables.TABLES):
        if (frame := tables.get(table.name)) is None:
            continue
        assert not table.key or not frame.duplicated(list(table.key)).any()
        for column in table.columns:
            known = frame[column.name].dropna().to_numpy()
            assert column.nullable or len(known) == len(frame), column.name
            assert not column.values or set(known) <= set(column.values), column.name
            assert column.type != "float" or np.isfinite(known).all(), column.name
            assert column.minimum is None or (known >= column.minimum).all(), column.name
            assert column.maximum is None or (known <= column.maximum).all(), column.name
    return tables
