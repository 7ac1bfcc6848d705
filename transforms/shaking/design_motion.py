"""Each boring's ground type and seismic coefficient under a design motion."""

import numpy as np
import pandas as pd

from transforms.base.frames import Floats, Integers
from transforms.ground import per_log
from transforms.ground.logs import Logs
from transforms.settings.choices.design_motions import DESIGN_MOTIONS, GROUND_TYPES
from transforms.settings.scenario import Judgement
from transforms.shaking.ground_period import ground_periods

TYPE_LIMITS_S = (0.2, 0.6)
"""Type I lies under the first, and type II under the second."""


def design_shaking(logs: Logs, judgement: Judgement) -> pd.DataFrame:
    """`pga_gal` and the columns of the design motion, for each of the borings."""
    motion, zone, count = DESIGN_MOTIONS[str(judgement.design_motion)], str(judgement.zone), len(logs.borings)
    periods = ground_periods(count, logs.layers, logs.tests)
    has_layers = per_log.has_any(count, logs.layers["log"].to_numpy())
    stiffest, softest = _type_at(periods.least_s), _type_at(periods.greatest_s)
    # khgL0 rises with the type at level 1 and falls at level 2, so the graver type is at one end or the other.
    khgl0 = np.array(motion.khgl0)
    logged = np.where(khgl0[softest] > khgl0[stiffest], softest, stiffest)
    if judgement.ground_type:
        used, source = np.full(count, GROUND_TYPES.index(judgement.ground_type)), np.full(count, "setting")
    else:
        used, source = logged, np.where(stiffest == softest, "tg", "assumed")
    names = pd.array(GROUND_TYPES, dtype="str")
    return pd.DataFrame(
        {
            "design_motion": judgement.design_motion,
            "zone": zone,
            "tg_s": np.where(has_layers, periods.least_s, np.nan),
            "tg_is_lower_bound": pd.Series(periods.greatest_s > periods.least_s, dtype="boolean").where(has_layers),
            "base_depth_m": periods.base_depth_m,
            "ground_type": names.take(used),
            "ground_type_source": source,
            "logged_ground_type": names.take(np.where(has_layers, logged, -1), allow_fill=True),
            "khgl0": khgl0[used],
            "zone_factor": motion.zone_factor(zone),
            "khgl": np.array(motion.khgl(zone))[used],
            "pga_gal": np.array(motion.pga_gal(zone))[used],
        }
    )


def _type_at(tg_s: Floats) -> Integers:
    return np.searchsorted(TYPE_LIMITS_S, tg_s, "right")
