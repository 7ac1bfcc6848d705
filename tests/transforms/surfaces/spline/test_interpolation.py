import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import fclusterdata
from scipy.spatial.distance import cdist

from transforms.geo.lattice import nodes_within_reach
from transforms.surfaces.neighbours import chained_groups
from transforms.surfaces.spline import patches
from transforms.surfaces.spline.interpolation import interpolate

POINTS = st.lists(st.tuples(st.integers(-20, 20), st.integers(-20, 20)), min_size=2, max_size=30)


def fit(borings, values, targets):
    return interpolate(borings, np.arange(len(borings)), values[None], targets, 1000, False)[0]


def hills(points):
    return 15 + 10 * np.sin(points[:, 0] / 500) * np.cos(points[:, 1] / 700)


def noisy_hills(count, noise):
    rng = np.random.default_rng(2)
    borings = rng.uniform(0, 4000, (count, 2))
    return borings, hills(borings) + rng.normal(0, noise, count)


def test_noise_is_smoothed_and_the_published_error_tells_its_size():
    borings, values = noisy_hills(600, 3)
    surface = fit(borings, values, borings)
    assert np.std(surface.values - hills(borings)) < 1.5
    assert 2.9 < np.std(surface.left_out - values) < np.std(surface.idw_left_out - values)


def test_patches_blend_without_seams_into_nearly_the_single_spline(monkeypatch):
    borings, values = noisy_hills(600, 3)
    line = np.linspace([0, 300], [4000, 3500], 20_000)
    blended = fit(borings, values, line).values
    monkeypatch.setattr(patches, "PATCH_SPOTS", 600)
    assert np.abs(blended - fit(borings, values, line).values).max() < 0.4
    assert np.abs(np.diff(blended, 2)).max() < 1e-4


def test_inverse_distance_error_by_hand():
    borings = np.array([[0.0, 0], [100, 0], [300, 0]])
    # Weights of 9 : 1, 4 : 1 and 4 : 9 on the other two.
    expected = [(9 * 10 + 20) / 10, (4 * 0 + 20) / 5, (4 * 0 + 9 * 10) / 13]
    assert fit(borings, np.array([0.0, 10, 20]), borings).idw_left_out == pytest.approx(expected)


@given(POINTS, st.sampled_from([0.5, 3.5, 9.5]))
def test_groups_are_those_of_single_linkage(points, link):
    points = np.array(points, float)
    (group,), expected = chained_groups(points, link), fclusterdata(points, link, "distance", method="single")
    assert ((group[:, None] == group) == (expected[:, None] == expected)).all()


@given(POINTS, st.sampled_from([1, 4, 30]), st.sampled_from([1, 5, 12.5]))
def test_the_grid_is_every_node_within_reach(points, cell, reach):
    every = np.mgrid[-40:41, -40:41].reshape(2, -1).T
    expected = every[cdist(every * cell, points).min(axis=1) <= reach]
    assert nodes_within_reach(np.array(points, float), cell, reach).tolist() == expected.tolist()
