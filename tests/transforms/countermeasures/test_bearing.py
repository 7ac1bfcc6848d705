"""By hand, on the model ground of Urayasu City's grid-wall design report (2015), with water at 1 m."""

import numpy as np
import pytest
from pytest import approx

from transforms.countermeasures.bearing import check_bearing, compacted, local_shear_kpa, punching_kpa
from transforms.countermeasures.profile import Profile
from transforms.countermeasures.safety import Safety, corrected_n, judge_stresses
from transforms.settings.design import Base, Compaction, House, Layer

HOUSE = House(width_m=8, length_m=10, footing_depth_m=0.3, pressure_kpa=10)
SAND = {"unit_weight_kn_m3": 17.64, "vs_m_s": 140}
LAYERS = [
    Layer(bottom_m=2, n_value=6, fines_pct=18, friction_deg=31, **SAND),
    Layer(bottom_m=8, n_value=4, fines_pct=22, friction_deg=30, **SAND),
]
GROUND = Profile.of(LAYERS, Base(unit_weight_kn_m3=19.6, vs_m_s=388), 1).cut_at()


def checked(fl, h1_m):
    return check_bearing(GROUND, Safety(*[np.array(fl)] * 4, np.nanmin(fl), h1_m, 0), HOUSE)


def test_both_checks_by_hand():
    """H = 1.7 m, of which 1 m has FL = 1.1, so ru = 0.51316 / 1.7 = 0.30186. σ'v is 5.292 at 0.3 m and 25.48 at 2 m.

    γ = 20.188 / 1.7 = 11.875 and γ' = 8.2906. At 31°, Nγ = 19.3 and Nq = 21.075; β = 0.34.
    qa = 2/3 (0.34 · 8.2906 · 1.7 / 8 · 8 · 19.3 + 5.292 · 21.075) = 2/3 (92.485 + 111.529) = 136.01
    Ra = 2/3 · 0.25 · 8.2906 · 2.89 · 0.60086 · 36 = 86.38 kN, over 80 m²
    """
    check = checked([np.nan, 1.1, 0.6], 2)
    names = ("crust_m", "ru", "crust_weight_kn_m3", "local_shear_kpa", "punching_kpa")
    assert [check[name] for name in names] == approx([1.7, 0.30186, 11.875, 136.01, 1.0797], rel=2e-4)


def test_they_fall_to_their_limits_as_ru_goes_to_1():
    """Left are cohesion and surcharge: 2/3 (1.16 · 13 · 5.1 + 5.292 · 1) for clay, 2/3 · 111.529 for the sand."""
    assert local_shear_kpa(HOUSE, 1.7, 0, 5.292, 0, 13) == approx(54.80, rel=1e-4)
    assert punching_kpa(HOUSE, 1.7, 0, 31) == 0
    no_crust = checked([0.5, 0.5, 0.5], 0)
    assert [no_crust[name] for name in ("ru", "local_shear_kpa", "punching_kpa")] == approx([1, 74.353, 0], rel=1e-4)


def test_fl_h1_and_dcy_from_stresses():
    """At 5 m: σ'v = 49, Na = 4 √2 + 8.2 = 13.857, R = 0.15606; 12.25 kPa at M9 is L = 0.2, and γcy = 2^0.536."""
    safety = judge_stresses(GROUND, np.array([1, 1, 12.25]), 9, 81.3)
    assert [safety.min_fl, safety.h1_m, safety.dcy_cm] == approx([0.7803, 2, 6 * 2**0.5358], rel=3e-4)
    assert np.isnan(safety.fl[0])


@pytest.mark.parametrize(("n_value", "na"), [(15, 15 * 2**0.5 + 8.2), (2, 13.857)])
def test_compaction_never_loosens_and_judges_nothing_new(n_value, na):
    after = corrected_n(compacted(GROUND, [Compaction(bottom_m=8, n_value=n_value)]))
    assert after[[0, 2]] == approx([np.nan, na], rel=1e-4, nan_ok=True)
