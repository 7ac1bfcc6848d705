"""From logs to the ground under segments, with its error, and to the places to bore next."""

import numpy as np
import pandas as pd
import pytest
from pykrige import OrdinaryKriging

from benchmarks.surfaces import fit_surfaces
from tests.judged_logs import log, values
from tests.transforms.surfaces.test_own_shaking import JUDGING, SAND, by_mesh, study
from transforms.forecast.ground.borings import Borings, collect_settling_slices
from transforms.forecast.ground.estimate import kriging_weights
from transforms.forecast.ground.next_borings import choose_next_borings
from transforms.forecast.ground.spread import Z_90, value_at
from transforms.forecast.ground.stage import spread_ground, spread_under
from transforms.hazard.variogram import Variogram
from transforms.settings.forecast import ForecastSettings

pytestmark = pytest.mark.filterwarnings("error")
MIDDLE = np.zeros(1)


def spread(cells, files=None, logs=None, **scenario):
    """Around one boring in loose sand, in the cell (0, 0). Cells are 280 m wide, and the reach is 1,000 m."""
    logs = logs or [log(*SAND)]
    in_a_row = [(east, 0) for east in range(len(logs))]
    tables = study(logs, in_a_row, cells, files, (*JUDGING, fit_surfaces), magnitude=7.5, **scenario)
    ground = spread_ground(
        pd.DataFrame({"scenario": ["s"]}),
        *(tables[name] for name in ("borings", "liquefaction_borings", "boring_curves")),
        collect_settling_slices(tables["liquefaction_depths"], tables["varying_scenarios"])["settling_slices"],
        tables["road_segments"].assign(route="r", length_m=280.0),
        tables["segment_ground"],
        tables["crs"],
    )
    return ground["segment_spread"], tables["liquefaction_borings"].iloc[0], ground["findings"]


def test_the_answer_widens_away_from_a_boring_and_is_unknown_beyond_reach():
    rows, boring, findings = spread([(east, 0) for east in range(5)], pga_gal=300)
    assert value_at(rows, "pl", MIDDLE)[:4, 0] == pytest.approx(boring["pl"], abs=1e-3)
    assert (np.diff(rows["pl_sd"][:4]) > 0).all()
    assert (np.diff(rows["p_pl_over_15"][:4]) < 0).all()
    assert values(rows.loc[4, ["p_pl_over_5", "settlement_cm_centre", "skip_reason"]]) == [
        *(None, None, "no_boring_in_reach")
    ]
    assert values(findings["code"]) == ["forecast_error_assumed"]


def test_a_segment_has_the_ground_of_its_own_pga_and_none_without_one():
    """PL is 16.47 at 200 gal by hand. The settlement is that of judging the boring afresh."""
    files = by_mesh({(0, 0): 600, (1, 0): 200, (2, 0): 10})
    rows, shaken_hard, _ = spread([(1, 0), (2, 0), (3, 0)], files, pga_mesh="a.csv")
    rows_at_90, _, _ = spread([(1, 0)], by_mesh({(0, 0): 600, (1, 0): 90}), pga_mesh="a.csv")
    afresh_cm = spread([(0, 0)], pga_gal=90)[1]["settlement_cm"]
    assert value_at(rows, "pl", MIDDLE)[:2, 0] == pytest.approx([16.47, 0], abs=0.01)
    assert value_at(rows_at_90, "settlement_cm", MIDDLE).item() == pytest.approx(afresh_cm, abs=0.05)
    assert 0 < afresh_cm < shaken_hard["settlement_cm"]
    assert values(rows["p_pl_over_5"][1:]) == [0, None]
    assert values(rows.loc[2, ["skip_reason", "doubt"]]) == ["no_shaking", None]


def test_under_a_design_motion_the_borings_tell_how_strong_the_shaking_is():
    rows, boring, _ = spread([(1, 0)], design_motion="2-I", zone="A2")
    assert values(rows.loc[0, ["pga_gal", "shaking_gal", "skip_reason"]]) == [None, boring["pga_gal"], None]


def test_the_weights_are_those_of_pykrige():
    random = np.random.default_rng(0)
    points_m, known = random.uniform(-900, 900, (12, 2)), random.normal(size=12)
    peer = OrdinaryKriging(*points_m.T, known, "exponential", {"psill": 0.8, "range": 1500, "nugget": 0.2})
    weights, variance, _ = kriging_weights(points_m[None], Variogram(0.2, 0.8, 1500))
    assert [weights[0] @ known, variance[0]] == pytest.approx(np.ravel(peer.execute("points", 0.0, 0.0)), rel=1e-6)


def test_a_place_tells_how_much_of_its_ground_comes_from_lower_bounds():
    """Midway between two borings each has half the weight. The first has only a lower bound of its settlement."""
    flags = np.array([[False, False], [True, False]])
    borings = Borings(np.array([[0.0, 0], [800, 0]]), np.full(2, 300.0), np.ones((4, 2)), flags, None)
    reasons = [None, None, None, "no_boring_in_reach"]
    places = pd.DataFrame({"east_m": [0.0, 400, 800, 5000], "north_m": 0.0, "pga_gal": 300.0, "skip_reason": reasons})
    rows, _ = spread_under(borings, places)
    first, middle, second, far = values(rows["settlement_lower_bound_share"])
    assert (first > 0.5, middle, first + second, far) == (True, 0.5, pytest.approx(1), None)
    assert values(rows["pl_lower_bound_share"]) == [0, 0, 0, None]


@pytest.mark.parametrize(("road_cell", "count"), [(1, 1), (-1, 0)])
def test_a_short_log_in_bad_ground_is_named_beside_a_road_that_is_given_a_low_chance(road_cell, count):
    """The forecast has only the dense log to go by. The road is beside the short one, or 560 m from it."""
    dense = log([(20, "砂")], [(depth_m + 0.3, 50) for depth_m in range(1, 20)])
    short = log([(8, "砂")], [(depth_m + 0.3, 2) for depth_m in range(1, 8)], name="short")
    *_, findings = spread([(road_cell, 0)], logs=[dense, short], pga_gal=300)
    assert (findings["code"] == "forecast_milder_than_unused_log").sum() == count


def on_a_random_field(seed):
    """400 borings, and 300 places with their true PL."""
    random = np.random.default_rng(seed)
    points_m = random.uniform(0, 8000, (700, 2))
    covariance = np.exp(-3 * np.linalg.norm(points_m - points_m[:, None], axis=2) / 2000) + 0.2 * np.eye(700)
    root_pl = 4 + np.linalg.cholesky(covariance) @ random.normal(size=700)
    borings = Borings(
        points_m[:400], np.full(400, 300.0), np.tile(root_pl[:400], (4, 1)), np.zeros((2, 400), bool), None
    )
    places = pd.DataFrame(points_m[400:], columns=["east_m", "north_m"]).assign(pga_gal=300.0, skip_reason=None)
    return spread_under(borings, places)[0].assign(pl=root_pl[400:] ** 2)


def test_the_interval_holds_nine_in_ten_on_random_fields():
    rows = pd.concat(map(on_a_random_field, range(8)))
    assert rows["pl"].between(*value_at(rows, "pl", Z_90).T).mean() == pytest.approx(0.9, abs=0.025)
    assert rows["p_pl_over_15"].mean() == pytest.approx((rows["pl"] > 15).mean(), abs=0.02)


def test_the_next_borings_go_where_nothing_is_known_and_keep_apart():
    rows, _, _ = spread([(east, 0) for east in range(20)], pga_gal=300)
    places = choose_next_borings(rows, ForecastSettings(next_borings=3))["next_borings"]
    cells = np.sort(places["segment_id"].astype(int))
    assert values(places["priority"]) == [1, 2, 3]
    assert np.diff(cells, prepend=0).min() >= 3
    assert places["doubt_settled_m"].is_monotonic_decreasing
    assert places["newly_in_reach_m"].max() == 7 * 280
    assert choose_next_borings(rows, ForecastSettings(next_borings=0))["next_borings"].empty


def test_no_boring_is_asked_for_where_shaking_is_slight_or_unknown():
    files = by_mesh({(0, 0): 300, (8, 0): 200, (16, 0): 10})
    rows, _, _ = spread([(8, 0), (16, 0), (24, 0)], files, pga_mesh="a.csv")
    assert values(choose_next_borings(rows, ForecastSettings())["next_borings"]["segment_id"]) == ["0"]
