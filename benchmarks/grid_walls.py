"""Checks of the grid walls' numerics: against a finer mesh, a wider one, and a solution without the reduced basis."""

import numpy as np
from scipy import fft
from scipy.sparse.linalg import splu

from transforms.base.frames import Floats
from transforms.countermeasures.response.profile import Profile, Shaking
from transforms.countermeasures.response.safety import judge_stresses
from transforms.countermeasures.response.site_response import sublayers
from transforms.countermeasures.walls.elements import MODES, SHEAR
from transforms.countermeasures.walls.mesh import Mesh, mesh_row
from transforms.countermeasures.walls.model import build_model
from transforms.countermeasures.walls.response import RowResponse, respond_row
from transforms.countermeasures.walls.solver import HIGHEST_HZ
from transforms.settings.design import Design, GridWall

CS = Design.model_fields["cs"].default


def solved(
    profile: Profile, wall: GridWall, bottom_m: float, shaking: Shaking, fineness: int = 1, margin: float = 1
) -> tuple[Profile, Mesh, RowResponse]:
    """With `bottom_m` at the walls' top there are none. `fineness` divides the elements both ways."""
    column = sublayers(profile.cut_at([wall.top_m, bottom_m]))
    column = column.divided(column.thickness_m / fineness)
    mesh = mesh_row(column, wall, bottom_m, fineness, margin)
    return column, mesh, respond_row(mesh, column, wall, shaking)


def min_fls(column: Profile, mesh: Mesh, response: RowResponse, magnitude: float) -> Floats:
    centres_kpa = response.peak_stress_kpa[mesh.centres]
    return np.array([judge_stresses(column, of_cell, magnitude, CS).min_fl for of_cell in centres_kpa])


def direct_stresses_kpa(
    column: Profile, mesh: Mesh, response: RowResponse, wall: GridWall, shaking: Shaking, quiet_s: float
) -> Floats:
    """With the moduli of `response`: the whole system solved at every frequency, and every instant searched."""
    model = build_model(mesh, column, wall, response.free_field.modulus_ratio, response.free_field.damping)
    stiffness, shear = model.stiffness(response.modulus_kpa), model.strain_modes[SHEAR::MODES]
    samples = len(shaking.acceleration_gal) + round(quiet_s / shaking.time_step_s)
    spectrum = fft.rfft(shaking.acceleration_gal - shaking.acceleration_gal.mean(), samples) / 100
    stresses = np.zeros((len(spectrum), len(mesh.layer)), np.complex64)
    for line, hz in enumerate(fft.rfftfreq(samples, shaking.time_step_s)):
        if 0 < hz <= HIGHEST_HZ:
            s = 2j * np.pi * hz
            system = (stiffness + s * model.dashpots + s**2 * model.mass).tocsc()
            factors = splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0.001, options={"SymmetricMode": True})
            stresses[line] = response.modulus_kpa * (shear @ factors.solve(model.load * spectrum[line])[: model.size])
    return np.abs(fft.irfft(stresses, samples, axis=0)).max(axis=0)
