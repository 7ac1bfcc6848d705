"""By hand. `GROUND` is the model ground of Urayasu City's grid-wall design report (2015), with water at 1 m."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from transforms.countermeasures.bearing import bears, check_bearing, compacted, layer_under
from transforms.countermeasures.response.profile import Profile
from transforms.countermeasures.response.safety import Safety, corrected_n, judge_stresses
from transforms.settings.design import Base, Compaction, House, Layer

BASE = Base(unit_weight_kn_m3=19.6, vs_m_s=388)
HOUSE = House(width_m=8, length_m=10, footing_depth_m=0.3, pressure_kpa=10)
SAND = {"unit_weight_kn_m3": 17.64, "vs_m_s": 140}
LAYERS = [
    Layer(bottom_m=2, n_value=6, fines_pct=18, friction_deg=31, **SAND),
    Layer(bottom_m=8, n_value=4, fines_pct=22, friction_deg=30, **SAND),
]
GROUND = Profile.of(LAYERS, BASE, 1).cut_at()
NOT_JUDGED = np.nan


def checked(ground, fl, house=HOUSE):
    fl = np.array(fl, float)
    h1_m = ground.top_m[fl <= 1].min(initial=20)
    return check_bearing(ground, Safety(fl, fl, fl, fl, np.fmin.reduce(fl), h1_m, 0), house)


def stacked(*layers, house=HOUSE):
    """Of (bottom, φ, c, FL). All is under water, where it weighs 10 kN/m³, so σ'v is ten times the depth."""
    soil = {"unit_weight_kn_m3": 19.8, "vs_m_s": 140}
    ground = [Layer(bottom_m=bottom_m, friction_deg=phi, cohesion_kpa=c, **soil) for bottom_m, phi, c, _ in layers]
    return checked(Profile.of(ground, BASE, 0), [fl for *_, fl in layers], house)


def figures(check, names):
    return [check[name] for name in names.split()]


def test_both_checks_by_hand():
    """H = 1.7 m, of which 1 m has FL = 1.1, so ru = 0.51316 / 1.7 = 0.30186. σ'v is 5.292 at 0.3 m and 25.48 at 2 m.

    γ = 20.188 / 1.7 = 11.875 and γ' = 8.2906. The lower sand is the weaker: at 30°, Nγ = 16.6 and Nq = 18.95.
    qa = 2/3 (0.34 · 8.2906 · 1.7 / 8 · 8 · 16.6 + 5.292 · 18.95) = 2/3 (79.547 + 100.283) = 119.89
    From the footing, σ' is 6.174 amid the 0.7 m above water, and 16.268 amid the 1 m below.
    Ra = 2/3 · 36 · 0.5 · 0.69814 · 20.590 · 0.60086 = 103.65 kN, over 80 m²
    """
    check = checked(GROUND, [NOT_JUDGED, 1.1, 0.6])
    assert figures(check, "crust_m ru crust_weight_kn_m3") == approx([1.7, 0.30186, 11.875], rel=2e-4)
    assert figures(check, "local_shear_kpa punching_kpa") == approx([119.89, 1.2956], rel=2e-4)
    assert figures(check, "weakest_top_m friction_deg min_fl no_strength_m") == [2, 30, 0.6, 0]


def test_one_sand_punches_as_in_futakis_formula():
    """2/3 · ½ · 0.5 · 10 · 4² · tan 30° · 36 / 80, however the sand is divided."""
    for cuts_m in ([4.3], [0.2, 1, 4.3]):
        crust = [(bottom_m, 30, 0, NOT_JUDGED) for bottom_m in cuts_m]
        assert stacked(*crust, (9, 30, 0, 0.5))["punching_kpa"] == approx(6.9282, rel=1e-4)


def test_with_no_crust_only_the_surcharge_is_left():
    """2/3 · 5.292 · 18.95"""
    check = checked(GROUND, [0.5, 0.5, 0.5])
    assert figures(check, "crust_m ru crust_weight_kn_m3 punching_kpa") == [0, 1, 0, 0]
    assert check["local_shear_kpa"] == approx(66.856, rel=1e-4)
    assert not bears(check)


def test_a_skin_of_sand_does_not_speak_for_the_peat_below():
    """Ra = 0.3 (0.5 · 1 · tan 36° · 0.2 + 3 · 6) and, in the peat, qa = 2/3 (1.16 · 3 · 5.1 + 3)."""
    check = stacked((0.5, 36, 0, NOT_JUDGED), (6.5, 0, 3, NOT_JUDGED), (12, 30, 0, 0.5))
    assert figures(check, "punching_kpa local_shear_kpa") == approx([5.4218, 13.832], rel=1e-4)
    assert figures(check, "weakest_top_m friction_deg cohesion_kpa") == [0.5, 0, 3]
    assert not bears(check)


@pytest.mark.parametrize("friction_deg", [0, None])
def test_a_crust_of_clay_resists_by_its_cohesion(friction_deg):
    """Ra = 0.3 · 0.5 · 3, where FL = 1 liquefies, and qa = 2/3 (1.16 · 0.5 · 5.1 + 3); then with fifty times the c."""
    for cohesion_kpa, expected, passes in ((0.5, [0.45, 3.972], False), (25, [22.5, 100.6], True)):
        check = stacked((3.3, friction_deg, cohesion_kpa, NOT_JUDGED), (12, 36, 0, 1))
        assert figures(check, "punching_kpa local_shear_kpa") == approx(expected)
        assert (check["weakest_top_m"], check["no_strength_m"], bears(check)) == (0.3, 0, passes)


def test_where_nothing_liquefies_only_local_shear_counts():
    layers = (9, 0, 2, NOT_JUDGED), (12, None, 0, 1.01)
    check = stacked(*layers)
    assert np.isnan(check["punching_kpa"])
    assert figures(check, "local_shear_kpa no_strength_m") == approx([2 / 3 * (1.16 * 2 * 5.1 + 3), 0])
    verdicts = [bears(check | {"pressure_kpa": check["local_shear_kpa"] + more}) for more in (-1, 0, 0.01)]
    assert verdicts == [True, True, False]


@pytest.mark.parametrize("sides_m", [(8, 10), (10, 8)])
@pytest.mark.parametrize(("peat_top_m", "local_shear_kpa"), [(8.2, 5.944), (8.3, 445.333), (9, 445.333)])
def test_local_shear_reaches_the_shorter_side_below_the_footing(sides_m, peat_top_m, local_shear_kpa):
    """The peat allows 2/3 (1.16 · 5.1 + 3), and the sand 2/3 (0.34 · 10 · 8 · 22 + 3 · 23.2) as H > B."""
    house = HOUSE.model_copy(update=dict(zip(("width_m", "length_m"), sides_m, strict=True)))
    check = stacked((peat_top_m, 32, 0, NOT_JUDGED), (12, 0, 1, NOT_JUDGED), (15, 30, 0, 0.5), house=house)
    assert check["local_shear_kpa"] == approx(local_shear_kpa, rel=1e-5)


def test_soil_above_the_footing_is_only_a_surcharge():
    sand = (4.3, 30, 0, NOT_JUDGED), (9, 30, 0, 0.5)
    assert stacked((0.3, 0, 1, NOT_JUDGED), *sand) == approx(stacked(*sand))
    assert stacked((0.1 + 0.2, None, 0, NOT_JUDGED), *sand) == approx(stacked(*sand))


def test_a_layer_with_no_strength_adds_nothing_and_is_counted():
    """Ra = 0.3 · 20 · 2 and qa = 2/3 (1.16 · 20 · 5.1 + 3), both of the clay alone."""
    check = stacked((2.3, 0, 20, NOT_JUDGED), (10.55, None, 0, NOT_JUDGED), (14, None, 0, 0.5))
    assert figures(check, "punching_kpa local_shear_kpa no_strength_m") == approx([12, 80.88, 8.25])
    assert stacked((2.3, 0, 20, NOT_JUDGED), (14, None, 0, 0.5))["no_strength_m"] == 6


@pytest.mark.parametrize(("footing_m", "layer"), [(0, 0), (0.99, 0), (1, 1), (1 - 1e-9, 1), (8, 3)])
def test_a_footing_on_a_boundary_stands_on_the_lower_layer(footing_m, layer):
    assert layer_under(GROUND, HOUSE.model_copy(update={"footing_depth_m": footing_m})) == layer


@pytest.mark.parametrize(
    ("friction_deg", "nc", "ngamma", "nq"),
    [
        *((0, 5.1, 0, 1), (5, 6.5, 0.1, 1.6), (10, 8.3, 0.4, 2.5), (15, 11, 1.1, 3.9), (20, 14.8, 2.9, 6.4)),
        *((25, 20.7, 6.8, 10.7), (28, 25.8, 11.2, 14.7), (32, 35.5, 22, 23.2), (36, 50.6, 44.4, 37.8)),
        *((40, 75.3, 93.7, 64.2), (50, 75.3, 93.7, 64.2), (2.5, 5.8, 0.05, 1.3), (38, 62.95, 69.05, 51)),
    ],
)
def test_the_factors_are_those_of_notification_1113(friction_deg, nc, ngamma, nq):
    check = stacked((12, friction_deg, 7, NOT_JUDGED))
    assert check["local_shear_kpa"] == approx(2 / 3 * (1.16 * 7 * nc + 0.34 * 80 * ngamma + 3 * nq))


LAYER = st.tuples(
    st.floats(0.4, 4), st.floats(0, 45), st.floats(0, 60), st.one_of(st.just(NOT_JUDGED), st.floats(0.8, 2))
)
SHARE = st.floats(0, 1)


@given(st.lists(LAYER, min_size=1, max_size=5), st.integers(0, 4), SHARE, SHARE, SHARE)
def test_a_weaker_layer_never_raises_a_capacity(layers, which, of_friction, of_cohesion, of_margin):
    """It has less friction, less cohesion, and an FL nearer to 1."""
    bottoms_m = np.cumsum([thickness_m for thickness_m, *_ in layers])
    before = [(bottom_m, *rest) for bottom_m, (_, *rest) in zip(bottoms_m, layers, strict=True)]
    after = list(before)
    bottom_m, friction_deg, cohesion_kpa, fl = before[which % len(before)]
    fl = min(fl, 1.001 + (fl - 1.001) * of_margin)
    after[which % len(before)] = bottom_m, friction_deg * of_friction, cohesion_kpa * of_cohesion, fl
    strong, weak = (stacked(*ground, (21, 30, 0, 0.5 if bottoms_m[-1] < 20 else 2)) for ground in (before, after))
    for name in ("local_shear_kpa", "punching_kpa"):
        assert not weak[name] > strong[name] + 1e-9


def test_fl_h1_and_dcy_from_stresses():
    """At 5 m: σ'v = 49, Na = 4 √2 + 8.2 = 13.857, R = 0.15606; 12.25 kPa at M9 is L = 0.2, and γcy = 2^0.536."""
    safety = judge_stresses(GROUND, np.array([1, 1, 12.25]), 9, 81.3)
    assert [safety.min_fl, safety.h1_m, safety.dcy_cm] == approx([0.7803, 2, 6 * 2**0.5358], rel=3e-4)
    assert np.isnan(safety.fl[0])


@pytest.mark.parametrize(("n_value", "na"), [(15, 15 * 2**0.5 + 8.2), (2, 13.857)])
def test_compaction_never_loosens_and_judges_nothing_new(n_value, na):
    after = corrected_n(compacted(GROUND, [Compaction(bottom_m=8, n_value=n_value)]))
    assert after[[0, 2]] == approx([np.nan, na], rel=1e-4, nan_ok=True)


def test_each_step_of_compaction_ends_at_its_bottom():
    """At 1.5 m σ'v = 21.56, and 18% of fines add 7.6. Na given without fines gets no such increment."""
    after = corrected_n(compacted(GROUND, [Compaction(bottom_m=1, n_value=40), Compaction(bottom_m=2, n_value=10)]))
    assert after[1:] == approx([10 * (98 / 21.56) ** 0.5 + 7.6, 13.857], rel=1e-4)
    given_na = Profile.of([Layer(bottom_m=9, na=5, **SAND)], BASE, 1).cut_at()
    assert corrected_n(compacted(given_na, [Compaction(bottom_m=9, n_value=10)]))[1] == approx(10 * 2**0.5)
