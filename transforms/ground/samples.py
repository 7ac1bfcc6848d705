"""What the laboratory says of the soil at a depth.

A sample's grading goes together. With the clay content of one sample and the fines content of another, a seam of clay
would rule out the whole layer of sand around it.
"""

import numpy as np
import pandas as pd

from transforms.base.frames import Floats, Integers
from transforms.ground.logs import layer_at, micrometres, sample_middles

GRADING = ("fines_pct", "clay_pct", "d50_mm", "d10_mm")
PLASTICITY = "plasticity_index"
AT_MOST = {"clay_pct": "fines_pct", "d10_mm": "d50_mm"}
"""Clay is part of the fines, and D10 is finer than D50."""


def contradictions(samples: pd.DataFrame) -> dict[str, pd.Series]:
    """Where each value of `AT_MOST` exceeds its limit. Such a value is not used, since it could rule the soil out."""
    return {name: samples[name] > samples[limit] for name, limit in AT_MOST.items()}


def measured_at(layers: pd.DataFrame, samples: pd.DataFrame, layer: Integers, depth_m: Floats) -> dict[str, Floats]:
    """The grading of the layer's nearest graded sample, and Ip from it or from a nearer one. NaN where unknown."""
    measured = {name: np.full(len(layer), np.nan) for name in (*GRADING, PLASTICITY)}
    if samples.empty:
        return measured
    spots = _spots(layers, samples)
    sampled = np.flatnonzero(np.isin(layer, spots["layer"]))
    points = pd.DataFrame({"at": micrometres(depth_m[sampled]), "layer": layer[sampled]}, sampled).sort_values("at")
    graded = _nearest(points, spots[spots["is_graded"]])
    plastic = _nearest(points, spots[spots[PLASTICITY].notna()])
    is_nearer = plastic["distance"] < graded["distance"].fillna(np.inf)
    graded[PLASTICITY] = graded[PLASTICITY].mask(is_nearer, plastic[PLASTICITY])
    for name, values in measured.items():
        values[points.index] = graded[name]
    return measured


def _spots(layers: pd.DataFrame, samples: pd.DataFrame) -> pd.DataFrame:
    """A row for each depth sampled in a layer, from the top down.

    Graded samples at one depth are averaged, so that the order of the rows decides nothing, in the values that all of
    them have. Ip with no grading beside it is the same sample's other test.
    """
    middle_m = sample_middles(samples)
    rows = samples[[*GRADING, PLASTICITY]].assign(
        **{name: samples[name].mask(wrong) for name, wrong in contradictions(samples).items()},
        at=micrometres(middle_m),
        layer=layer_at(layers, samples["log"].to_numpy(), middle_m),
    )
    rows = rows[rows["layer"] >= 0]
    is_graded = rows[list(GRADING)].notna().any(axis="columns")
    graded = rows[is_graded].groupby(["at", "layer"]).mean(skipna=False)
    ungraded = rows[~is_graded].groupby(["at", "layer"]).mean()
    spots = graded.combine_first(ungraded).sort_index()
    return spots.assign(is_graded=spots.index.isin(graded.index)).reset_index()


def _nearest(points: pd.DataFrame, spots: pd.DataFrame) -> pd.DataFrame:
    """For each point the nearest spot in its layer, the shallower of two, with its `distance`."""
    matched = pd.merge_asof(points, spots.assign(spot_at=spots["at"]), on="at", by="layer", direction="nearest")
    return matched.assign(distance=(matched["spot_at"] - matched["at"]).abs())
