"""The site response of a batch of borings to one motion at their base."""

from hashlib import sha256
from typing import NamedTuple

import numpy as np
import pandas as pd

from transforms.base.errors import UsageError
from transforms.base.frames import Floats, Tables
from transforms.countermeasures.response.from_borings import layers_for_waves
from transforms.countermeasures.response.kept_faults import kept
from transforms.countermeasures.response.profile import Profile
from transforms.countermeasures.response.site_response import GREATEST_STRAIN_PCT, respond, sublayers
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.liquefaction.fl import GRAVITY_GAL
from transforms.messages.message import say
from transforms.settings.design import Base


class Batch(NamedTuple):
    """All that decides the result, and no more. Each frame has `boring_id`, and is in log order."""

    borings: pd.DataFrame
    layers: pd.DataFrame
    tests: pd.DataFrame
    base: Base
    acceleration_gal: Floats
    time_step_s: float

    def digest(self) -> str:
        frames = self.borings, self.layers, self.tests
        state = sha256(f"{self.base!r} {self.time_step_s} {[len(frame) for frame in frames]}".encode())
        for frame in frames:
            state.update(pd.util.hash_pandas_object(frame, index=False).to_numpy().tobytes())
        state.update(self.acceleration_gal.tobytes())
        return state.hexdigest()


def respond_in_batch(batch: Batch) -> Tables:
    """`peaks` has a row for each boring, with a `fault`, as `kept`, where it has no results. `stresses` has
    rd = τmax / (σv PGA / g) at the tests of the others, down to 20 m."""
    layers_at, tests_at = (rows.groupby("boring_id").indices for rows in (batch.layers, batch.tests))
    peaks: list[tuple[str, float, float, str | None]] = []
    rd = np.full(len(batch.tests), np.nan)
    for boring_id, water_m in zip(batch.borings["boring_id"], batch.borings["water_table_m"], strict=True):
        own = tests_at.get(boring_id, [])
        layers, tests = batch.layers.iloc[layers_at.get(boring_id, [])], batch.tests.iloc[own]
        try:
            pga_gal, strain_pct, rd[own] = _respond(batch, layers, tests, water_m)
            peaks.append((boring_id, pga_gal, strain_pct, None))
        except UsageError as fault:
            peaks.append((boring_id, np.nan, np.nan, kept(fault)))
    stresses = batch.tests[["boring_id", "depth_m"]].assign(rd=rd)
    return {
        "peaks": pd.DataFrame(peaks, columns=["boring_id", "pga_gal", "strain_pct", "fault"]).astype({"fault": "str"}),
        "stresses": stresses[~np.isnan(rd) & (stresses["depth_m"] <= JUDGED_DEPTH_M)].reset_index(drop=True),
    }


def _respond(batch: Batch, layers: pd.DataFrame, tests: pd.DataFrame, water_m: float) -> tuple[float, float, Floats]:
    """The surface's peak, the greatest strain, and rd at each test."""
    column = Profile.of(layers_for_waves(layers, tests, water_m), batch.base, water_m)
    profile = sublayers(column, any_may_be_judged=True)  # that depends on the scenario's method
    response = respond(profile, batch.acceleration_gal, batch.time_step_s)
    if not response.converged:
        raise UsageError(say("boring_response_not_converged", limit_pct=GREATEST_STRAIN_PCT))
    weights_kpa = profile.unit_weight_kn_m3 * profile.thickness_m
    rigid_kpa = (np.cumsum(weights_kpa) - weights_kpa / 2) * response.surface_pga_gal / GRAVITY_GAL
    rd = np.interp(tests["depth_m"], profile.middle_m, response.peak_stress_kpa / rigid_kpa)
    return response.surface_pga_gal, float(response.peak_strain_pct.max()), rd
