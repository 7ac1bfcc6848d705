"""Every branch of every formula, just inside its limits, by hand."""

import numpy as np
import pytest
from pytest import approx

from transforms.liquefaction.dcy import cyclic_strain_pct
from transforms.liquefaction.methods import aij2001, bi2014, jra2012, jra2017, tokyo2012
from transforms.liquefaction.methods.method import Soil
from transforms.liquefaction.methods.registry import METHODS
from transforms.settings.scenario import Judgement


def terms_of(method, n_value, fines_pct, effective_stress_kpa, d50_mm=0.2, magnitude=7.5):
    soil = Soil(*np.array([[5.0], [n_value], [fines_pct], [d50_mm], [effective_stress_kpa]]))
    return METHODS[method].terms(soil, Judgement(method=method, magnitude=magnitude))


def test_the_fines_corrections_beside_their_limits():
    c1, c2 = jra2012.grading_factors(np.array([9.5, 10.5, 59.5, 60.5]), np.full(4, 0.2))
    assert c1 == approx([1, 1.01, 1.99, 2.025])
    assert c2 == approx(np.array([0, 0.5, 49.5, 50.5]) / 18)
    assert jra2017.fines_factor(np.array([9.5, 10.5, 39.5, 40.5])) == approx([1, 30.5 / 30, 59.5 / 30, 24.5 / 12])
    assert tokyo2012.fines_increment(np.array([7.5, 8, 8.5, 40.5])) == approx([0, 0.7563, 1.3031, 15.27], abs=1e-4)
    assert aij2001.fines_increment(np.array([4.5, 5.5, 19.5, 20.5, 49.5])) == approx([0, 0.6, 7.9, 8.05, 10.95])


def test_jras_strength_on_both_sides_of_na_14():
    """0.0882 √(13.6 / 1.7) = 0.249467; 0.0882 √(30 / 1.7) + 1.6e-6 · 16^4.5 = 0.370514 + 0.419430."""
    assert jra2012.triaxial_strength(np.array([13.6, 30])) == approx([0.249467, 0.789944], abs=1e-6)
    # 0.0882 √(13.66 / 1.7) and 0.0882 √(14.45 / 1.7)
    assert jra2017.triaxial_strength(np.array([13.6, 14.45])) == approx([0.250017, 0.257145], abs=1e-6)


def test_cw_at_its_limits():
    inland = Judgement(method="jra2012", motion_type="II")
    assert jra2012.motion_factor(np.array([0.099, 0.101, 0.399]), inland) == approx([1, 1.0033, 1.9867])


def test_clean_sand_with_no_blows_has_an_na_of_0():
    assert terms_of("jra2017", 0, 5, 100)["na"] == 0


def test_bi2014_in_full():
    """Fc = 5 gives Δ = exp(1.63 + 1.93613 - 9.82024) = 0.0019225, and Fc = 35 exp(1.63 + 0.27706 - 0.20110)."""
    assert bi2014.fines_increment(np.array([5, 35.0])) == approx([0.0019225, 5.5067], rel=1e-4)
    terms = terms_of("bi2014", 10, 35, 200, magnitude=6)
    assert terms["resistance_ratio"] == approx(terms["rl"] * terms["msf"] * terms["k_sigma"])


def test_bi2014_holds_dense_sand_to_its_caps():
    """At n = 46: CRR = exp(3.26241 + 0.13328 - 7.40524 + 10.75714 - 2.8), and m = 0.784 - 0.0768 √46 = 0.26312.

    MSF at M6 is 1 + 1.2 (1.92784 - 1.325). Cσ = 1 / (18.9 - 2.55 √37) = 0.29508, and ln 2 = 0.69315.
    """
    terms = terms_of("bi2014", 100, 0, 202.6, magnitude=6)
    found = [terms[name][0] for name in ("n1", "rl", "msf", "k_sigma")]
    assert found == approx([120 * 0.5**0.26312, 51.81, 1.72341, 0.79547], rel=1e-4)


@pytest.mark.parametrize("stress_kpa", [40, 70, 200, 400])
def test_bi2014s_n1_solves_its_equation_at_every_depth(stress_kpa):
    n60, delta_n = np.array([8.0, 20, 30]), np.array([5.0, 2, 4])
    n1 = bi2014.normalised_n(n60, delta_n, np.full(3, stress_kpa))
    exponent = 0.784 - 0.0768 * np.sqrt(n1 + delta_n)
    assert n1 == approx(np.minimum(1.7, (101.3 / stress_kpa) ** exponent) * n60, abs=1e-7)


# The AIJ chart as a public program reads it: L, then Na at strains of 0.5, 1, 2, 4 and 8%.
CHART = [
    (0.10, 7.6, 7.5, 7, 5, 3.5),
    (0.15, 13, 12, 10, 7.2, 5),
    (0.20, 17.5, 16, 12, 8, 5),
    (0.25, 21, 17.5, 13.5, 8, 5),
    (0.30, 22.5, 18.5, 14.5, 8, 5),
    (0.35, 23.5, 20, 15, 8, 5),
    (0.40, 24.5, 20.5, 15, 8, 5),
    (0.45, 25, 21, 15, 8, 5),
    (0.50, 25.5, 21, 15, 8, 5),
]


def test_strain_halfway_between_the_charts_curves():
    """The curves meet at Na = 0 and L = 0.05, so at L = 0.075 each has half the Na of the first row."""
    for stress_ratio, *curves in [(0.075, *np.divide(CHART[0][1:], 2)), *CHART]:
        halfway = np.convolve(curves, [0.5, 0.5], "valid")
        assert cyclic_strain_pct(halfway, np.full(4, stress_ratio)) == approx(np.array([0.5, 1, 2, 4]) * 2**0.5)
