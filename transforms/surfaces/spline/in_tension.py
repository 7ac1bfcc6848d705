"""The spline in tension on one small set of spots. It is the surface f that minimises

    ∬ (fx² + fy²) + L² ∬ (fxx² + 2 fxy² + fyy²) + Σ (f(xk, yk) - zk)² / smoothing

over the plane: a constant plus one Green's function of L² ∇⁴ - ∇² at each spot. L is the tension length.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import k0

from transforms.base.frames import Floats

# K0 is slow, so the Green's function is tabulated against ln (r / L)², which is good to 1e-8.
FIRST_LOG, LAST_LOG, STEPS_PER_LOG = -24.0, 40.0, 512


@cache
def _green_table() -> tuple[Floats, Floats]:
    ratio = np.exp(np.arange(FIRST_LOG, LAST_LOG, 1 / STEPS_PER_LOG) / 2)
    value = -(k0(ratio) + np.log(ratio / 2) + np.euler_gamma) / (2 * np.pi)
    slope = np.diff(value)
    return value[:-1] - slope * np.arange(len(slope)), slope


def green(targets_m: Floats, spots_m: Floats, tension_length_m: float) -> Floats:
    """-(K0(r / L) + ln(r / 2L) + γ) / 2π from each target (rows) to each spot (columns); 0 at r = 0."""
    intercept, slope = _green_table()
    unit_m = tension_length_m * np.exp(FIRST_LOG / 2)
    place = cdist(targets_m / unit_m, spots_m / unit_m, "sqeuclidean")
    np.log(np.maximum(place, 1.0, out=place), out=place)
    place *= STEPS_PER_LOG
    step = place.astype(np.intp)
    place *= slope.take(step, mode="clip")
    place += intercept.take(step, mode="clip")
    return place


@dataclass(frozen=True)
class Spline:
    """The system of two or more spots, diagonalised, so that any values and any smoothing are cheap to solve for."""

    counts: Floats
    kernel: Floats
    stiffness: Floats
    modes: Floats

    def coefficients(self, values: Floats, smoothing: float) -> tuple[Floats, Floats]:
        """The constant, and the weight of each spot's Green's function: for one row of values, or for each of many."""
        weights = (values @ self.modes / (self.stiffness + smoothing)) @ self.modes.T
        return np.asarray((values - weights @ self.kernel) @ self.counts / self.counts.sum()), weights

    def left_out(self, values: Floats, smoothing: Floats) -> Floats:
        """What the other spots predict at each spot (rows), for each smoothing (columns), without refitting.

        `values` may have a row for each spot, which is then predicted from that row.
        """
        own = values if values.ndim == 1 else values.diagonal()
        softness = 1 / np.add.outer(self.stiffness, smoothing)
        return own[:, None] - (self.modes * (values @ self.modes)) @ softness / (self.modes**2 @ softness)


def factorise(spots_m: Floats, counts: Floats, tension_length_m: float) -> Spline:
    """`counts` is the number of borings at each spot, whose mean is the spot's value."""
    kernel = green(spots_m, spots_m, tension_length_m)
    root = np.sqrt(counts)
    share = counts / counts.sum()
    row_mean = kernel @ share
    # Centring keeps the weights summing to zero. The constant's own mode is moved to -1, so it sorts first.
    centred = kernel - row_mean - row_mean[:, None] + share @ row_mean - 1 / counts.sum()
    stiffness, modes = np.linalg.eigh(centred * np.outer(root, root))
    return Spline(counts, kernel, np.maximum(stiffness[1:], 1e-12), modes[:, 1:] * root[:, None])
