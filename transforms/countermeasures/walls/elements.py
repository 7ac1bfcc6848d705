"""Rectangular four-node elements that lock neither in bending nor as Poisson's ratio nears 0.5.

They are Wilson's elements with incompatible modes, which for a rectangle condense to closed form: the strain at the
centre, and two modes of pure bending. Corners are top left, top right, bottom right, bottom left; z points down.
Node n moves along x by unknown 2n and along z by 2n + 1.
"""

import numpy as np
from scipy import sparse

from transforms.base.frames import Floats, Integers

MODES = 5
SHEAR, STRETCH, DILATION, BENDING_X, BENDING_Z = range(MODES)
"""γxz, εx - εz, εx + εz, and the root mean squares of εx and εz in bending."""
_X, _Z = np.array([-1, 1, 1, -1]), np.array([-1, -1, 1, 1])
# Halfway between the lumped and the consistent mass, whose errors in wave speed cancel.
_LINE_MASS = np.where(_X[:, None] == _X, 5, 1) / 12, np.where(_Z[:, None] == _Z, 5, 1) / 12


def strain_modes(corners: Integers, width_m: Floats, height_m: Floats, nodes: int) -> sparse.csr_array:
    """From displacements to the modes of strain: mode m of element e is row `MODES * e + m`."""
    by_x, by_z = _X / (2 * width_m[:, None]), _Z / (2 * height_m[:, None])
    bent_x, bent_z, none = by_x * _Z / np.sqrt(3), by_z * _X / np.sqrt(3), np.zeros_like(by_x)
    values = np.array([(by_z, by_x), (by_x, -by_z), (by_x, by_z), (bent_x, none), (none, bent_z)]).transpose(2, 0, 1, 3)
    rows = np.arange(MODES * len(corners)).repeat(8)
    columns = np.broadcast_to(2 * corners[:, None, None, :] + np.arange(2)[:, None], values.shape)
    return sparse.csr_array((values.ravel(), (rows, columns.ravel())), shape=(MODES * len(corners), 2 * nodes))


def mode_stiffness(lame_ratio: Floats) -> Floats:
    """Of each element and mode, for a unit of volume and of shear modulus. `lame_ratio` is λ / G."""
    one, bending = np.ones_like(lame_ratio), 4 * (lame_ratio + 1) / (lame_ratio + 2)
    return np.column_stack([one, one, lame_ratio + 1, bending, bending])


def plane_strain_ratio(poisson_ratio: Floats | float) -> Floats:
    return np.asarray(2 * poisson_ratio / (1 - 2 * poisson_ratio))


def plane_stress_ratio(poisson_ratio: float) -> float:
    return 2 * poisson_ratio / (1 - poisson_ratio)


def mass_matrix(corners: Integers, mass_t: Floats, nodes: int) -> sparse.csr_array:
    values = mass_t[:, None, None] * _LINE_MASS[0] * _LINE_MASS[1]
    places = corners.repeat(4, axis=1).ravel(), np.tile(corners, 4).ravel()
    return sparse.kron(sparse.coo_array((values.ravel(), places), (nodes, nodes)), sparse.eye_array(2), format="csr")
