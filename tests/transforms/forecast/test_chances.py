"""From a segment's ground to its chances of damage, and to the sums of a route."""

import numpy as np
import pytest
from scipy import stats

from tests.judged_logs import values
from tests.transforms.forecast.made_segments import ORIGIN, segments
from transforms.forecast.stage import forecast_scenario
from transforms.settings.forecast import DamageModel

pytestmark = pytest.mark.filterwarnings("error")

MODEL = DamageModel(
    **ORIGIN,
    **{"rank": "traffic_rank", "segments": 500, "least_pga_gal": 200, "greatest_pga_gal": 300},
    **{"ground_sd": 0, "model_sd": 0, "clustering": 1, "pavement_if_unknown_m": 0.5},
    damage_threshold=3,
    large_threshold=5,
    terms={
        "sqrt_pl": {"coefficient": 0.5, "least": 0, "greatest": 5, "if_unknown": 2},
        "thin_crust_with_pavement": {"coefficient": 5, "least": 0.05, "greatest": 0.5, "if_unknown": 0.2},
        "has_pipe": {"coefficient": 1, "least": 0, "greatest": 1, "if_unknown": 0.5},
    },
)
SETTING = {"pavement_cm": 60, "subgrade_improved_cm": 40, "has_pipe": True}


def forecast(rows, model=None, table="segment_forecast", segment_m=100):
    return forecast_scenario(rows, model, segment_m)[table].iloc[0]


@pytest.mark.parametrize(
    ("settlement_cm", "is_major", "p_damage", "p_large"),
    [
        # Half at a median; at half of one, Φ(ln 0.5 / 0.7) = Φ(-0.99) = 0.161.
        *((15.2, False, 0.5, 0.160), (30.5, False, 0.840, 0.5), (61, False, 0.976, 0.839)),
        *((30.5, True, 0.5, 0.161), (61, True, 0.839, 0.5), (0, False, 0, 0)),
    ],
)
def test_hazus_worked_by_hand(settlement_cm, is_major, p_damage, p_large):
    row = forecast(segments(settlement_cm=settlement_cm, is_major=is_major))
    assert [row["p_damage"], row["p_large"]] == pytest.approx([p_damage, p_large], abs=1e-3)
    assert (row["basis"], row["settlement_cm"]) == ("hazus", settlement_cm)


def test_the_error_of_the_ground_is_carried_through_hazus():
    """Against drawing the settlement at random. With no error the chance would be 0.028."""
    drawn_cm = np.random.default_rng(0).normal(2, 1.5, 200_000).clip(0) ** 2
    drawn = stats.lognorm(0.7, scale=15.2).cdf(drawn_cm)
    row = forecast(segments(settlement_cm=4, settlement_cm_sd=1.5))
    found = row[["p_damage", "p_damage_low", "p_damage_high"]].tolist()
    assert found == pytest.approx([drawn.mean(), *np.quantile(drawn, [0.05, 0.95])], abs=0.005)
    assert row["settlement_cm"] == pytest.approx(drawn_cm.mean(), abs=0.1)


def test_a_model_worked_by_hand():
    """The score is 0.5 × √16 + 5 / (3 + 0.6 + 0.4 + 1) + 1 = 4."""
    row = forecast(segments(**SETTING), MODEL)
    assert values(row[["p_damage", "p_large", "basis"]]) == [0.7311, 0.2689, "learnt"]
    assert values(row[["outside_learnt_range", "assumed_inputs"]]) == [False, None]


def test_the_error_of_the_ground_is_carried_through_a_model():
    drawn = stats.logistic.cdf(np.random.default_rng(0).normal(1, 0.5 * 1.2, 200_000))
    found = forecast(segments(**SETTING, pl_sd=1.2), MODEL)[["p_damage", "p_damage_low", "p_damage_high"]].tolist()
    assert found == pytest.approx([drawn.mean(), *np.quantile(drawn, [0.05, 0.95])], abs=0.003)


def test_an_unknown_input_is_named_and_widens_the_answer():
    row = forecast(segments(), MODEL)
    assert row["assumed_inputs"] == "pavement_cm, has_pipe"
    assert row["p_damage_high"] - row["p_damage_low"] > 0.3


@pytest.mark.parametrize(
    ("change", "segment_m"), [({"pl": 36}, 100), ({"shaking_gal": 500}, 100), ({"shaking_gal": 100}, 100), ({}, 50)]
)
def test_what_was_not_learnt_from_is_flagged(change, segment_m):
    assert forecast(segments(**SETTING, **change), MODEL, "route_forecast", segment_m)["outside_learnt_range_m"] == 100


@pytest.mark.parametrize("model", [None, MODEL], ids=["hazus", "learnt"])
def test_a_route_says_how_much_was_assessed_and_one_with_none_is_unknown(model):
    reasons = [None, "no_shaking", "no_boring_in_reach"]
    rows = segments(3, **SETTING | {"has_pipe": False}, route=["a", "a", "b"], skip_reason=reasons)
    rows.loc[1:, rows.columns.str.contains("_centre|_sd|p_pl")] = np.nan
    routes = forecast_scenario(rows, model, 100)["route_forecast"]
    found = routes[["length_m", "assessed_m", "expected_damaged_m", "damaged_high_m"]]
    assert [values(row) for row in found.to_numpy()] == [[200, 100, 50, 100], [100, 0, None, None]]


def test_a_routes_interval_is_binomial_on_known_ground_and_wider_on_doubtful():
    known, doubtful = (forecast(segments(100, settlement_cm_sd=sd), table="route_forecast") for sd in (0, 1.5))
    binomial_m = 100 * stats.binom(100, 0.5).ppf([0.05, 0.95])
    assert known[["damaged_low_m", "damaged_high_m"]].tolist() == pytest.approx(binomial_m, abs=50)
    assert doubtful["damaged_high_m"] - doubtful["damaged_low_m"] > 2 * np.ptp(binomial_m)


@pytest.mark.parametrize(("model", "flags"), [(None, [True, True, False, None]), (MODEL, [True, False, False, None])])
def test_chances_from_lower_bounds_are_marked_by_what_their_basis_reads(model, flags):
    rows = segments(
        4,
        settlement_cm=np.array([9, 9, 9, np.nan]),
        pl_lower_bound_share=[0.6, 0.1, 0.5, np.nan],
        settlement_lower_bound_share=[0.6, 0.9, 0.5, np.nan],
        skip_reason=[None, None, None, "no_shaking"],
    )
    tables = forecast_scenario(rows, model, 100)
    assert values(tables["segment_forecast"]["on_lower_bounds"]) == flags
    assert values(tables["route_forecast"]["on_lower_bounds_m"]) == [100 * flags.count(True)]
