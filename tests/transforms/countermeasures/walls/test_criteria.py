import numpy as np
import pandas as pd
import pytest

from transforms.countermeasures.response.profile import Profile
from transforms.countermeasures.response.safety import Safety
from transforms.countermeasures.walls import criteria
from transforms.settings.design import Base, GridWall, Layer

WALL = GridWall(widths_m=(10, 14), length_m=12, top_m=1.5, thickness_m=0.8)


@pytest.mark.parametrize(
    ("level", "min_fl", "h1_m", "dcy_cm", "criterion"),
    [
        ("1", 1.01, 20, 0, "fl"),
        ("1", 1.0, 8, 1, None),
        ("target", 1.01, 20, 0, "fl"),
        ("target", 0.9, 5, 5, "dcy_h1"),
        ("target", 0.9, 8, 1, "dcy_h1"),
        ("target", 0.9, 4.9, 1, None),
        ("target", 0.9, 8, 5.1, None),
        ("2", 0.3, 1, 30, "wall_shear"),
    ],
)
def test_criteria(level, min_fl, h1_m, dcy_cm, criterion):
    assert criteria.criterion_met(Safety(*[np.empty(0)] * 4, min_fl, h1_m, dcy_cm), level) == criterion


def test_limits_and_volume_match_a_hand_calculation():
    """Two walls of 24.8 m and three of 11.2 m between them, 0.8 m thick and 6.5 m high."""
    assert [criteria.wall_limit_kpa(WALL, level) for level in ("1", "target", "2")] == [300, 300, 450]
    assert criteria.improved_volume_m3(WALL, 8) == pytest.approx((2 * 24.8 + 3 * 11.2) * 0.8 * 6.5)
    assert criteria.improved_volume_m3(GridWall(widths_m=(3,), length_m=3, thickness_m=1), 2) == (4 * 4 - 2 * 2) * 2


def test_a_cell_reaches_the_aim_only_both_ways_and_under_its_own_motion():
    tried = pd.DataFrame(
        [
            ("a", 1, 1.1, 1),
            ("a", 1, 1, 1.1),
            ("a", 2, 0.9, 0.9),
            ("a", 2, 1.1, 1.1),
            ("b", 2, 0.9, 1.1),
            ("b", 1, 1.1, 0.9),
        ],
        columns=["motion", "cell", "min_fl", "min_fl_across"],
    )
    assert criteria.reaches_fl(tried, tried).tolist() == [False, False, True, True, False, False]


def test_settlement_passes_only_where_it_may():
    cells = pd.DataFrame(
        [
            (None, "2", None, False, None),
            (None, "target", None, False, False),
            (None, "1", "fl", False, True),
            (5, "2", None, True, False),
            (5, "2", "wall_shear", False, True),
            (5, "target", "dcy_h1", False, False),
            (5, "target", "dcy_h1", True, True),
            (5, "target", "fl", True, True),
        ],
        columns=["wall_bottom_m", "level", "criterion", "may_settle", "expected"],
    )
    judged = criteria.with_verdicts(cells, cells["may_settle"])
    assert judged["passes"].equals(cells["expected"].astype("boolean"))
    assert judged["criterion"].dropna().to_dict() == {2: "fl", 4: "wall_shear", 6: "dcy_h1", 7: "fl"}


@pytest.mark.parametrize(
    ("passes", "chosen"), [("1 10 11 11", "0 00 11 00"), ("0 01 10 11", "0 00 00 11"), ("1 00 01 10", "0 00 00 00")]
)
def test_the_shallowest_wall_at_which_all_pass_is_chosen(passes, chosen):
    passes, chosen = ([digit == "1" for digit in digits.replace(" ", "")] for digits in (passes, chosen))
    cells = pd.DataFrame({"wall_bottom_m": [None, 4, 4, 5, 5, 6, 6], "passes": pd.array(passes)})
    assert criteria.is_chosen(cells).tolist() == chosen


def test_the_section_across_a_cell_has_its_sides_exchanged():
    assert criteria.turned(WALL, 14) == GridWall(widths_m=(12,), length_m=14, top_m=1.5, thickness_m=0.8)


def test_liquefied_soil_keeps_a_hundredth_of_g_and_all_its_lame_constant():
    """At ν = 0.3, λ / G = 1.5. With G a hundredth it is 150, which is ν = 150 / 302."""
    layers = [Layer(bottom_m=bottom_m, unit_weight_kn_m3=18, vs_m_s=120, poisson_ratio=0.3) for bottom_m in (2, 5)]
    ground = Profile.of(layers, Base(unit_weight_kn_m3=19, vs_m_s=320), 1)
    after = criteria.liquefied(ground, np.array([False, True]))
    assert after.poisson_ratio == pytest.approx([0.3, 150 / 302])
    for strain_pct in (0.1, 5):
        ratio, damping = after.softened(np.array([0.1, strain_pct]))
        assert [*ratio, *damping] == pytest.approx([0.5, 0.01, 0.11, 0.2])
    assert list(ground.curve) == [None, None]
