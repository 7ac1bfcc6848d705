"""The part of each layer that could liquefy, shared out among its tests."""

import numpy as np
import pandas as pd

from transforms.base.frames import Floats
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.ground.logs import layer_at, sample_middles


def cut_slices(layers: pd.DataFrame, tests: pd.DataFrame, water_m: Floats) -> pd.DataFrame:
    """A row for each test down to 20 m, in order, and after them one for each submerged interval with no test.

    `water_m` is by log. A test above water or in no layer has no slice. An interval with no test has no N, and its
    middle for a depth.
    """
    interval_top = np.maximum(layers["top_m"].to_numpy(), water_m[layers["log"].to_numpy()])
    interval_bottom = np.minimum(layers["bottom_m"].to_numpy(), JUDGED_DEPTH_M)

    shallow = tests["depth_m"].to_numpy() <= JUDGED_DEPTH_M
    log, depth, n_value = (tests[name].to_numpy()[shallow] for name in ("log", "depth_m", "n_value"))
    layer = layer_at(layers, log, depth)
    sliced = np.flatnonzero((layer >= 0) & (depth > water_m[log]))

    own_layer, halfway = layer[sliced], (depth[sliced][:-1] + depth[sliced][1:]) / 2
    neighbours = own_layer[:-1] == own_layer[1:]
    top, bottom = np.full(len(depth), np.nan), np.full(len(depth), np.nan)
    top[sliced], bottom[sliced] = interval_top[own_layer], interval_bottom[own_layer]
    top[sliced[1:][neighbours]] = bottom[sliced[:-1][neighbours]] = halfway[neighbours]

    has_no_test = np.bincount(own_layer, minlength=len(layers)) == 0
    empty = np.flatnonzero(has_no_test & (interval_top < interval_bottom))
    return pd.DataFrame(
        {
            "log": np.append(log, layers["log"].to_numpy()[empty]),
            "layer": np.append(layer, empty),
            "depth_m": np.append(depth, (interval_top[empty] + interval_bottom[empty]) / 2),
            "top_m": np.append(top, interval_top[empty]),
            "bottom_m": np.append(bottom, interval_bottom[empty]),
            "n_value": np.append(n_value, np.full(len(empty), np.nan)),
        },
        copy=False,
    )


def sampled_points(layers: pd.DataFrame, samples: pd.DataFrame, water_m: Floats) -> pd.DataFrame:
    """A slice with no thickness and no test at each sample between the water table and 20 m."""
    log, depth = samples["log"].to_numpy(), sample_middles(samples)
    within = (depth > water_m[log]) & (depth <= JUDGED_DEPTH_M)
    log, depth = log[within], depth[within]
    places = {"log": log, "layer": layer_at(layers, log, depth), "depth_m": depth, "top_m": depth, "bottom_m": depth}
    return pd.DataFrame(places).assign(n_value=np.nan)
