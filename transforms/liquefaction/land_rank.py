"""The rank of housing land by MLIT's 2013 guideline, and when a log is too incomplete to have one."""

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from transforms.base.frames import Booleans, Floats
from transforms.ground.properties import first_label

LAND_RANKS = ("A", "B1", "B2", "B3", "C")
NO_RANK_REASONS = ("short_log", "untested_crust", "tests_end_in_crust", "pl_is_lower_bound")
GUIDELINE_PGA_GAL, GUIDELINE_MAGNITUDE = 200, 7.5
THIN_CRUST_M, THICK_CRUST_M = 3, 5
SLIGHT_DCY_OR_PL = 5
MOST_UNTESTED_CRUST_M = 0.5


def land_rank(h1_m: Floats, dcy_or_pl: Floats, is_known: Booleans) -> ExtensionArray:
    thick, middling, slight = h1_m > THICK_CRUST_M, h1_m > THIN_CRUST_M, dcy_or_pl < SLIGHT_DCY_OR_PL
    ranks = {"A": thick, "B1": middling & slight, "B2": middling, "B3": slight, "C": ~slight}
    return first_label({rank: holds & is_known for rank, holds in ranks.items()})


def rank_logs(
    h1_m: Floats,
    dcy_or_pl: Floats,
    *,
    h1_is_lower_bound: Booleans,
    pl_is_lower_bound: Booleans,
    untested_crust_m: Floats,
    unproven_from_m: Floats,
) -> dict[str, ExtensionArray]:
    """`unproven_from_m` is the top of the first soil below the deepest test that could end the crust, if any.

    The last two reasons keep a log that was cut short from passing for A in place of B, or for B in place of C.
    """
    thick, thin = h1_m > THICK_CRUST_M, h1_m <= THIN_CRUST_M
    reason = first_label(
        {
            "short_log": h1_is_lower_bound & ~thick,
            "untested_crust": untested_crust_m > MOST_UNTESTED_CRUST_M,
            "tests_end_in_crust": pl_is_lower_bound & thick & (unproven_from_m <= THICK_CRUST_M),
            "pl_is_lower_bound": pl_is_lower_bound & thin & (dcy_or_pl < SLIGHT_DCY_OR_PL),
        }
    )
    return {"land_rank": land_rank(h1_m, dcy_or_pl, np.asarray(pd.isna(reason))), "no_rank_reason": reason}
