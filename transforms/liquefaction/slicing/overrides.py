"""Which slices an override holds for, and what the sheet says of it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transforms.base.findings import findings_for
from transforms.base.frames import Floats, Integers
from transforms.ground import per_log
from transforms.ground.logs import layer_at
from transforms.linking.overrides import OVERRIDDEN
from transforms.messages.message import say

MOST_OVERHANG_M = 0.5
"""With a test each metre, a slice reaches this far beyond a range that just holds its test."""


def with_overrides(slices: pd.DataFrame, overrides: pd.DataFrame, points: int) -> pd.DataFrame:
    """Adds `override`, a position in `overrides` or -1, and that row's values as `override_NAME`; `judged` is 1 or 0.

    The first `points` slices go by their depth. The rest are intervals with no test: one is left out only if all of it
    is, and needs a test if any of it does.
    """
    log, depth_m, top_m, bottom_m = (slices[name].to_numpy() for name in ("log", "depth_m", "top_m", "bottom_m"))
    row = _overlapping(overrides, log, depth_m, depth_m)
    log, top_m, bottom_m = log[points:], top_m[points:], bottom_m[points:]
    own_top_m, own_bottom_m = (_taken(overrides, name, row[points:]) for name in ("top_m", "bottom_m"))
    covering = np.where((own_top_m <= top_m) & (own_bottom_m >= bottom_m), row[points:], -1)
    forcing = np.flatnonzero(overrides["judged"].fillna(False).to_numpy(bool))
    forced = np.append(forcing, -1)[_overlapping(overrides.iloc[forcing], log, top_m + 1e-6, bottom_m)]
    row[points:] = np.where(forced >= 0, forced, covering)
    return slices.assign(override=row, **{f"override_{name}": _taken(overrides, name, row) for name in OVERRIDDEN})


def beside_the_log(overridden: pd.DataFrame, as_logged: pd.DataFrame) -> pd.DataFrame:
    """The same slices, described with and without overrides."""
    applies = overridden["override"] >= 0
    names = pd.Series("", overridden.index, "str")
    for name in OVERRIDDEN:
        names = names.mask(overridden[f"override_{name}"].notna(), names + f", {name}")
    return overridden.assign(
        overridden=names.str.removeprefix(", ").where(applies),
        **{f"logged_{name}": as_logged[name].where(applies) for name in ("skip_reason", "fines_pct")},
    )


def override_findings(scenario: str, overrides: pd.DataFrame, sheet: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Overrides that do less than they say, or more."""
    tests = sheet[(sheet["override"] >= 0) & sheet["n_value"].notna()]
    count, row, is_judged = len(overrides), tests["override"].to_numpy(), tests["fl"].notna().to_numpy()
    leaves_out = ~overrides["judged"].fillna(True).to_numpy(bool)
    idle = overrides[(overrides["tests"].to_numpy(int) > 0) & ~leaves_out & ~per_log.has_any(count, row[is_judged])]
    yield findings_for(idle, say("override_not_judged", scenario=scenario), idle["boring_id"])

    overhang_m = np.maximum(
        _taken(overrides, "top_m", row) - tests["top_m"].to_numpy(),
        tests["bottom_m"].to_numpy() - _taken(overrides, "bottom_m", row),
    )
    wider = overrides[per_log.has_any(count, row[per_log.tidy(overhang_m) > MOST_OVERHANG_M])]
    yield findings_for(wider, say("override_reaches_further", most_m=MOST_OVERHANG_M), wider["boring_id"])


def _overlapping(overrides: pd.DataFrame, log: Integers, from_m: Floats, to_m: Floats) -> Integers:
    """The first override of the log that ends at `from_m` or below, if it begins above `to_m`; else -1."""
    row = layer_at(overrides, log, from_m)
    return np.where(_taken(overrides, "top_m", row) < to_m, row, -1)


def _taken(overrides: pd.DataFrame, name: str, row: Integers) -> Floats:
    return np.append(overrides[name].to_numpy(float, na_value=np.nan), np.nan)[row]
