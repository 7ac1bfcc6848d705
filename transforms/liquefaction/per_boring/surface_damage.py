"""Each boring's side of Ishihara's boundary, or why that is left open."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from transforms.base.frames import Booleans, Floats
from transforms.ground import per_log
from transforms.ground.properties import first_label
from transforms.liquefaction.ishihara import GREATEST_PGA_GAL, LEAST_PGA_GAL, NO_ISHIHARA_REASONS, boundary_h1_m
from transforms.liquefaction.land_rank import MOST_UNTESTED_CRUST_M
from transforms.liquefaction.per_boring.untested import Spans


def surface_damage(
    h1_m: Floats,
    h2_m: Floats,
    pga_gal: Floats,
    *,
    h1_is_lower_bound: Booleans,
    liquefied_m: Floats,
    runs: Spans,
    unseen_m: Floats,
    untested_above: Callable[[Floats], Floats],
) -> dict[str, ExtensionArray]:
    """`ishihara_damage` and `no_ishihara_reason`. "No damage" must hold whatever the log does not show.

    `liquefied_m` is H2 but for `h2_stratum`, `runs` are all liquefied layers, `unseen_m` what more might liquefy,
    and `untested_above` gives the thickness of unknown crust above a depth in each log.
    """
    nearest_gal = np.clip(pga_gal, LEAST_PGA_GAL, GREATEST_PGA_GAL)  # the boundary never falls as the PGA grows
    is_under = (h1_m < boundary_h1_m(h2_m, nearest_gal)) & ~h1_is_lower_bound
    damage = is_under & (pga_gal >= LEAST_PGA_GAL)

    def any_run_reaches(added_m: Floats) -> Booleans:
        """A thin seam that ends H1 and H2 must not hide a thick layer just below it."""
        thickness_m = runs.bottom_m - runs.top_m + added_m[runs.log]
        reaches = per_log.tidy(runs.top_m) < boundary_h1_m(thickness_m, nearest_gal[runs.log])
        return per_log.has_any(len(h1_m), runs.log[reaches])

    thickest_m = np.fmax(h2_m, liquefied_m) + unseen_m
    needed_m = boundary_h1_m(thickest_m, nearest_gal)
    reasons = {
        "h2_stratum": np.isnan(h2_m) | (~is_under & (h1_m < boundary_h1_m(liquefied_m, nearest_gal))),
        "outside_chart": is_under | ((pga_gal > GREATEST_PGA_GAL) & (thickest_m > 0)),
        "deeper_layer": any_run_reaches(np.zeros_like(unseen_m)),
        "incomplete_log": (h1_m < needed_m)
        | any_run_reaches(unseen_m)
        | (untested_above(needed_m) > MOST_UNTESTED_CRUST_M),
    }
    reason = first_label({name: reasons[name] & ~damage for name in NO_ISHIHARA_REASONS})
    return {"ishihara_damage": pd.arrays.BooleanArray(damage, ~pd.isna(reason)), "no_ishihara_reason": reason}
