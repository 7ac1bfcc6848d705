"""How values differ with distance: an exponential variogram with a nugget, or a stated fallback."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import nnls

from transforms.base.frames import Floats, Integers
from transforms.geo.lattice import search_tree

SITE_M = 250.0
FEWEST_SITES = 30
FALLBACK_RANGE_M = 1500.0
LEAST_SPREAD = 0.01  # of `fallback_sd`
LAG_EDGES_M = 25.0 * 2 ** (np.arange(17) / 2)  # up to 6.4 km
LONGEST_LAG_M = float(LAG_EDGES_M[-1])
RANGES_M = np.geomspace(100, 3 * LONGEST_LAG_M, 60)
FEWEST_PAIRS = 30
FEWEST_LAGS = 4
ALL_PAIRS_UP_TO = 1000
ANCHORS, PARTNERS, THINNING = 4000, 32, 4
REWEIGHTINGS = 3

Fallback = Literal["too_few_sites", "too_few_pairs", "no_spread"]


@dataclass(frozen=True)
class Variogram:
    """γ(h) = nugget + partial_sill (1 - exp(-3 h / range_m)). `fallback` says why it is assumed and not fitted."""

    nugget: float
    partial_sill: float
    range_m: float
    fallback: Fallback | None = None

    @property
    def sill(self) -> float:
        return self.nugget + self.partial_sill


def fit_variogram(points_m: Floats, values: Floats, fallback_sd: float = 1.0) -> Variogram:
    """`fallback_sd` is the least spread to assume, in the values' unit, where they cannot show their own."""
    order = np.lexsort((values, *points_m.T))
    points_m, values = points_m[order], values[order]
    variance = float(np.var(values, ddof=1)) if len(values) > 1 else 0.0

    def assumed(reason: Fallback) -> Variogram:
        half_sill = max(variance, fallback_sd**2) / 2
        return Variogram(half_sill, half_sill, FALLBACK_RANGE_M, reason)

    if count_sites(points_m) < FEWEST_SITES:
        return assumed("too_few_sites")
    lag_m, semivariance, pairs = _semivariances(points_m, values)
    if len(lag_m) < FEWEST_LAGS:
        return assumed("too_few_pairs")
    if semivariance.max() <= (LEAST_SPREAD * fallback_sd) ** 2:
        return assumed("no_spread")
    return _fit(lag_m, semivariance, pairs)


def count_sites(points_m: Floats) -> int:
    """Squares that hold a point: fifty borings of one bridge say little about the next kilometre."""
    east, north = np.floor(points_m / SITE_M).T
    return len(np.unique(east + 1j * north))


def _semivariances(points_m: Floats, values: Floats) -> tuple[Floats, Floats, Integers]:
    """For each class of distance that has enough pairs: mean distance, half the mean squared difference, and pairs."""
    first, second = _pairs(points_m)
    distance_m = np.hypot(*(points_m[first] - points_m[second]).T)
    lag = np.searchsorted(LAG_EDGES_M, distance_m)
    pairs, total_m, squares = (
        np.bincount(lag, weights, len(LAG_EDGES_M))[: len(LAG_EDGES_M)]
        for weights in (None, distance_m, (values[first] - values[second]) ** 2)
    )
    kept = pairs >= FEWEST_PAIRS
    return total_m[kept] / pairs[kept], squares[kept] / pairs[kept] / 2, pairs[kept]


def _pairs(points_m: Floats) -> tuple[Integers, Integers]:
    """All pairs of a small set. Of a large one, near neighbours in ever thinner samples, which covers every lag."""
    count = len(points_m)
    sample = np.random.default_rng(0).permutation(count)
    found = []
    while len(sample) > ALL_PAIRS_UP_TO:
        anchors = sample[-ANCHORS:]
        _, partners = search_tree(points_m[sample]).query(points_m[anchors], PARTNERS + 1)
        found.append((np.repeat(anchors, PARTNERS + 1), sample[partners.ravel()]))
        sample = sample[: max(len(sample) // THINNING, ALL_PAIRS_UP_TO)]
    above, below = np.triu_indices(len(sample), 1)
    first, second = np.hstack([*found, (sample[above], sample[below])])
    distinct = np.sort((np.minimum(first, second) * count + np.maximum(first, second))[first != second])
    return np.divmod(distinct[np.diff(distinct, prepend=-1) > 0], count)


def _fit(lag_m: Floats, semivariance: Floats, pairs: Integers) -> Variogram:
    """Least squares with Cressie's weights, pairs / γ². For a given range the model is linear, so ranges are tried."""
    model = np.full(len(lag_m), semivariance.mean())
    shapes = [np.column_stack([np.ones(len(lag_m)), -np.expm1(-3 * lag_m / range_m)]) for range_m in RANGES_M]
    for _ in range(REWEIGHTINGS):
        weight = np.sqrt(pairs) / np.maximum(model, 0.01 * model.max())
        fits = [nnls(shape * weight[:, None], semivariance * weight) for shape in shapes]
        best = int(np.argmin([misfit for _, misfit in fits]))
        sills = fits[best][0]
        model = shapes[best] @ sills
    return Variogram(float(sills[0]), float(sills[1]), float(RANGES_M[best]))
