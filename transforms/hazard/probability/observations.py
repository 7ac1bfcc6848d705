"""What the borings show at each whole metre, as one scenario judges them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans, Floats
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.ground.district_settings import district_groups, under_settings
from transforms.ground.logs import in_log_order, logs_of
from transforms.hazard.probability.beds import bed_names, consistent_strata
from transforms.liquefaction.fl import describe_slices
from transforms.liquefaction.slicing.screening import UNJUDGEABLE
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Scenario

DEPTHS_M = np.arange(1, JUDGED_DEPTH_M + 1)
_OF_A_METRE = [
    *("log", "depth_m", "stratum", "soil_class", "skip_reason"),
    *("total_stress_kpa", "water_table_m", "fines_pct", "d50_mm"),
]
_OF_A_TEST = ["depth_m", "n_value", "effective_stress_kpa", "fines_pct", "d50_mm"]


class Observations(NamedTuple):
    points_m: Floats
    water_m: Floats
    """By boring; NaN for a default level, unless no boring has a measured one."""
    metres: pd.DataFrame
    """A row for each boring (`log`) and whole metre, in order. `bed` is NULL where the log does not tell."""
    tests: pd.DataFrame
    """The tests in soil to judge."""

    def by_metre(self, values: pd.Series) -> Floats:
        """A column of `metres` as (boring, depth)."""
        return values.to_numpy(float).reshape(len(self.points_m), len(DEPTHS_M))

    def of_borings(self, kept: Booleans) -> "Observations":
        number = np.cumsum(kept) - 1
        metres, tests = (rows[kept[rows["log"]]] for rows in (self.metres, self.tests))
        metres, tests = (rows.assign(log=number[rows["log"]]) for rows in (metres, tests))
        return Observations(self.points_m[kept], self.water_m[kept], metres, tests)


def observe(
    borings: pd.DataFrame,
    points_m: Floats,
    soil_layers: pd.DataFrame,
    soil_tests: pd.DataFrame,
    liquefaction_depths: pd.DataFrame,
    study_ground: GroundSettings,
    scenario: Scenario,
    overrides: pd.DataFrame | None = None,
) -> Observations:
    """Each boring is screened under its own district's settings, as in the judgement."""
    ids = borings["boring_id"].array
    probes = pd.DataFrame({"boring_id": ids.repeat(len(DEPTHS_M)), "depth_m": np.tile(DEPTHS_M, len(ids))})
    water_m, parts, layers = np.empty(len(ids)), [], []
    source = np.empty(len(ids), object)
    for members, judgement, district in district_groups(borings, scenario):
        if not members.any():
            continue
        ground = scenario.ground_in(district, study_ground)
        logs = logs_of(borings[members].reset_index(drop=True), soil_layers, probes.assign(n_value=np.nan), soil_tests)
        logs = under_settings(logs, judgement, ground, study_ground)
        water_m[members], source[members] = logs.borings["water_table_m"], logs.borings["water_table_source"]
        own = None if overrides is None else in_log_order(overrides, logs.borings["boring_id"], "bottom_m")
        slices = describe_slices(logs.layers, logs.tests, logs.samples, water_m[members], judgement.method, ground, own)
        part = _continue_rock(slices.iloc[: len(logs.tests)][_OF_A_METRE], logs.layers)
        parts.append(part.assign(log=np.flatnonzero(members)[part["log"]]))
        layers.append(logs.layers)
    strata = consistent_strata(pd.concat(layers, ignore_index=True))

    metres = pd.concat(parts).sort_values(["log", "depth_m"], ignore_index=True)
    told = ~metres["skip_reason"].isin(["no_layer", *UNJUDGEABLE])
    metres = metres.assign(bed=bed_names(metres, strata).where(told), judged=metres["skip_reason"].isna())

    sheet = liquefaction_depths[liquefaction_depths["scenario"] == scenario.name]
    sheet = sheet[(sheet["skip_reason"].fillna("no_shaking") == "no_shaking") & sheet["boring_id"].isin(ids)]
    tests = sheet[_OF_A_TEST].assign(log=pd.Index(ids).get_indexer(sheet["boring_id"]), bed=bed_names(sheet, strata))

    water_m[(source == "default") & (source == "measured").any()] = np.nan
    return Observations(points_m, water_m, metres, tests.sort_values(["log", "depth_m"], ignore_index=True))


def _continue_rock(metres: pd.DataFrame, layers: pd.DataFrame) -> pd.DataFrame:
    """Drilling stops in rock because there is only rock below. Under any other log the ground is unknown."""
    last = layers.drop_duplicates("log", keep="last").set_index("log").reindex(metres["log"]).set_axis(metres.index)
    rock = (last["soil_class"] == "bedrock") & (metres["skip_reason"] == "no_layer")
    return metres.assign(
        skip_reason=metres["skip_reason"].mask(rock, "class_not_judged"),
        **{name: metres[name].mask(rock, last[name]) for name in ("stratum", "soil_class")},
    )
