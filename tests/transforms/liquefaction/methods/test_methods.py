"""Every method: against other programs and by hand, and what must hold for any log."""

from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from liquepy.trigger import boulanger_and_idriss_2014 as liquepy
from pytest import approx

from tests.judged_logs import judged, judged_tables, log, values
from tests.transforms.liquefaction.methods.test_worked_examples import BY_HAND, PROFILE
from transforms.liquefaction.methods import bi2014, jra2017, tokyo2012
from transforms.liquefaction.methods.method import Soil
from transforms.liquefaction.methods.registry import METHODS
from transforms.settings.scenario import Judgement, Scenario

# The same program and ground as PROFILE, by the 2017 edition: Na, RL, FL, PL so far.
PROFILE_2017 = [
    (106.438, 1123.8723, 3, 0),
    (35.416, 1.9602, 3, 0),
    (33.994, 1.5377, 2.55, 0),
    (23.598, 0.3707, 0.6289, 3.541),
    (18.865, 0.2958, 0.5149, 7.625),
    (26.726, 0.4994, 0.8897, 8.43),
    (29.628, 0.7455, 1.3632, 8.43),
    (33.405, 1.3903, 2.6076, 8.43),
    (19.628, 0.3035, 0.5848, 10.057),
]


def test_jra2017_down_a_profile(monkeypatch):
    monkeypatch.setattr("transforms.ground.stresses.WATER_KN_M3", 9.81)  # as that program has it
    boring = log(
        [(row[0], row[2], {"unit_weight_kn_m3": row[5]}) for row in PROFILE],
        [(row[1], row[3] / 1.2) for row in PROFILE],
        [(row[1], {"fines_pct": row[4]}) for row in PROFILE],
        water=0,
    )
    sheet = judged(boring, method="jra2017", pga_gal=0.32 * 980)[0].dropna(subset="fl")
    sheet = sheet.assign(fl=sheet["fl"].clip(upper=3), pl=sheet["pl_increment"].cumsum())
    assert sheet[["na", "rl", "fl", "pl"]].to_numpy() == approx(np.array(PROFILE_2017), rel=3e-4)


@pytest.mark.parametrize(
    ("method", "na", "resistance"),
    [
        ("jra2017", 8.1605, 0.20335),  # cFC = 1; 0.0882 √((0.85·8.1605 + 2.1) / 1.7)
        ("tokyo2012", 10.9295, 0.22364),  # ΔN = 20.769 - 18; 0.0882 √(10.9295 / 1.7)
        ("aij2019", 14.5548, 0.16121),  # 5 √(100 / 34.16) + 6; 0.2565 (0.61041 + 0.01809)
        # N60 = 6; Δ = exp(1.63 + 0.96903 - 2.45998) = 1.1492; CN = 1.7; CRR = 0.12768; Kσ = 1.1; MSF = 1.0
        ("bi2014", 11.3492, 0.14045),
    ],
)
def test_one_depth_by_hand(method, na, resistance):
    """At 2.3 m, N = 5, Fc = 10 and σ'v = 34.16."""
    row = judged(BY_HAND, method=method, magnitude=7.5)[0].iloc[1]
    assert [row["na"], row["resistance_ratio"]] == approx([na, resistance], rel=3e-4)


def test_each_branch_of_the_fines_corrections():
    fines = np.array([0, 7.9, 10, 25, 39.9, 40, 100])
    assert jra2017.fines_factor(fines) == approx([1, 1, 1, 1.5, 59.9 / 30, 2, 7])
    assert tokyo2012.fines_increment(fines) == approx([0, 0, 2.769, 11.034, 15.251, 15.27, 15.27], abs=1e-3)


@pytest.mark.parametrize("method", ["jra2017", "tokyo2012"])
def test_gravel_keeps_its_own_correction(method):
    row = judged(log([(6, "砂礫")], [(4, 10)], [(4, {"d50_mm": 10, "fines_pct": 30})]), method=method)[0].iloc[0]
    assert row["na"] == approx(row["n1"] * (1 - 0.36 * 0.69897))


@pytest.mark.parametrize("magnitude", [5.5, 6.9, 9.0])
def test_bi2014_agrees_with_liquepy(magnitude):
    na, depth_m, stress_kpa = np.linspace(0, 37, 60), np.linspace(0.5, 20, 60), np.linspace(300, 5, 60)
    assert bi2014.reference_resistance(na) == approx(liquepy.calc_crr_m7p5_from_n1_60cs(na))
    assert bi2014.stress_reduction(depth_m, magnitude) == approx(liquepy.calc_rd(depth_m, magnitude))
    for stress in (stress_kpa, stress_kpa[::-1]):
        assert bi2014.overburden_factor(na, stress) == approx(liquepy.calc_k_sigma_w_n1_60cs(stress, na, pa=101.3))
    # liquepy's MSF takes a cone resistance: this is the one with the same MSFmax.
    assert bi2014.magnitude_factor(na, magnitude) == approx(liquepy.calc_msf(magnitude, 180 * (na / 31.5) ** (2 / 3)))
    sheet = judged(BY_HAND, method="bi2014", magnitude=magnitude)[0].dropna(subset="fl")
    rd = liquepy.calc_rd(sheet["depth_m"], magnitude)
    csr = liquepy.calc_csr(sheet["effective_stress_kpa"], sheet["total_stress_kpa"], 300 / 980, rd)
    assert values(sheet["stress_ratio"]) == approx(values(csr))


def test_bi2014_iterates_to_its_own_equation():
    """N60 = 24 in clean sand at 200 kPa: n = 17.50 gives m = 0.4627 and (101.3 / 200)^m = 0.7300, so 17.52."""
    assert bi2014.normalised_n(np.array([24.0]), np.zeros(1), np.array([200.0])) == approx([17.52], abs=0.005)


@pytest.mark.parametrize("method", METHODS)
@given(
    st.floats(0, 100), st.floats(0.001, 450), st.floats(5, 9.5), st.sampled_from([np.nan, 0.1, 2, 10]), st.booleans()
)
def test_resistance_is_finite_and_never_falls_as_n_rises(method, fines, stress, magnitude, d50, inland):
    n = np.append(np.linspace(0, 60, 601), 300)
    soil = Soil(*(np.broadcast_to(value, n.shape) for value in (10.0, n, fines, d50, stress)))
    judgement = Judgement(method=method, pga_gal=200, magnitude=magnitude, motion_type="II" if inland else "I")
    resistance = METHODS[method].terms(soil, judgement)["resistance_ratio"]
    assert np.isfinite(resistance).all()
    assert resistance[0] >= 0
    assert (np.diff(resistance) >= -1e-9).all()


@settings(max_examples=1)
@given(st.integers(0, 1000))
def test_pl_rises_with_pga_within_its_range_in_any_order_of_borings(seed):
    random = np.random.default_rng(seed)
    logs = [
        log(
            [
                (bottom, random.choice(["砂", "シルト", "粘土", "砂礫"]))
                for bottom in np.cumsum(random.uniform(1, 6, 5))
            ],
            [(depth + 0.3, random.choice([0, 2, 5, 9, 15, 30, 300])) for depth in range(1, 20)],
            water=random.uniform(0, 4),
            name=f"B{number}",
        )
        for number in range(30)
    ]
    scenarios = tuple(
        Scenario(name=f"{method} {pga}", method=method, pga_gal=pga, magnitude=8)
        for method in METHODS
        for pga in (100, 250, 3000)
    )
    results = judged_tables(*logs, scenarios=scenarios)["liquefaction_borings"]
    pl = results["pl"].fillna(0).to_numpy().reshape(len(METHODS), 3, -1)
    assert (np.diff(pl, axis=1) >= 0).all()
    assert 0 <= pl.min() < pl.max() <= 100
    with patch("transforms.liquefaction.in_parts.LOGS_AT_A_TIME", 16):
        reversed_and_in_parts = judged_tables(*logs[::-1], scenarios=scenarios)["liquefaction_borings"]
    pd.testing.assert_frame_equal(results, reversed_and_in_parts)
