import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from transforms.countermeasures.block.plan import walls_of
from transforms.settings.design import Block

TWO_LOTS = Block(x_m=(10, 20), y_m=(12,), top_m=1, thickness_m=1)


def test_a_shared_wall_takes_the_deeper_lot_and_a_crossing_counts_once():
    walls = walls_of(TWO_LOTS, np.array([[5.0, 9]]))
    assert walls.query("direction == 'y'")[["from_x_m", "bottom_m"]].to_numpy().tolist() == [[0, 5], [10, 9], [30, 9]]
    assert walls.query("direction == 'x'")["bottom_m"].tolist() == [5, 9, 5, 9]
    # The deep lot's ring, 8 m high, and three sides of the other, 4 m high.
    assert walls["improved_volume_m3"].sum() == (21 * 13 - 19 * 11) * 8 + (10 * 13 - 9 * 11) * 4


def test_a_lot_with_no_depth_leaves_its_walls_without_one_and_all_without_a_volume():
    walls = walls_of(TWO_LOTS, np.array([[5.0, np.nan]]))
    assert walls["bottom_m"].fillna(0).tolist() == [5, 0, 5, 0, 5, 0, 0]
    assert walls["improved_volume_m3"].isna().all()


@settings(max_examples=20)
@given(st.lists(st.integers(2, 6), min_size=6, max_size=6))
def test_the_volume_is_that_of_the_union_of_the_lots_rings(depths_m):
    block, x_m, y_m = Block(x_m=(10, 7, 13), y_m=(9, 15), top_m=1), (0, 10, 17, 30), (0, 9, 24)
    lots = [shapely.box(x_m[c], y_m[r], x_m[c + 1], y_m[r + 1]) for r in range(2) for c in range(3)]
    rings = np.array([lot.exterior.buffer(0.85 / 2, join_style="mitre") for lot in lots])
    expected_m3 = sum(shapely.union_all(rings[np.array(depths_m) >= metre]).area for metre in range(2, 7))
    walls = walls_of(block, np.reshape(depths_m, (2, 3)).astype(float))
    assert walls["improved_volume_m3"].sum() == pytest.approx(expected_m3)
