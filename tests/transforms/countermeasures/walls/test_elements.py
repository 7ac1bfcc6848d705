import numpy as np
import pytest

from transforms.countermeasures.walls import elements


def patch(x_m, z_m, lame_ratio):
    """The nodes' x and z, the modes of strain and the stiffness, for G = 1."""
    grid = np.arange(len(x_m) * len(z_m)).reshape(len(x_m), -1)
    corners = np.column_stack([grid[:-1, :-1].flat, grid[1:, :-1].flat, grid[1:, 1:].flat, grid[:-1, 1:].flat])
    width, height = (size.ravel() for size in np.meshgrid(np.diff(x_m), np.diff(z_m), indexing="ij"))
    modes = elements.strain_modes(corners, width, height, grid.size).toarray()
    weights = elements.mode_stiffness(np.full(len(corners), lame_ratio)) * (width * height)[:, None]
    x, z = (place.ravel() for place in np.meshgrid(x_m, z_m, indexing="ij"))
    return x, z, modes, modes.T @ (weights.reshape(-1, 1) * modes)


@pytest.mark.parametrize("poisson", [0.26, 0.49])
def test_an_uneven_patch_takes_a_constant_strain_exactly(poisson):
    x, z, modes, stiffness = patch([0, 0.3, 1.7, 2], [0, 1.1, 1.5, 3], elements.plane_strain_ratio(poisson))
    exact = np.column_stack([1 + 2 * x + 3 * z, 4 + 5 * x - 7 * z]).ravel()
    inner = ((x > 0) & (x < 2) & (z > 0) & (z < 3)).repeat(2)
    found = np.linalg.solve(stiffness[inner][:, inner], -stiffness[inner][:, ~inner] @ exact[~inner])
    assert found == pytest.approx(exact[inner])
    assert modes @ exact == pytest.approx(np.tile([8, 9, -5, 0, 0], 9), abs=1e-9)
    lame = 2 * poisson / (1 - 2 * poisson)
    assert exact @ stiffness @ exact == pytest.approx(6 * (lame * 5**2 + 2 * (2**2 + 7**2) + 8**2))


def test_only_rigid_motions_cost_no_energy():
    *_, stiffness = patch([0, 2], [0, 1], 49.0)
    assert np.linalg.matrix_rank(stiffness) == 8 - 3


@pytest.mark.parametrize(
    ("lame_ratio", "young"),
    [
        (elements.plane_strain_ratio(0.49), 2 / (1 - 0.49)),
        (elements.plane_strain_ratio(0.4999), 2 / (1 - 0.4999)),
        (elements.plane_stress_ratio(0.26), 2 * 1.26),
    ],
)
def test_a_cantilever_one_element_deep_bends_as_beam_theory_says(lame_ratio, young):
    *_, stiffness = patch(np.linspace(0, 10, 6), [0, 1], lame_ratio)
    couple = np.zeros(20)
    couple[[-4, -2]] = 1, -1
    tip = np.linalg.solve(stiffness[4:, 4:], couple)[-1]
    assert tip == pytest.approx(10**2 / (2 * young / 12))  # M L² / 2EI
