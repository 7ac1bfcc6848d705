"""The usable borings of one scenario, and what each would show under another PGA."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans, Floats, Integers, Tables, positions_among
from transforms.forecast.ground.spread import BOUNDED, QUANTITIES, to_scale
from transforms.liquefaction.settlement import volumetric_strain
from transforms.surfaces.pga_curves import LEAST_SHAKING_GAL, Curves, curves_of, runs

STRAINS_FROM_FL = 2.0
SLICE_COLUMNS = ["scenario", "boring_id", "top_m", "bottom_m", "pga_gal", "strain_n", "strain_fl"]
"""Those of `liquefaction_depths` that a settlement under another PGA needs."""
BOUND_FLAGS = [f"{name}_is_lower_bound" for name in BOUNDED]


@dataclass(frozen=True)
class Slices:
    """Those that can settle, in the order of their borings."""

    first: Integers
    """Of each boring, and one more for the end."""
    n: Floats
    liquefies_at_gal: Floats
    thickness_cm: Floats

    def settlement_cm(self, boring: Integers, pga_gal: Floats) -> Floats:
        counts = self.first[boring + 1] - self.first[boring]
        own, pair = runs(self.first[boring], counts), np.arange(len(boring)).repeat(counts)
        fl = self.liquefies_at_gal[own] / np.maximum(pga_gal, LEAST_SHAKING_GAL)[pair]
        strained = np.flatnonzero(fl < STRAINS_FROM_FL)
        own = own[strained]
        settled_cm = volumetric_strain(self.n[own], fl[strained]) * self.thickness_cm[own]
        return np.bincount(pair[strained], settled_cm, len(boring)).astype(float)


@dataclass(frozen=True)
class Borings:
    points_m: Floats
    pga_gal: Floats
    as_judged: Floats
    """As (quantity, boring), each on its scale."""
    is_lower_bound: Booleans
    """As (one of `BOUNDED`, boring). What a log leaves out does not depend on the PGA."""
    varying: tuple[Curves, Slices] | None
    """None where the shaking is uniform, or set by each log."""

    def under(self, boring: Integers, pga_gal: Floats) -> Floats:
        """Each quantity (first axis) of each boring, under the PGA beside it; under NaN, as it was judged."""
        values = self.as_judged.take(boring, axis=1)
        if self.varying is None:
            return values
        curves, slices = self.varying
        shaken = np.flatnonzero(~np.isnan(pga_gal))
        pl, crust, h2_m = curves.under(boring[shaken], pga_gal[shaken])
        settlement_cm = slices.settlement_cm(boring[shaken], pga_gal[shaken])
        settlement_cm = np.where(np.isnan(values[-1, shaken]), np.nan, settlement_cm)
        values[:, shaken] = np.sqrt(pl), crust, np.sqrt(h2_m), np.sqrt(settlement_cm)
        return values


def collect_settling_slices(liquefaction_depths: pd.DataFrame, forecast_varying_scenarios: pd.DataFrame) -> Tables:
    """A stage. Under uniform shaking a boring's own settlement holds, and no slice is needed."""
    is_wanted = liquefaction_depths["scenario"].isin(forecast_varying_scenarios["scenario"])
    rows = liquefaction_depths.loc[is_wanted & liquefaction_depths["strain_fl"].notna(), SLICE_COLUMNS]
    slices = rows[["scenario", "boring_id"]].assign(
        n=rows["strain_n"],
        liquefies_at_gal=rows["strain_fl"] * rows["pga_gal"],
        thickness_cm=100 * (rows["bottom_m"] - rows["top_m"]),
    )
    return {"settling_slices": slices.reset_index(drop=True)}


def borings_of(scenario: str, known: pd.DataFrame, boring_curves: pd.DataFrame, slices: pd.DataFrame) -> Borings:
    """`known` has the scenario's usable borings, with `east_m`, `north_m`, `pga_gal`, the quantities and flags."""
    curves = curves_of(boring_curves, scenario, known["boring_id"], QUANTITIES[:3])
    return Borings(
        known[["east_m", "north_m"]].to_numpy(),
        known["pga_gal"].to_numpy(),
        np.array([to_scale(name, known[name].to_numpy(float)) for name in QUANTITIES]),
        known[BOUND_FLAGS].to_numpy(bool, na_value=True).T,
        (curves, _in_order(slices[slices["scenario"] == scenario], known["boring_id"])) if len(curves.key) else None,
    )


def _in_order(slices: pd.DataFrame, boring_ids: pd.Series) -> Slices:
    slices = slices.assign(boring=positions_among(slices["boring_id"], boring_ids))
    slices = slices[slices["boring"] >= 0].sort_values("boring", kind="stable")
    first = np.searchsorted(slices["boring"].to_numpy(), np.arange(len(boring_ids) + 1))
    return Slices(first, *(slices[name].to_numpy() for name in ("n", "liquefies_at_gal", "thickness_cm")))
