"""The linear response of a row of cells, in a reduced basis.

A few sparse factorisations give Krylov vectors that span the response at all frequencies. The small system in that
basis is solved on a fine scale of frequencies, and interpolated to those of the record.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft, linalg, sparse
from scipy.interpolate import CubicSpline
from scipy.sparse.linalg import splu

from transforms.base.frames import Floats
from transforms.countermeasures.response.profile import Shaking
from transforms.countermeasures.response.shear_waves import Complexes
from transforms.countermeasures.walls.model import Model

HIGHEST_HZ = 20.0
SHIFTS_HZ, VECTORS_AT_A_SHIFT = (0.8, 2.5, 6.0, 12.0), 10
_FREQUENCY_STEP, _EVEN_BELOW_HZ = 0.02, 0.3
_LONGEST_STEP_S = 0.01


class Excitation(NamedTuple):
    """A record up to HIGHEST_HZ, with the free field's response to it."""

    spectrum_m_s2: Complexes
    line_hz: Floats
    samples: int
    solved_hz: Floats
    field_m: Complexes
    """By solved frequency and level."""


def excite(model: Model, shaking: Shaking, quiet_s: float) -> Excitation:
    step_s, acceleration_gal = shaking.time_step_s, shaking.acceleration_gal
    padded = fft.next_fast_len(len(acceleration_gal) + round(quiet_s / step_s), real=True)
    samples = fft.next_fast_len(round(padded * step_s / _LONGEST_STEP_S), real=True)
    line_hz = fft.rfftfreq(padded, step_s)
    line_hz = line_hz[line_hz <= HIGHEST_HZ]
    spectrum = fft.rfft(acceleration_gal - acceleration_gal.mean(), padded)[: len(line_hz)] * (samples / padded / 100)

    # Steps grow with frequency, as the widths of resonances do.
    low, high = line_hz[[1, -1]] + _EVEN_BELOW_HZ
    solved_hz = np.geomspace(low, high, round(np.log(high / low) / _FREQUENCY_STEP) + 4) - _EVEN_BELOW_HZ
    own = slice(model.size, None)
    column = (matrix[own, own].toarray() for matrix in (model.field_stiffness, model.dashpots, model.mass))
    return Excitation(spectrum, line_hz, samples, solved_hz, _solve_dense(*column, model.load[own], hz=solved_hz))


def solve(model: Model, modulus_kpa: Complexes, excitation: Excitation) -> tuple[Complexes, Floats]:
    """Shapes (by unknown) and histories (by instant). For `rows` of any complex matrix that acts on displacements,
    `as_real(rows @ shapes) @ histories` is its value in time."""
    matrices = model.stiffness(modulus_kpa), model.dashpots, model.mass
    own, field = slice(model.size), slice(model.size, None)
    vectors = np.array([model.sway, *_krylov_vectors(*matrices, load=model.load)])
    basis = linalg.qr(vectors[:, own].T, mode="economic", check_finite=False)[0]
    basis = np.ascontiguousarray(basis)
    onto = basis.conj().T

    s = 2j * np.pi * excitation.solved_hz[:, None]
    by_stress, by_dashpots = (excitation.field_m @ (matrix[own, field].T @ onto.T) for matrix in matrices[:2])
    load = onto @ model.load[own] - by_stress - s * by_dashpots
    reduced = (onto @ (matrix[own, own] @ basis) for matrix in matrices)
    # The first shape is the sway, which strains nothing and has no bound at low frequencies.
    transfer = _solve_dense(*reduced, load, hz=excitation.solved_hz)[:, 1:]
    spectra = CubicSpline(excitation.solved_hz, transfer)(excitation.line_hz).T * excitation.spectrum_m_s2
    spectra = spectra.astype(np.complex64, order="C")
    return basis[:, 1:], fft.irfft(np.vstack([spectra, 1j * spectra]), excitation.samples)


def as_real(of_shapes: Complexes) -> Floats:
    return np.concatenate([of_shapes.real, of_shapes.imag], axis=-1, dtype=np.float32)


def _krylov_vectors(*matrices: sparse.csr_array, load: Floats) -> list[Complexes]:
    """The first terms of the response's Taylor series about each shift."""
    stiffness, dashpots, mass = matrices
    vectors = []
    for shift_hz in SHIFTS_HZ:
        s = 2 * np.pi * shift_hz * (0.2 + 1j)  # off the axis, so that no single resonance rules the series
        # Damping makes the imaginary part definite, so no pivoting is needed, which would add fill.
        factors = splu(
            (stiffness + s * dashpots + s**2 * mass).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        before, term = np.zeros_like(load), factors.solve(load.astype(complex))
        vectors.append(term)
        for _ in range(VECTORS_AT_A_SHIFT - 1):
            before, term = term, -factors.solve(s * (dashpots @ term) + s**2 * (mass @ (2 * term + before)))
            vectors.append(term)
    return vectors


def _solve_dense(*system: Complexes | Floats, hz: Floats) -> Complexes:
    """By frequency and unknown. `system` is K, C, M and the load."""
    stiffness, dashpots, mass, load = system
    s = 2j * np.pi * hz[:, None, None]
    return np.linalg.solve(stiffness + s * (dashpots + s * mass), load[..., None])[..., 0]
