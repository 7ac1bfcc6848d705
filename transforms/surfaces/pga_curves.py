"""Each boring's PL, H1 and H2 under any PGA. FL is inversely proportional to the PGA, so none is judged again.

A slice liquefies from FL × PGA on. Between two such PGAs H1 and H2 are constant, and PL = Σ w - Σ w FL PGA / a.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from transforms.base.columns import Column
from transforms.base.frames import Floats, Integers, Tables, empty_frame, typed_frame
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.liquefaction.columns import H1, H2
from transforms.liquefaction.per_boring.pl_h1_h2 import _liquefied_thickness
from transforms.shaking.columns import SCENARIO
from transforms.sources.columns import BORING_ID
from transforms.surfaces.scales import LINEAR_H1, to_scale

AS_JUDGED = -1.0
"""In place of a PGA: each boring's own result. For a place whose shaking needs a log, and which so has no PGA."""
LEAST_SHAKING_GAL = 1e-9  # soil with no resistance at all still needs some shaking
MOST_PL = 100.0
CURVE_COLUMNS = (
    *(SCENARIO, BORING_ID),
    Column("from_gal", "float", "PGA from which the row holds, up to the next row's.", "適用する加速度の下限", "gal"),
    Column("pl_limit", "float", "PL = pl_limit - pl_fall_gal / PGA.", "PL の式の定数項"),
    Column("pl_fall_gal", "float", "See pl_limit.", "PL の式の係数", "gal"),
    *(H1, H2),
)


@dataclass(frozen=True)
class Curves:
    """Steps in the order of boring and PGA. `limit` and `fall` have a row for each quantity."""

    key: NDArray[np.complex128]
    """The boring's number + i × the step's first PGA: NumPy orders complex numbers by one part, then the other."""
    limit: Floats
    fall: Floats

    def under(self, boring: Integers, pga_gal: Floats) -> Floats:
        """Each quantity (first axis) of each boring, under the PGA beside it."""
        step = np.searchsorted(self.key, boring + 1j * pga_gal, "right") - 1
        fall = self.fall.take(step, axis=1)
        values = self.limit.take(step, axis=1) - fall / np.maximum(pga_gal, LEAST_SHAKING_GAL)
        return np.where(fall > 0, np.clip(values, 0, MOST_PL), values)

    def of(self, borings: Integers) -> "Curves":
        """Those of some borings, numbered anew."""
        first, end = (np.searchsorted(self.key, number + 1j * AS_JUDGED) for number in (borings, borings + 1))
        steps = runs(first, end - first)
        key = np.arange(len(borings)).repeat(end - first) + 1j * self.key[steps].imag
        return Curves(key, self.limit.take(steps, axis=1), self.fall.take(steps, axis=1))


def runs(first: Integers, lengths: Integers) -> Integers:
    """So many consecutive numbers from each first one, end to end."""
    return np.arange(lengths.sum()) + (first - lengths.cumsum() + lengths).repeat(lengths)


def curves_of(boring_curves: pd.DataFrame, scenario: str, boring_ids: pd.Series, quantities: Sequence[str]) -> Curves:
    """On the scales on which the quantities are spread. Borings are numbered as `boring_ids` has them."""
    steps = boring_curves[boring_curves["scenario"] == scenario]
    steps = steps.assign(boring=pd.Index(boring_ids).get_indexer(steps["boring_id"]))
    steps = steps[steps["boring"] >= 0].sort_values("boring", kind="stable")
    steps = steps.assign(**{"pl": steps["pl_limit"], LINEAR_H1: steps["h1_m"]})
    return Curves(
        steps["boring"].to_numpy() + 1j * steps["from_gal"].to_numpy(),
        np.array([to_scale(name, steps[name].to_numpy()) for name in quantities]),
        np.array([steps["pl_fall_gal"].to_numpy() * (name == "pl") for name in quantities]),
    )


def trace_curves(
    liquefaction_borings: pd.DataFrame, liquefaction_depths: pd.DataFrame, varying_scenarios: pd.DataFrame
) -> Tables:
    """The stage. `boring_curves` has the borings with a PL, in the scenarios whose shaking varies."""
    parts = [empty_frame(CURVE_COLUMNS)]
    for name in varying_scenarios["scenario"]:
        judged = liquefaction_borings[(liquefaction_borings["scenario"] == name) & liquefaction_borings["pl"].notna()]
        for _, alike in judged.groupby("h2_gap_m"):
            sheet = liquefaction_depths[liquefaction_depths["scenario"] == name]
            steps = pd.concat(_steps(alike, sheet)).sort_values("log", kind="stable")
            steps = steps.assign(scenario=name, boring_id=alike["boring_id"].array.take(steps["log"].to_numpy()))
            parts.append(typed_frame(steps, CURVE_COLUMNS))
    return {"boring_curves": pd.concat(parts, ignore_index=True)}


def _steps(judged: pd.DataFrame, sheet: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """All borings at once: as judged, at rest, with the weakest slice liquefied, with the two weakest, and so on."""
    count = len(judged)
    sheet = sheet[["depth_m", "top_m", "bottom_m", "fl", "pga_gal", "pl_weight", "is_soft_fill"]].assign(
        log=pd.Index(judged["boring_id"]).get_indexer(sheet["boring_id"])
    )
    sheet = sheet[sheet["log"] >= 0].sort_values(["log", "depth_m"])
    own_h2_m, h2_is_stratum = judged["h2_m"].to_numpy(), judged["h2_stratum"].notna().to_numpy()
    crust_m = np.where(judged["ends_in_firm_ground"].to_numpy(bool), JUDGED_DEPTH_M, judged["judged_depth_m"])
    soft_fill = sheet[sheet["is_soft_fill"].to_numpy(bool)]
    np.fmin.at(crust_m, soft_fill["log"].to_numpy(), soft_fill["top_m"].to_numpy())

    def step(from_gal: Floats | float, limit: Floats, fall: Floats | float, h1_m: Floats, h2_m: Floats) -> pd.DataFrame:
        values = {"from_gal": from_gal, "pl_limit": limit, "pl_fall_gal": fall, "h1_m": h1_m.round(6)}
        return pd.DataFrame(
            {"log": np.arange(count), "h2_m": np.where(h2_is_stratum, own_h2_m, h2_m.round(6))} | values
        )

    yield step(AS_JUDGED, judged["pl"].to_numpy(), 0.0, judged["h1_m"].to_numpy(), own_h2_m)
    yield step(0.0, np.zeros(count), 0.0, crust_m, np.zeros(count))

    slices = sheet.assign(from_gal=np.maximum(sheet["fl"] * sheet["pga_gal"], LEAST_SHAKING_GAL))
    slices = slices[np.isfinite(slices["from_gal"])]
    rank = slices.groupby("log")["from_gal"].rank(method="first").to_numpy(int)
    log, top_m, bottom_m, from_gal = (slices[name].to_numpy() for name in ("log", "top_m", "bottom_m", "from_gal"))
    weight = slices["pl_weight"].to_numpy() * (bottom_m - top_m)
    slices_in_log = np.bincount(log, minlength=count)
    for weakest in range(1, slices_in_log.max(initial=0) + 1):
        at = np.flatnonzero((rank <= weakest) & (slices_in_log[log] >= weakest))
        h1_m, last_gal = crust_m.copy(), np.zeros(count)
        np.minimum.at(h1_m, log[at], top_m[at])
        np.maximum.at(last_gal, log[at], from_gal[at])
        h2_m = _liquefied_thickness(count, log[at], top_m[at], bottom_m[at], judged["h2_gap_m"].iloc[0])
        limit, fall = (
            np.bincount(log[at], terms, count).astype(float) for terms in (weight[at], weight[at] * from_gal[at])
        )
        yield step(last_gal, limit, fall, h1_m, h2_m)[slices_in_log >= weakest]
