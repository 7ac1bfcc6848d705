"""The PGA at any place, and the stage that gives each boring its own where a scenario takes that from the place."""

from functools import partial

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans, Floats, Tables, typed_frame
from transforms.ground.district_settings import district_groups
from transforms.settings.choices.record_names import NEAREST
from transforms.settings.scenario import Judgement, Scenario
from transforms.shaking.columns import SCENARIO
from transforms.shaking.fault import from_fault
from transforms.shaking.groups import Shaken, shake_borings, shaken_alike
from transforms.shaking.records import from_records
from transforms.shaking.tables import from_table


def assign_shaking(
    borings: pd.DataFrame,
    motion_records: pd.DataFrame,
    mesh_pga_records: pd.DataFrame,
    scenario_settings: tuple[Scenario, ...],
) -> Tables:
    """Of `borings` it reads `boring_id`, `lon`, `lat` and `district`. Its findings count those of the whole study."""
    varying = pd.DataFrame({"scenario": [scenario.name for scenario in scenario_settings if shaking_varies(scenario)]})
    return {
        "motions": motion_records,
        "varying_scenarios": typed_frame(varying, [SCENARIO]),
        **shake_borings(borings, scenario_settings, partial(_by_place, motion_records, mesh_pga_records)),
    }


def pga_at(points: pd.DataFrame, scenario: Scenario, records: pd.DataFrame, mesh_records: pd.DataFrame) -> Floats:
    """For points with `lon`, `lat` and `district`; NaN where the scenario gives none, as under a bedrock record."""
    pga_gal = np.full(len(points), np.nan)
    for members, judgement in shaken_alike(points, scenario):
        if not judgement.pga_is_by_place():
            pga_gal[members] = judgement.stated_pga_gal() or np.nan
        elif (shaking := _by_place(records, mesh_records, points[members], scenario.name, judgement)[0]) is not None:
            pga_gal[members] = shaking["pga_gal"]
    return pga_gal


def shaking_varies(scenario: Scenario) -> bool:
    """Whether the PGA can differ from place to place: by fault, grid, mesh, station or district."""
    judgements = scenario.judgements()
    if all(judgement.shaking_needs_a_log() for judgement in judgements):
        return False
    is_a_map = bool(scenario.fault or scenario.pga_grid or scenario.pga_mesh) or scenario.pga_record == NEAREST
    return is_a_map or len({judgement.shaking() for judgement in judgements}) > 1


def shaken_as_borings(points: pd.DataFrame, scenario: Scenario) -> Booleans:
    """The points whose shaking needs a log, and so is taken to be that of the borings around."""
    groups = district_groups(points, scenario)
    return np.asarray(np.any([members & judgement.shaking_needs_a_log() for members, judgement, _ in groups], axis=0))


def _by_place(
    records: pd.DataFrame, mesh_records: pd.DataFrame, points: pd.DataFrame, scenario: str, judgement: Judgement
) -> Shaken:
    if judgement.fault:
        return from_fault(points, scenario, judgement)
    if judgement.pga_record:
        return from_records(points, scenario, judgement, records)
    return from_table(points, scenario, judgement, mesh_records)
