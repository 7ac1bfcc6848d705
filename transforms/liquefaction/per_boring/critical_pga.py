"""The shaking at which a boring begins to liquefy. FL is inversely proportional to the PGA, so none is judged again."""

import numpy as np

from transforms.base.frames import Floats, Integers


def pga_at_pl(count: int, log: Integers, liquefies_at_gal: Floats, weight: Floats, pl: float) -> Floats:
    """For each of `count` logs, the PGA at which Σ weight (1 - liquefies_at / PGA), over its liquefied slices, is `pl`.

    With a given set of slices that has a closed form. Slices that would not liquefy at the answer only raise it, so
    they are dropped until none is left. NaN where no shaking is enough.
    """
    pga_gal = np.full(count, np.nan)
    moment = weight * liquefies_at_gal
    while len(log):
        spare = np.bincount(log, weight, count) - pl
        np.divide(np.bincount(log, moment, count), spare, out=pga_gal, where=spare > 1e-9)
        dropped = liquefies_at_gal > pga_gal[log]
        unsettled = np.bincount(log[dropped], minlength=count) > 0
        kept = np.flatnonzero(unsettled[log] & ~dropped)
        log, liquefies_at_gal, weight, moment = log[kept], liquefies_at_gal[kept], weight[kept], moment[kept]
    return pga_gal
