"""Settlement, LSN and Ishihara's boundary."""

import numpy as np
import pytest
from liquepy.trigger import calc_lsn, calc_volumetric_strain_zhang_2002
from pytest import approx

from tests.judged_logs import designed, judged, log, values
from transforms.liquefaction.ishihara import boundary_h1_m
from transforms.liquefaction.methods.registry import METHODS
from transforms.liquefaction.settlement import volumetric_strain
from transforms.settings.scenario import Scenario

STRAINS = ["strain_n", "strain_fl", "volumetric_strain"]


def ground(h1_m, h2_m, *, to_m=20, n=2):
    """Loose sand between clays, tested every half metre."""
    tests = [(z, n) for z in np.arange(h1_m + 0.25, h1_m + h2_m, 0.5)]
    return log([(h1_m, "粘土"), (h1_m + h2_m, "砂"), (to_m, "粘土")], tests)


@pytest.mark.parametrize(
    ("n", "safety_factor", "strain", "digits"),
    [
        *((4.817, 0.312, 0.053, 3), (21.817, 0.853, 0.014, 3), (26.977, 1.013, 0.008, 3)),
        *((8.5, 0.7685, 0.0409, 4), (15.489, 0.7019, 0.0281, 4), (23.7979, 1.2234, 0.0051, 4)),
    ],
)
def test_strain_as_two_other_programs_give_it(n, safety_factor, strain, digits):
    assert round(volumetric_strain(np.array(n), np.array(safety_factor)), digits) == strain


def test_strain_at_its_ends():
    """At N = 36, γlim = 1.859 (1.1 - 0.88465)³ = 0.018565 governs, and 1.5 exp(-2.214) = 0.16389."""
    n, safety_factor = np.array([[0, 0.1], [36, 0.1], [60, 0.1], [5, 2], [5, 9], [np.nan, 1], [5, np.nan]]).T
    expected = [0.12, 0.0030427, 0, 0, 0, np.nan, np.nan]
    assert volumetric_strain(n, safety_factor) == approx(expected, rel=1e-3, nan_ok=True)


@pytest.mark.parametrize("method", METHODS)
def test_a_boring_by_hand_under_every_method(method):
    """CN is at its limit of 1.7, and clean sand adds nothing, so N = 1.7 · 1.2 · 2 = 4.08.

    Far below Fα, εv = 0.12 exp(-0.369 √4.08) = 0.056949, over 1.5 m at a depth of 2 m.
    """
    boring = log([(1, "粘土"), (2.5, "砂"), (20, "粘土")], [(2, 2)], [(2, {"fines_pct": 0})])
    sheet, result = judged(boring, method=method, magnitude=7.5)
    assert values(sheet.loc[0, ["strain_n", "volumetric_strain"]]) == approx([4.08, 0.056949], rel=1e-4)
    assert values(result[["settlement_cm", "lsn"]]) == approx([8.5423, 42.712], rel=1e-4)
    assert values(result[["magnitude", "energy_factor"]]) == [7.5, 1.2]


def test_strain_takes_bi2014s_terms_and_scales_with_the_pga():
    boring, shaking = ground(2, 6, n=14), {"magnitude": 7, "energy_factor": 1.1}
    theirs, own = judged(boring, method="bi2014", **shaking)[0], judged(boring, **shaking)[0]
    assert own[STRAINS[:2]].to_numpy() == approx(theirs[["na", "fl"]].to_numpy())
    weaker, result = judged(boring, pga_gal=120, **shaking)
    assert values(weaker["strain_fl"]) == approx(values(own["strain_fl"] * 2.5))
    assert weaker["strain_fl"].min() > 1 and result["settlement_cm"] > 0


def test_a_given_r_counts_only_under_bi2014_whose_r_it_is():
    given, shaking = (0, 20, {"resistance_ratio": 2.0}), {"pga_gal": 300, "magnitude": 7.5}
    assert designed(ground(2, 2), given, method="bi2014", **shaking).boring["settlement_cm"] == 0
    unchanged = designed(ground(2, 2), **shaking).boring["settlement_cm"]
    assert designed(ground(2, 2), given, **shaking).boring["settlement_cm"] == unchanged > 5


def test_unknown_settlement_is_null_and_none_is_zero():
    sheet, result = judged(ground(2, 2))
    assert sheet[STRAINS].isna().all(axis=None) and result[["settlement_cm", "lsn", "energy_factor"]].isna().all()
    untested = judged(log([(20, "砂")]), magnitude=7)[1]
    assert untested[["settlement_cm", "lsn", "ishihara_damage", "no_ishihara_reason"]].isna().all()
    assert values(judged(log([(20, "粘土")], [(3, 5)]), magnitude=7)[1][["settlement_cm", "lsn"]]) == [0, 0]


@pytest.mark.parametrize(
    ("boring", "bounds"),
    [
        (ground(2, 2), [False, False]),
        (ground(2, 2, to_m=5), [True, True]),
        (log([(2, "粘土"), (4, "砂"), (8, "粘土"), (9, "砂"), (20, "粘土")], [(8.5, 60)]), [False, True]),
    ],
)
def test_any_untested_soil_makes_settlement_a_lower_bound(boring, bounds):
    assert values(judged(boring, magnitude=7)[1][["pl_is_lower_bound", "settlement_is_lower_bound"]]) == bounds
    assert values(judged(boring)[1][["settlement_is_lower_bound"]]) == [None]


def test_lsn_agrees_with_liquepy():
    """liquepy takes the strain in percent, and z in the middle of each slice, where these tests lie."""
    depths_m = np.arange(2.25, 12, 0.5)
    boring = log([(2, "粘土"), (12, "砂"), (20, "粘土")], list(zip(depths_m, range(2, 22), strict=True)))
    sheet, result = judged(boring, magnitude=7.5)
    strain_pct, edges_m = np.append(100 * sheet["volumetric_strain"], 0), np.arange(2, 12.1, 0.5)
    assert result["lsn"] == approx(calc_lsn(strain_pct, edges_m))


def test_the_greatest_strain_is_near_liquepys_fit_to_the_same_chart():
    """Zhang's fit takes the cone: both are put at one relative density, by N = 46 Dr² and Tatsuoka's rule.

    From Dr = 75% they part, as only Idriss and Boulanger's limits the shear strain.
    """
    density = np.array([0.4, 0.5, 0.6, 0.7])
    cone, safety_factor = 10 ** ((100 * density + 85) / 76), np.full(4, 0.3)
    theirs = calc_volumetric_strain_zhang_2002(safety_factor, cone)
    assert volumetric_strain(46 * density**2, safety_factor) == approx(theirs, rel=0.15)


def test_a_magnitude_is_never_idle_and_an_energy_factor_only_without_one():
    assert Scenario(method="jra2012", pga_gal=200, magnitude=7, energy_factor=1).idle_settings() == []
    assert Scenario(method="jra2012", pga_gal=200, energy_factor=1).idle_settings() == ["energy_factor"]


def test_the_boundary_on_and_between_the_charts_values():
    h2_m = np.array([1, 2, 3, 4, 5, 6, 7, 15])
    assert values(boundary_h1_m(h2_m, 200)) == [1.1, 2.0, 2.7, 3.0, 3.0, 3.0, 3.0, 3.0]
    assert values(boundary_h1_m(h2_m, 300)) == [1.5, 3.0, 4.5, 5.4, 5.9, 6.1, 6.2, 6.2]
    for pga_gal in (400, 450, 500):
        assert values(boundary_h1_m(h2_m, pga_gal)) == [2.6, 5.3, 7.6, 8.3, 8.7, 9.0, 9.3, 9.3]
    h2_m, pga_gal = np.array([[0, 300], [0.5, 300], [2.5, 250], [3, 199], [3, 501], [np.nan, 300], [3, np.nan]]).T
    assert values(boundary_h1_m(h2_m, pga_gal)) == [0, 0.75, 3.05, None, None, None, None]


UNTESTED_SEAM = log([(2, "粘土"), (3, "砂"), (8, "粘土"), (9, "砂"), (20, "粘土")], [(8.5, 2)])


def under_a_seam(top_m):
    """Half a metre liquefies at 2 m, which alone needs a crust of 0.75 m at 300 gal; and 3 m more from `top_m`."""
    layers = [(2, "粘土"), (2.5, "砂"), (top_m, "粘土"), (top_m + 3, "砂"), (20, "粘土")]
    return log(layers, [(2.25, 2), (top_m + 1.5, 2)])


# 0.5 m at 3.5 m, and 3 m at 6.2 m. If the 0.4 m between them liquefies too, they are one layer of 5.7 m.
UNTESTED_GAP = log(
    [(3.5, "粘土"), (4, "砂"), (4.9, "粘土"), (5.3, "砂"), (6.2, "粘土"), (9.2, "砂"), (20, "粘土")],
    [(3.75, 2), (7.7, 2)],
)


@pytest.mark.parametrize(
    ("boring", "pga_gal", "answer"),
    [
        *((ground(2.9, 2), 300, True), (ground(3, 2), 300, False)),
        *((ground(1.5, 2), 190, "outside_chart"), (ground(2, 2), 190, False)),
        *((ground(5, 2), 600, True), (ground(12, 2), 600, "outside_chart")),
        (ground(2, 2, n=80), 600, False),  # nothing liquefies
        *((ground(2, 2, to_m=5), 300, True), (ground(4, 1, to_m=6), 300, "incomplete_log")),
        (ground(6.5, 1, to_m=8), 300, False),  # no H2 gets through 6.2 m
        *((log([(6, "粘土")], [(3, 5)]), 300, "incomplete_log"), (log([(7, "粘土")], [(3, 5)]), 300, False)),
        *((UNTESTED_SEAM, 300, "incomplete_log"), (UNTESTED_SEAM, 200, False)),
        *((under_a_seam(4.5), 400, "deeper_layer"), (under_a_seam(4.5), 300, False), (under_a_seam(7.6), 400, False)),
        *((UNTESTED_GAP, 300, "incomplete_log"), (UNTESTED_GAP, 200, False)),
    ],
)
def test_no_damage_is_said_only_where_it_is_certain(boring, pga_gal, answer):
    result = judged(boring, pga_gal=pga_gal)[1]
    expected = [None, answer] if isinstance(answer, str) else [answer, None]
    assert values(result[["ishihara_damage", "no_ishihara_reason"]]) == expected


@pytest.mark.parametrize(("stratum", "answer"), [("Fs", [True, None]), ("As", [None, "h2_stratum"]), (None,) * 2])
def test_a_stratum_as_h2_cannot_hide_what_liquefies(stratum, answer):
    boring = log([(2, "粘土"), (5, "砂", {"stratum": stratum}), (20, "粘土")], [(3.5, 2)])
    result = judged(boring, {"h2_stratum": "Fs"})[1]
    assert values(result[["ishihara_damage", "no_ishihara_reason"]]) == (answer or [None, "h2_stratum"])
