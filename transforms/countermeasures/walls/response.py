"""The equivalent-linear response of a row of cells: each element of soil softens by its own strain."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from transforms.base.frames import Floats
from transforms.countermeasures.response.iteration import settle
from transforms.countermeasures.response.profile import Profile, Shaking
from transforms.countermeasures.response.shear_waves import Complexes, complex_modulus
from transforms.countermeasures.response.site_response import (
    GREATEST_STRAIN_PCT,
    Response,
    log_effective,
    quiet_s,
    respond,
)
from transforms.countermeasures.walls.elements import MODES, SHEAR, STRETCH
from transforms.countermeasures.walls.mesh import Mesh
from transforms.countermeasures.walls.model import WALL_DAMPING, build_model
from transforms.countermeasures.walls.solver import as_real, excite, solve
from transforms.settings.design import GridWall

TOLERANCE, MOST_STEPS = 0.01, 60
"""Converged: no complex modulus differs by more than this share from what its element's strain asks for."""
_PROBES, _LOUD = 128, 0.5
_VALUES_AT_ONCE = 2**18


@dataclass(frozen=True)
class RowResponse:
    """The arrays are by element."""

    peak_stress_kpa: Floats
    """On horizontal planes."""
    modulus_kpa: Complexes
    free_field: Response
    converged: bool


class _Trial(NamedTuple):
    modulus_kpa: Complexes
    sheared: Complexes
    histories: Floats
    peak_strain_pct: Floats
    """In whichever direction it is greatest."""
    settled: bool


def respond_row(mesh: Mesh, profile: Profile, wall: GridWall, shaking: Shaking) -> RowResponse:
    field = respond(profile, shaking.acceleration_gal, shaking.time_step_s)
    model = build_model(mesh, profile, wall, field.modulus_ratio, field.damping)
    excitation = excite(model, shaking, quiet_s(profile))
    rows = MODES * np.arange(len(mesh.layer))
    shear, stretch = model.strain_modes[rows + SHEAR], model.strain_modes[rows + STRETCH]
    in_section = np.flatnonzero(~mesh.is_sheet).reshape(-1, len(profile.bottom_m)).T

    def softened(log_strain: Floats) -> Complexes:
        ratio, damping = np.ones((2, len(rows)))
        ratio[in_section], damping[in_section] = profile.softened(np.exp(log_strain[in_section]))
        ratio[mesh.is_wall], damping[mesh.is_wall] = 1, WALL_DAMPING
        return complex_modulus(model.elastic_kpa * ratio, damping)

    def trial(log_strain: Floats) -> _Trial:
        modulus_kpa = softened(log_strain)
        shapes, histories = solve(model, modulus_kpa, excitation)
        sheared = shear @ shapes
        peak_pct = 100 * _peaks(histories, sheared, stretch @ shapes)
        settled = np.abs(softened(log_effective(peak_pct)) / modulus_kpa - 1).max() < TOLERANCE
        return _Trial(modulus_kpa, sheared, histories, peak_pct, bool(settled))

    latest: deque[_Trial] = deque(maxlen=1)

    def updated(log_strain: Floats) -> Floats:
        latest.append(trial(log_strain))
        return np.where(mesh.is_wall | latest[0].settled, log_strain, log_effective(latest[0].peak_strain_pct))

    settle(updated, log_effective(field.peak_strain_pct)[mesh.layer], 1e-9, MOST_STEPS if field.converged else 1)
    last = latest[0]
    return RowResponse(
        peak_stress_kpa=_peaks(last.histories, last.sheared * last.modulus_kpa[:, None]),
        modulus_kpa=last.modulus_kpa,
        free_field=field,
        converged=bool(field.converged and last.settled and last.peak_strain_pct.max() < GREATEST_STRAIN_PCT),
    )


def _peaks(histories: Floats, *components: Complexes) -> Floats:
    """By element: the peak length of a vector, each of whose components is given by element and shape.

    Most of a record is quiet, so only those instants are searched at which one of a sample of elements is loud.
    """
    parts = np.array([as_real(component) for component in components])
    probed = _squares(parts[:, np.linspace(0, parts.shape[1] - 1, _PROBES).astype(int)], histories)
    loud = np.ascontiguousarray(histories[:, (probed >= _LOUD**2 * probed.max(axis=1, keepdims=True)).any(axis=0)])
    block = max(_VALUES_AT_ONCE // loud.shape[1], 64)
    blocks = (_squares(parts[:, at : at + block], loud).max(axis=1) for at in range(0, parts.shape[1], block))
    return np.sqrt(np.concatenate(list(blocks)), dtype=float)


def _squares(parts: Floats, histories: Floats) -> Floats:
    values = parts @ histories
    return np.einsum("cet,cet->et", values, values)
