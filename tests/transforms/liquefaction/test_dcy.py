"""Dcy, land ranks, the critical PGA and the statistics of strata."""

import numpy as np
import pytest
from pytest import approx

from tests.judged_logs import AIJ, described, judged, log, values
from tests.transforms.liquefaction.methods.test_worked_examples import BY_HAND
from transforms.liquefaction.dcy import cyclic_strain_pct, dcy_grade
from transforms.liquefaction.land_rank import land_rank
from transforms.liquefaction.stratum_statistics import collect_stratum_values, describe_strata
from transforms.settings.ground import GroundSettings

# Example 1 of AIJ 2019, as typed into a public program: N, Fc and unit weight of each metre. Water is at 2 m.
EXAMPLE = [
    *((8, 25, 17), (3, 31, 17), (2, 8, 18), (2, 5, 18), (12, 4, 18), (10, 3, 18), (15, 5, 18), (10, 22, 18)),
    *((15, 15, 18), (22, 7, 18), (23, 5, 18), (2, 95, 15), (2, 93, 15), (3, 92, 15), (3, 88, 15), (16, 63, 15)),
    *((42, 3, 20), (45, 2, 20), (38, 12, 20), (50, 3, 20)),
]


def test_the_standards_own_example():
    rows = list(enumerate(EXAMPLE, 1))
    boring = log(
        [(z, "粘土" if fines > 50 else "砂", {"unit_weight_kn_m3": weight}) for z, (_, fines, weight) in rows],
        [(z, n) for z, (n, _, _) in rows],
        [(z - 0.5, {"fines_pct": fines}) for z, (_, fines, _) in rows],
        water=2,
    )
    sheet, result = judged(boring, method="aij2019", pga_gal=200, magnitude=7.5)
    strained = sheet.dropna(subset="cyclic_strain_pct")
    assert values(strained["depth_m"]) == [3, 4, 5, 6, 7]
    assert values(np.log2(strained["cyclic_strain_pct"] / [4, 8, 1, 2, 0.5])) == approx([0] * 5, abs=0.75)  # by eye
    assert result["dcy_cm"] == approx(15.5, rel=0.05)
    assert values(result[["dcy_grade", "land_rank"]]) == ["medium", "C"]


def test_strain_between_and_beyond_the_curves():
    na, stress_ratio = np.array([[12, 0.2], [14, 0.2], [1, 0.2], [40, 0.2], [18, 0.9], [0, 0.01], [1, 0.05]]).T
    assert cyclic_strain_pct(na, stress_ratio) == approx([2, 2**0.5, 8, 0.5, 2**0.5, 8, 0.5])


def test_grades_and_ranks_at_their_limits():
    grades = dcy_grade(np.array([0, 5, 5.1, 10, 20, 40, 40.1, np.nan]))
    assert values(grades) == ["none", "slight", "small", "small", "medium", "large", "severe", None]
    h1_m, index = np.array([[3, 4.9], [3, 5], [5, 4.9], [5, 5], [5.1, 50]]).T
    assert values(land_rank(h1_m, index, np.ones(5, bool))) == ["B3", "C", "B1", "B2", "A"]


@pytest.mark.parametrize(
    ("boring", "rank"),
    [
        (log([(4, "粘土")], [(2, 3)]), None),  # H1 is only the log's length
        (log([(6, "粘土")], [(2, 3)]), "A"),
        (log([(1.6, "砂"), (20, "粘土"), (21, "砂")], [(5, 3)]), "untested"),
        (log([(1.5, "砂"), (8, "粘土"), (20, "砂")], [(15, 50)]), "A"),  # just 0.5 m untested
        (log([(4.6, "粘土"), (7, "砂"), (20, "砂礫")], [(15, 50)]), "A"),  # only 0.4 m of it lies above 5 m
        (log([(1.6, "砂"), (8, "粘土"), (20, "砂")], [(15, 50)]), None),
    ],
)
def test_no_rank_rests_on_an_unknown_crust(boring, rank):
    result = judged(boring)[1]
    assert values(result[["land_rank", "dcy_cm"]]) == [None if rank == "untested" else rank, None]


def test_critical_pga_by_hand():
    """FL is 0.5318, 0.5193 and 0.5170 at 300 gal, with weights 11.505, 13.345 and 10.7, which sum to 35.55.

    Σ weight · FL · 300 = 5574.1, and PL = 35.55 - 5574.1 / PGA once all three liquefy.
    """
    result = judged(BY_HAND)[1]
    names = ["critical_pga_gal", "critical_pga_pl5_gal", "critical_pga_pl15_gal"]
    assert values(result[names]) == approx([155.1, 5574.1 / 30.55, 5574.1 / 20.55], rel=3e-4)
    thin = judged(log([(3, "粘土"), (4, "砂"), (20, "粘土")], [(3.5, 5)]))[1]  # its one slice weighs 8.25
    assert values(thin[names])[2] is None
    assert values(judged(log([(20, "粘土")], [(3, 5)]))[1][names]) == [None] * 3


@pytest.mark.parametrize("method", [{"motion_type": "II"}, AIJ, {"method": "bi2014", "magnitude": 7}])
def test_judging_at_the_critical_pga_gives_its_threshold(method):
    boring = log([(20, "砂")], [(z + 0.3, n) for z, n in enumerate([2, 30, 4, 9, 300, 12, 7, 22, 15, 40], 1)])
    result = judged(boring, **method)[1]
    assert judged(boring, pga_gal=result["critical_pga_gal"], **method)[1]["min_fl"] == approx(1)
    for pl in (5, 15):
        assert judged(boring, pga_gal=result[f"critical_pga_pl{pl}_gal"], **method)[1]["pl"] == approx(pl)


def statistics(*logs):
    tables = described(*logs)
    del tables["findings"]
    return describe_strata(**collect_stratum_values(**tables, ground_settings=GroundSettings()))["stratum_statistics"]


def test_statistics_keep_measured_and_assumed_values_apart():
    """Eleven samples of 10% and one of 70%: mean 15, sd √(3300 / 11) = 17.32, so 70 lies 3.2 sd out."""
    samples = [(0.2 * step, {"fines_pct": 70 if step == 12 else 10}) for step in range(1, 13)]
    layers = [(4.9, "中砂", {"stratum": "Fs", "unit_weight_kn_m3": 20}), (9, "細砂", {"stratum": "As"}), (12, "砂")]
    near = log(layers, [(4.9, 8), (6, 10), (10, 5)], samples, water=30, name="A", district="D")
    table = statistics(near, log(layers, [(4.9, 4)], water=30, name="B", district="D"), log(layers, name="C"))
    rows = table[table["district"] == "D"].set_index(["stratum", "quantity"])
    figures = ["basis", "n", "mean", "sd", "min", "median", "max", "mean_3sigma"]
    assert values(rows.loc[("Fs", "fines_pct"), figures]) == [
        "measured",
        12,
        15,
        approx(17.32, abs=0.01),
        10,
        10,
        70,
        10,
    ]
    assert values(rows.loc[("Fs", "n1"), ["n", "mean"]]) == [2, approx(6)]  # σ'v is 98 kPa, so N1 = N
    assert values(rows.loc[("Fs", "na"), ["basis", "n", "mean"]]) == ["measured", 1, approx(8 + 11)]
    assert values(rows.loc[("As", "fines_pct"), figures]) == ["assumed", 1, 30, None, 30, 30, 30, 30]
    assert sorted(table.loc[table["district"].isna(), "mean"]) == [19.5, 20]  # C has no tests, only unit weights
    assert statistics().empty
