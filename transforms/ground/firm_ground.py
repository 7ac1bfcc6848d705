"""Whether a log stops because there is nothing left to find below it."""

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans
from transforms.ground import per_log
from transforms.ground.layers import by_name
from transforms.ground.logs import layer_at
from transforms.ground.soil_names import says_topsoil
from transforms.settings.ground import GroundSettings


def ends_in_firm_ground(count: int, layers: pd.DataFrame, tests: pd.DataFrame, ground: GroundSettings) -> Booleans:
    """In rock, or with a run of high N in natural ground. One high N is often a stone or a crust over loose sand."""
    ends_in_rock = per_log.last(count, layers["log"].to_numpy(), (layers["soil_class"] == "bedrock").to_numpy()) == 1
    return ends_in_rock | _ends_with_firm_tests(count, layers, tests, ground)


def _ends_with_firm_tests(count: int, layers: pd.DataFrame, tests: pd.DataFrame, ground: GroundSettings) -> Booleans:
    log, depth_m, n_value = (tests[name].to_numpy() for name in ("log", "depth_m", "n_value"))
    below = np.cumsum(np.bincount(log, minlength=count))[log] - np.arange(len(log))  # this test and those after it
    firm = (below <= ground.firm_ground_tests) & (n_value >= ground.firm_ground_n)
    log, depth_m = log[firm], depth_m[firm]

    last_top_m, length_m = (
        np.nan_to_num(per_log.last(count, layers["log"].to_numpy(), layers[name].to_numpy()))
        for name in ("top_m", "bottom_m")
    )
    layer = layer_at(layers, log, np.minimum(depth_m, length_m[log]))  # a test below the log goes with its last layer
    natural = np.append(~is_cover(layers), False)[layer]
    has_run = np.bincount(log[natural], minlength=count) == ground.firm_ground_tests

    # A run says nothing of other layers that were logged, untested, well below it.
    deepest_m = per_log.last(count, log, depth_m)
    return has_run & ((deepest_m > last_top_m) | (per_log.tidy(length_m - deepest_m) <= ground.test_reach_m))


def is_cover(layers: pd.DataFrame) -> Booleans:
    """Fill, topsoil and paving, which can lie on any ground."""
    by_class = layers["soil_class"].isin(["topsoil", "hand_dug"]).to_numpy()
    return layers["is_fill"].to_numpy(bool) | by_class | by_name(layers["soil"], says_topsoil, False)
