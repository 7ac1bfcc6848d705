import numpy as np
import pytest

from transforms.geo.lattice import search_tree
from transforms.hazard.neighbourhoods import groups_alike, in_blocks, nearest_spots


@pytest.mark.parametrize("spots", [24, 25, 400, 30_000])
@pytest.mark.parametrize("step_m", [1e-6, 250])  # the second makes ties
def test_the_neighbours_are_the_tree_s_and_every_target_is_grouped_with_its_like(spots, step_m):
    rng = np.random.default_rng(spots)
    spots_m, targets_m = (4e6 + (rng.normal(0, 3000, (count, 2)) / step_m).round() * step_m for count in (spots, 3000))
    targets_m[-200:] = targets_m[-1]
    order, tree = in_blocks(targets_m), search_tree(spots_m)
    assert sorted(order) == list(range(3000))
    near = nearest_spots(tree, targets_m[order], 24)
    assert np.array_equal(near, np.sort(tree.query(targets_m[order], 24)[1]))
    groups = list(groups_alike(near))
    assert all((near[group] == near[group[0]]).all() for group in groups)
    assert set(np.concatenate(groups, axis=None)) == set(range(3000))
    assert sum(group.shape[1] for group in groups) < len(np.unique(near, axis=0)) + 3000 / 32
