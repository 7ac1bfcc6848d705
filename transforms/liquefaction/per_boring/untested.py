"""The soil that should be judged, and of which no test tells."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans, Floats, Integers
from transforms.ground import per_log


class Spans(NamedTuple):
    log: Integers
    top_m: Floats
    bottom_m: Floats

    def thickness_above(self, depth_m: Floats) -> Floats:
        """For each log, as `depth_m` has."""
        within_m = np.maximum(np.minimum(self.bottom_m, depth_m[self.log]) - self.top_m, 0)
        return per_log.tidy(per_log.total(len(depth_m), self.log, within_m))


def untested_spans(slices: pd.DataFrame, needs_test: Booleans, has_test: Booleans, reach_m: float) -> Spans:
    """Of the slices that need a test: all of one that has none, and what lies beyond the reach of the others'."""
    log, top_m, bottom_m, depth_m = (slices[name].to_numpy() for name in ("log", "top_m", "bottom_m", "depth_m"))
    whole = needs_test & ~has_test
    above = needs_test & has_test & (top_m < depth_m - reach_m)
    below = needs_test & has_test & (bottom_m > depth_m + reach_m)
    return Spans(
        np.concatenate([log[whole], log[above], log[below]]),
        np.concatenate([top_m[whole], top_m[above], depth_m[below] + reach_m]),
        np.concatenate([bottom_m[whole], depth_m[above] - reach_m, bottom_m[below]]),
    )
