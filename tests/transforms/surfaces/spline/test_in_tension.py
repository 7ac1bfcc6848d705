import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from transforms.surfaces.spline.in_tension import System, green


def surface(spots, counts, values, length_m, smoothing, targets):
    constant, weights = System(spots, counts, length_m).spline(smoothing).coefficients(values)
    return constant + green(targets, spots, length_m) @ weights


def test_the_green_function_matches_tabulated_bessel_values():
    ratio = np.array([0.1, 1, 2, 100])
    bessel_k0 = np.array([2.4270690247, 0.4210244382, 0.1138938727, 0])
    expected = -(bessel_k0 + np.log(ratio / 2) + 0.5772156649) / (2 * np.pi)
    targets = np.column_stack([30 * ratio, 40 * ratio])
    assert green(targets, np.zeros((1, 2)), 50)[:, 0] == pytest.approx(expected, abs=2e-8)


def minimise_on_a_grid(axis, nodes, values, length_m, smoothing):
    """J(f) and the misfit by finite differences on an uneven square grid: no Green's function is involved."""
    size, gaps = len(axis), np.diff(axis)
    widths = np.convolve(gaps, [0.5, 0.5])
    first = sparse.diags_array(1 / gaps) @ sparse.csr_array(np.diff(np.eye(size), axis=0))
    second = sparse.diags_array(1 / widths[1:-1]) @ (first[1:] - first[:-1])
    level = sparse.diags_array(widths)
    slope = first.T @ sparse.diags_array(gaps) @ first
    bend = second.T @ sparse.diags_array(widths[1:-1]) @ second
    roughness = sparse.kron(slope, level) + sparse.kron(level, slope)
    roughness += length_m**2 * (sparse.kron(bend, level) + 2 * sparse.kron(slope, slope) + sparse.kron(level, bend))
    pick = sparse.eye_array(size**2, format="csr")[nodes[:, 0] * size + nodes[:, 1]]
    return spsolve((smoothing * roughness + pick.T @ pick).tocsc(), pick.T @ values).reshape(size, size)


@pytest.mark.parametrize(("length_m", "smoothing"), [(50, 0.1), (250, 0.01)])
def test_the_spline_is_the_surface_that_minimises_the_functional(length_m, smoothing):
    outskirts = 300 + np.cumsum(10 * 1.25 ** np.arange(1, 26))
    axis = np.concatenate([-outskirts[::-1], np.arange(-300, 301, 10), outskirts])
    spots = np.array([[-200, -100], [0, 0], [150, 80], [-60, 220], [210, -190], [40, -60]], float)
    values, counts = np.array([0.0, 25, 10, 4, 30, 14]), np.array([1.0, 2, 1, 1, 1, 1])
    borings, logged = np.vstack([spots, spots[1]]), np.array([0.0, 20, 10, 4, 30, 14, 30])  # twins of 20 and 30
    expected = minimise_on_a_grid(axis, np.searchsorted(axis, borings), logged, length_m, smoothing)
    near = np.abs(axis) <= 600
    targets = np.stack(np.meshgrid(axis[near], axis[near], indexing="ij"), axis=-1).reshape(-1, 2)
    found = surface(spots, counts, values, length_m, smoothing, targets)
    assert found == pytest.approx(expected[np.ix_(near, near)].ravel(), abs=0.15)  # 0.5% of the range


@pytest.mark.parametrize("smoothing", [0.0, 0.1])
def test_the_closed_form_for_leaving_one_out_equals_refitting(smoothing):
    rng = np.random.default_rng(1)
    spots, counts, values = rng.uniform(0, 900, (15, 2)), rng.integers(1, 4, 15) * 1.0, rng.uniform(0, 30, 15)
    refitted = [
        surface(spots[rest], counts[rest], values[rest], 50, smoothing, spots[~rest])[0]
        for rest in ~np.eye(15, dtype=bool)
    ]
    system = System(spots, counts, 50)
    assert system.spline(smoothing).left_out(values) == pytest.approx(refitted)
    assert system.spectrum().left_out(values, np.array([smoothing]))[:, 0] == pytest.approx(refitted)
