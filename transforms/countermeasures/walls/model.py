"""The matrices of a row of cells, in kN, m, t and s, for motion relative to the outcrop's."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from transforms.base.frames import Floats
from transforms.countermeasures.response.profile import Profile
from transforms.countermeasures.response.shear_waves import Complexes, complex_modulus
from transforms.countermeasures.walls import elements
from transforms.countermeasures.walls.mesh import Mesh
from transforms.ground.layers import GRAVITY_M_S2
from transforms.settings.design import GridWall

WALL_KN_M3, WALL_POISSON_RATIO, WALL_DAMPING, MODULUS_PER_STRENGTH = 20, 0.26, 0.02, 434


@dataclass(frozen=True)
class Model:
    """(K + sC + s²M) u = load, at s = iω and a unit of outcrop acceleration.

    The first `size` unknowns are the mesh's. The rest are a column of free field, which drives the mesh's sides and
    feels nothing of it.
    """

    size: int
    strain_modes: sparse.csr_array
    mode_volumes_m3: Floats
    """By element and mode: its stiffness for a unit of shear modulus."""
    elastic_kpa: Floats
    field_stiffness: sparse.csr_array
    dashpots: sparse.csr_array
    mass: sparse.csr_array
    sway: Floats
    """All moves by 1 along the shaking."""

    @property
    def load(self) -> Floats:
        return -(self.mass @ self.sway)

    def stiffness(self, modulus_kpa: Complexes) -> sparse.csr_array:
        weights = sparse.diags_array((self.mode_volumes_m3 * modulus_kpa[:, None]).ravel())
        of_mesh = self.strain_modes.T @ weights @ self.strain_modes
        of_mesh.resize(self.mass.shape)
        return self.field_stiffness + of_mesh


def build_model(mesh: Mesh, profile: Profile, wall: GridWall, field_ratio: Floats, field_damping: Floats) -> Model:
    """The free field keeps the G / G0 and the damping that are given for each layer."""
    height_m, soil_kpa = profile.thickness_m, profile.density_t_m3 * profile.vs_m_s**2
    soil_lame = elements.plane_strain_ratio(profile.poisson_ratio)
    lame = np.select(
        [mesh.is_sheet, mesh.is_wall],
        [elements.plane_stress_ratio(WALL_POISSON_RATIO), elements.plane_strain_ratio(WALL_POISSON_RATIO)],
        soil_lame[mesh.layer],
    )
    volume_m3 = mesh.width_m * height_m[mesh.layer] * mesh.breadth_m
    density = np.where(mesh.is_wall, WALL_KN_M3 / GRAVITY_M_S2, profile.density_t_m3[mesh.layer])
    wall_kpa = 1000 * (wall.shear_modulus_mpa or MODULUS_PER_STRENGTH * wall.strength_mpa)

    size, levels = 2 * mesh.nodes, len(height_m) + 1
    total = size + levels
    field = sparse.eye_array(levels, total, k=size, format="csr")
    unknowns = sparse.eye_array(total, format="csr")
    field_kpa = complex_modulus(soil_kpa * field_ratio, field_damping)
    difference = sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(levels - 1, levels))
    halves = abs(difference).T / 2
    field_stress = sparse.diags_array(field_kpa / height_m) @ difference @ field
    stiffness = field.T @ difference.T @ field_stress
    layer_t = profile.density_t_m3 * height_m
    field_mass = sparse.diags_array(halves @ layer_t) - difference.T @ sparse.diags_array(layer_t / 12) @ difference

    base = profile.base
    base_density = base.unit_weight_kn_m3 / GRAVITY_M_S2
    base_impedance = np.sqrt(complex_modulus(base_density * base.vs_m_s**2, base.damping_pct / 100) * base_density)
    spans_m = np.diff(mesh.x_m)
    under_node = base_impedance * wall.length_m * (np.append(spans_m, 0) + np.append(0, spans_m)) / 2
    grounded = np.zeros(total, complex)
    grounded[2 * mesh.grid[:, -1]] = under_node
    grounded[2 * mesh.grid[:, -1] + 1] = under_node * np.sqrt(soil_lame[-1] + 2)
    grounded[-1] = base_impedance
    dashpots = sparse.diags_array(grounded)

    # Each side bears the free field's shear, and dashpots take up whatever moves otherwise than the free field.
    face_m2 = halves @ sparse.diags_array(wall.length_m * height_m)
    impedance = np.sqrt(field_kpa * profile.density_t_m3)
    shear, pressure = (sparse.diags_array(face_m2 @ (impedance * by)) for by in (1, np.sqrt(soil_lame + 2)))
    for nodes, outwards in ((mesh.grid[0], -1), (mesh.grid[-1], 1)):
        along, down = unknowns[2 * nodes], unknowns[2 * nodes + 1]
        stiffness = stiffness - outwards * down.T @ face_m2 @ field_stress
        dashpots = dashpots + along.T @ pressure @ (along - field) + down.T @ shear @ down

    mesh_mass = elements.mass_matrix(mesh.corners, density * volume_m3, mesh.nodes)
    return Model(
        size=size,
        strain_modes=elements.strain_modes(mesh.corners, mesh.width_m, height_m[mesh.layer], mesh.nodes),
        mode_volumes_m3=elements.mode_stiffness(lame) * volume_m3[:, None],
        elastic_kpa=np.where(mesh.is_wall, wall_kpa, soil_kpa[mesh.layer]),
        field_stiffness=stiffness.tocsr(),
        dashpots=dashpots.tocsr(),
        mass=sparse.block_diag([mesh_mass, field_mass], format="csr"),
        sway=np.append(np.tile([1.0, 0.0], mesh.nodes), np.ones(levels)),
    )
