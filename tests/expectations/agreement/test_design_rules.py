import pytest

from tests.expectations.agreement.audits import failed

CELL = {"design": "d", "level": "target", "wall_bottom_m": 8, "converged": True, "passes": True, "chosen": True}
CELL |= {"criterion": "fl", "min_fl": 1.01, "min_fl_across": 1.01, "dcy_cm": 5, "h1_m": 5}
CELL |= {"wall_stress_kpa": 300, "wall_limit_kpa": 300}


@pytest.mark.parametrize(
    ("changes", "is_right"),
    [
        *(({}, True), ({"min_fl": 1}, False), ({"min_fl_across": 1}, False), ({"converged": False}, False)),
        *(({"min_fl": 0.9}, False), ({"min_fl_across": 0.9}, False), ({"level": "2", "min_fl": 0.9}, False)),
        *(({"wall_stress_kpa": 301}, False), ({"wall_stress_kpa": 200}, True), ({"criterion": None}, False)),
        ({"wall_bottom_m": None, "wall_stress_kpa": None, "chosen": False}, True),
        ({"criterion": "dcy_h1", "min_fl": 0.9}, True),
        ({"wall_bottom_m": None, "chosen": False}, True),
        ({"criterion": "dcy_h1", "dcy_cm": 1, "h1_m": 9}, True),
        *(
            ({"criterion": "dcy_h1"} | one, False)
            for one in ({"dcy_cm": 5.1}, {"h1_m": 4.9}, {"level": "1"}, {"level": "2"})
        ),
        *(({"criterion": "wall_shear", "level": level}, level == "2") for level in ("1", "2", "target")),
        *(({"passes": False}, False), ({"passes": False, "chosen": False, "min_fl": 0.9}, True)),
        *(({"passes": None, "chosen": False}, True), ({"passes": False, "chosen": False}, True)),
    ],
)
def test_a_cells_verdict(changes, is_right):
    assert (not failed("grid_wall_cells_of_cells", grid_wall_cells=[CELL | changes])) == is_right


def test_a_lots_depth_and_a_blocks_volume():
    lot = {"design": "d", "lot": 1, "wall_bottom_m": 8, "criterion": "fl", "passes": True}
    x, y = (CELL | {"lot": 1, "tried_bottom_m": 8, "direction": way} for way in "xy")
    assert not failed("block_lots_of_lots", block_lots=[lot], block_checks=[x, y])
    for checks in ([x], [x, y | {"min_fl": 1}], [x, y | {"wall_stress_kpa": 301}]):
        assert failed("block_lots_of_lots", block_lots=[lot], block_checks=checks) == {"the_depth_passes_both_ways"}
    fails = [lot | {"passes": False}]
    assert failed("block_lots_of_lots", block_lots=fails, block_checks=[x, y]) == {"only_a_pass_has_a_depth"}
    block = {"design": "d", "improved_volume_m3": 10, "passes": True}
    assert not failed("blocks_of_blocks", blocks=[block], block_lots=[lot], block_walls=[block])
    assert len(failed("blocks_of_blocks", blocks=[block], block_lots=fails, block_walls=[block, block])) == 3


@pytest.mark.parametrize(
    ("changes", "passes"),
    [
        *(({}, True), ({"punching_kpa": 9}, False), ({"local_shear_kpa": 9}, False), ({"converged": False}, False)),
        ({"min_fl": 1.1, "punching_kpa": None}, True),
        ({"min_fl": 0.5}, True),
        ({"punching_kpa": None}, None),
        ({"min_fl": 1.1}, None),
    ],
)
def test_a_houses_verdict(changes, passes):
    house = {
        "design": "d",
        "converged": True,
        "min_fl": 1,
        "local_shear_kpa": 50,
        "punching_kpa": 10,
        "pressure_kpa": 10,
    }
    verdicts = [
        one
        for one in (True, False)
        if not failed("bearing_checks_of_houses", bearing_checks=[house | changes | {"passes": one}])
    ]
    assert verdicts == [passes] * (passes is not None)
