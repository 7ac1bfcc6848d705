"""The spline in tension on one small set of spots. It is the surface f that minimises

    ∬ (fx² + fy²) + L² ∬ (fxx² + 2 fxy² + fyy²) + Σ (f(xk, yk) - zk)² / smoothing

over the plane: a constant plus one Green's function of L² ∇⁴ - ∇² at each spot. L is the tension length.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri
from scipy.spatial.distance import cdist
from scipy.special import k0

from transforms.base.frames import Floats, Integers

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
    """The system of two or more spots, solved for one smoothing: the weights are `values @ modes @ modes.T`."""

    shares: Floats
    """Of each spot in the borings."""
    kernel: Floats
    modes: Floats

    def coefficients(self, values: Floats) -> tuple[Floats, Floats]:
        """The constant, and the weight of each spot's Green's function: for one row of values, or for each of many."""
        weights = values @ self.modes @ self.modes.T
        return np.asarray(values @ self.shares - weights @ (self.kernel @ self.shares)), weights

    def left_out(self, values: Floats) -> Floats:
        """What the other spots predict at each spot, without refitting.

        `values` may have a row for each spot, which is then predicted from that row.
        """
        along = values @ self.modes
        own, weights = (
            (values, self.modes @ along) if values.ndim == 1 else (values.diagonal(), np.vecdot(self.modes, along))
        )
        return own - weights / np.vecdot(self.modes, self.modes)


@dataclass(frozen=True)
class Spectrum:
    """The system diagonalised. That costs ten times as much, and makes every smoothing cheap to try."""

    stiffness: Floats
    modes: Floats

    def left_out(self, values: Floats, smoothing: Floats) -> Floats:
        """As `Spline.left_out`, with a column for each smoothing."""
        own = values if values.ndim == 1 else values.diagonal()
        softness = 1 / np.add.outer(self.stiffness, smoothing)
        return own[:, None] - (self.modes * (values @ self.modes)) @ softness / (self.modes**2 @ softness)


class System:
    """Of some spots under one tension length. `counts` is the number of borings at each, whose mean is its value."""

    def __init__(self, spots_m: Floats, counts: Integers, tension_length_m: float) -> None:
        self._counts, self._shares = counts, counts / counts.sum()
        self._kernel = green(spots_m, spots_m, tension_length_m)
        # Centring keeps the weights summing to zero, and leaves no mode with a negative stiffness.
        row_mean = self._kernel @ self._shares
        self._centred = self._kernel - row_mean
        self._centred -= (row_mean - self._shares @ row_mean)[:, None]

    def spectrum(self) -> Spectrum:
        root = np.sqrt(self._counts)
        # The constant's own mode is moved to -1, so it sorts first.
        stiffness, modes = np.linalg.eigh((self._centred - 1 / self._counts.sum()) * np.outer(root, root))
        return Spectrum(np.maximum(stiffness[1:], 1e-12), modes[:, 1:] * root[:, None])

    def spline(self, smoothing: float) -> Spline:
        if smoothing == 0:  # the system may be singular to the last digit, which Cholesky's method does not survive
            spectrum = self.spectrum()
            return Spline(self._shares, self._kernel, spectrum.modes / np.sqrt(spectrum.stiffness))
        matrix = self._centred.copy()
        matrix.flat[:: len(matrix) + 1] += smoothing / self._counts
        upper, failed = dpotrf(matrix.T, overwrite_a=True)
        if failed:
            raise np.linalg.LinAlgError("The spline's system is not positive definite.")
        modes = dtrtri(upper, overwrite_c=True)[0]
        modes -= np.outer(modes.sum(axis=0), self._shares).T  # takes out the constant
        return Spline(self._shares, self._kernel, modes)
