"""Ishihara's (1985) boundary: how thick a crust keeps liquefaction from damaging the surface."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from transforms.base.frames import Booleans, Floats
from transforms.ground.properties import first_label
from transforms.liquefaction.land_rank import MOST_UNTESTED_CRUST_M

# The chart as a public program reads it. Its last curve is drawn for 400 to 500 gal.
CHART_H2_M = (0, 1, 2, 3, 4, 5, 6, 7)
CHART_H1_M = {
    200: (0, 1.1, 2.0, 2.7, 3.0, 3.0, 3.0, 3.0),
    300: (0, 1.5, 3.0, 4.5, 5.4, 5.9, 6.1, 6.2),
    400: (0, 2.6, 5.3, 7.6, 8.3, 8.7, 9.0, 9.3),
}
LEAST_PGA_GAL, GREATEST_PGA_GAL = 200, 500
NO_ISHIHARA_REASONS = ("h2_stratum", "outside_chart", "incomplete_log")


def boundary_h1_m(h2_m: Floats | float, pga_gal: Floats | float) -> Floats:
    """Damage reaches the surface where H1 is less than this. NaN outside the chart's 200 to 500 gal."""
    h1_m = sum(
        np.interp(pga_gal, list(CHART_H1_M), is_own) * np.interp(h2_m, CHART_H2_M, curve)
        for is_own, curve in zip(np.eye(len(CHART_H1_M)), CHART_H1_M.values(), strict=True)
    )
    on_chart = (pga_gal >= LEAST_PGA_GAL) & (pga_gal <= GREATEST_PGA_GAL)
    return np.where(on_chart, np.round(h1_m, 6), np.nan)  # rounded as H1 is, so that a point on the line stays on it


def surface_damage(
    h1_m: Floats,
    h2_m: Floats,
    pga_gal: Floats,
    *,
    h1_is_lower_bound: Booleans,
    liquefied_m: Floats,
    unseen_m: Floats,
    untested_above: Callable[[Floats], Floats],
) -> dict[str, ExtensionArray]:
    """`ishihara_damage` and `no_ishihara_reason`. "No damage" must hold whatever the log does not show.

    `liquefied_m` is H2 but for `h2_stratum`, `unseen_m` what more might liquefy, and `untested_above` gives the
    thickness of unknown crust above a depth in each log.
    """
    nearest_gal = np.clip(pga_gal, LEAST_PGA_GAL, GREATEST_PGA_GAL)  # the boundary never falls as the PGA grows
    is_under = (h1_m < boundary_h1_m(h2_m, nearest_gal)) & ~h1_is_lower_bound
    damage = is_under & (pga_gal >= LEAST_PGA_GAL)

    thickest_m = np.fmax(h2_m, liquefied_m) + unseen_m
    needed_m = boundary_h1_m(thickest_m, nearest_gal)
    reasons = {
        "h2_stratum": np.isnan(h2_m) | (~is_under & (h1_m < boundary_h1_m(liquefied_m, nearest_gal))),
        "outside_chart": is_under | ((pga_gal > GREATEST_PGA_GAL) & (thickest_m > 0)),
        "incomplete_log": (h1_m < needed_m) | (untested_above(needed_m) > MOST_UNTESTED_CRUST_M),
    }
    reason = first_label({name: reasons[name] & ~damage for name in NO_ISHIHARA_REASONS})
    return {"ishihara_damage": pd.arrays.BooleanArray(damage, ~pd.isna(reason)), "no_ishihara_reason": reason}
