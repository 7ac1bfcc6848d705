import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest, spearmanr

from benchmarks.analysis import Roads, coverage, synthetic_overlay
from transforms.analysis.bootstrap import resampled_totals, resampling_weights
from transforms.analysis.factors import classes_of
from transforms.analysis.sample import surveyed_sample
from transforms.analysis.stage import analyse_damage
from transforms.base.frames import empty_frame
from transforms.roads.columns import OVERLAY_COLUMNS
from transforms.settings.study import AnalysisSettings

SCORES = {"none": 0, "small": 1, "medium": 2, "large": 3}
INTERVAL = ["ci_low", "ci_high"]


def overlay_of(routes, segments_per_route, **more):
    return synthetic_overlay(Roads(routes, segments_per_route, **more), np.random.default_rng(1))


def analyse(overlay):
    return analyse_damage(overlay.assign(crack=overlay["max_horizontal_cm"] != 0), AnalysisSettings())


def correlation(overlay, factor="pl", outcome="damage_count"):
    return analyse(overlay.assign(district=None))["correlations"].set_index(["factor", "outcome"]).loc[factor, outcome]


def rates(overlay):
    table = analyse(overlay.assign(district=None))["damage_rates"]
    return table.set_index(["factor", "class", "outcome"]).sort_index()


@pytest.fixture(scope="module")
def planted():
    overlay = overlay_of(40, 20, likeness=0.5, relation=0.6)
    overlay.loc[::7, "h1_m"] = np.nan
    overlay.loc[::11, "max_horizontal_cm"] = np.nan
    return overlay


@pytest.fixture(scope="module")
def tables(planted):
    return analyse(planted)


def test_coefficients_agree_with_scipy_with_ties_and_gaps(planted, tables):
    numbers = planted.assign(**{rank: planted[rank].map(SCORES) for rank in ("traffic_rank", "vertical_rank")})
    assert len(tables["correlations"]) == 6 * 10 * 6
    for row in tables["correlations"].itertuples():
        group = numbers if pd.isna(row.district) else numbers[numbers["district"] == row.district]
        pairs = group[[row.factor, row.outcome]].astype(float).dropna()
        assert (row.n, row.spearman) == (len(pairs), pytest.approx(spearmanr(pairs).statistic, abs=1e-12))
        assert row.ci_low < row.spearman < row.ci_high


def test_a_planted_relation_is_found(tables):
    assert (tables["correlations"].query("factor == 'pl' and district.isna()")["ci_low"] > 0.25).all()
    by_class = tables["damage_rates"].query("factor == 'pl' and outcome == 'damage_count'")
    assert by_class["class"].tolist() == ["very_low", "low", "high", "very_high"]
    assert by_class["rate"].is_monotonic_increasing
    assert by_class["ci_high"].iloc[0] < by_class["ci_low"].iloc[2]


@pytest.mark.parametrize("roads", [Roads(), Roads(likeness=0.7), Roads(likeness=0.7, damaged=0.01)])
def test_about_95_percent_of_intervals_hold_the_truth(roads):
    shares = coverage(roads, studies=12)
    assert 0.92 < shares["correlations"] < 0.98
    assert shares["rates"] > 0.92


def test_rows_do_not_depend_on_order_other_scenarios_or_unsurveyed_roads(planted, tables):
    unsurveyed = planted.assign(surveyed=False, route="00", segment_id="u" + planted["segment_id"])
    crowd = pd.concat([planted, unsurveyed, overlay_of(50, 3).assign(scenario="another", max_horizontal_cm=0.0)])
    for name, table in analyse(crowd.sample(frac=1, random_state=0)).items():
        own = table[table["scenario"] == "quake"].reset_index(drop=True)
        pd.testing.assert_frame_equal(own, tables[name], check_exact=True)


def test_a_district_does_not_depend_on_the_others(planted, tables):
    alone = analyse(planted[planted["district"] == "3"])["correlations"]
    rows = [table[table["district"] == "3"].reset_index(drop=True) for table in (alone, tables["correlations"])]
    pd.testing.assert_frame_equal(*rows, check_exact=True)


def test_resampling_is_the_same_in_pieces_and_for_any_number_of_stretches():
    weights, sums = resampling_weights(1500), np.arange(2 * 1100.0).reshape(2, 1100)
    assert (weights[:1100] == resampling_weights(1100)).all()
    assert (resampled_totals(sums, weights) == sums @ weights[:1100]).all()


@pytest.mark.parametrize(
    ("routes", "per_route", "known"),
    [(9, 1, []), (10, 1, ["spearman", *INTERVAL]), (4, 10, ["spearman"]), (1, 41, ["spearman", *INTERVAL])],
)
def test_too_little_road_gives_null(routes, per_route, known):
    row = correlation(overlay_of(routes, per_route, damaged=0.7))
    assert row[["spearman", *INTERVAL]].dropna().index.tolist() == known
    assert (row["n"], row["stretches"]) == (routes * per_route, routes * -(-per_route // 10))


def test_a_constant_gives_null_even_with_the_noise_of_a_surface(planted):
    flat = planted.assign(
        water_table_m=1 + 1e-14 * planted["damage_count"], sand_boil=False, h2_m=np.nan, district=None
    )
    table = analyse(flat)["correlations"]
    constant = table["factor"].isin(["water_table_m", "h2_m"]) | (table["outcome"] == "sand_boil")
    assert table.loc[constant, ["spearman", *INTERVAL]].isna().all(axis=None)
    assert table.loc[~constant, ["spearman", *INTERVAL]].notna().all(axis=None)


def test_a_perfect_relation_still_has_an_interval():
    row = correlation(overlay_of(10, 1).assign(pl=np.arange(10.0), damage_count=np.arange(10)))
    assert (row["spearman"], row["ci_high"]) == (1, 1)
    assert 0.3 < row["ci_low"] < 0.9


def test_no_damage_counts_as_zero_and_unmeasured_damage_as_unknown():
    overlay = overlay_of(1, 4).assign(
        max_vertical_cm=[np.nan, np.nan, 12, np.nan],
        vertical_rank=["none", None, "large", "none"],
        max_horizontal_cm=[np.nan, np.nan, 3, np.nan],
        crack=pd.array([False, None, True, True], "boolean"),
    )
    sample = surveyed_sample(overlay, 1000)
    np.testing.assert_array_equal(sample["max_vertical_cm"], [0, np.nan, 12, 0])
    np.testing.assert_array_equal(sample["max_horizontal_cm"], [0, np.nan, 3, np.nan])


def test_stretches_begin_at_each_route_and_at_each_multiple_of_their_length():
    assert surveyed_sample(overlay_of(2, 4), 300)["stretch"].tolist() == [0, 0, 0, 1, 2, 2, 2, 3]


def test_rates_count_segments_and_set_pipes_beside_the_rest():
    overlay = overlay_of(6, 1).assign(
        has_pipe=pd.array([True, True, True, False, False, None]),
        damage_count=[3, 1, 0, 1, 0, 1],
        pipe_damage_count=[2, 0, 0, 0, 0, 0],
        sand_boil=[True, False, False, False, False, True],
        traffic_rank=["medium", "small", "large", "small", "none", "large"],
        vertical_rank=["large", None, "none", "medium", "none", "large"],
    )
    table = rates(overlay).loc["has_pipe"]
    assert {key: (row.damaged, row.segments) for key, row in table.iterrows()} == {
        ("false", "damage_count"): (1, 2),
        ("false", "sand_boil"): (0, 2),
        ("false", "traffic_rank"): (0, 2),
        ("false", "vertical_rank"): (0, 2),
        ("true", "damage_count"): (2, 3),
        ("true", "pipe_damage_count"): (1, 3),
        ("true", "sand_boil"): (1, 3),
        ("true", "traffic_rank"): (1, 3),
        ("true", "vertical_rank"): (1, 2),
    }
    assert table.loc[("true", "vertical_rank"), ["rate", "unknown_segments"]].tolist() == [0.5, 1]
    assert table[INTERVAL].isna().all(axis=None)


def test_independent_segments_get_wilsons_interval():
    row = rates(overlay_of(400, 1).assign(reclaimed=True)).loc["reclaimed", "true", "damage_count"]
    wilson = binomtest(row["damaged"], 400).proportion_ci(method="wilson")
    assert row[INTERVAL].tolist() == pytest.approx(list(wilson), abs=0.003)


def test_a_class_with_no_damage_or_nothing_else_keeps_its_doubt():
    table = rates(overlay_of(10, 10).assign(reclaimed=True, damage_count=1, sand_boil=False)).loc["reclaimed", "true"]
    doubt = 2.262**2 / (10 + 2.262**2)  # Wilson's limit for 0 in 10 stretches, with t for 9 degrees of freedom
    assert table.loc["sand_boil", INTERVAL].tolist() == [0, pytest.approx(doubt, abs=1e-4)]
    assert table.loc["damage_count", INTERVAL].tolist() == [pytest.approx(1 - doubt, abs=1e-4), 1]


def test_unmeasured_steps_do_not_make_a_class_look_safe():
    overlay = overlay_of(100, 1).assign(reclaimed=True, vertical_rank=["none", None] * 50)
    row = rates(overlay).loc["reclaimed", "true", "vertical_rank"]
    assert (row["rate"], row["segments"], row["unknown_segments"]) == (0, 50, 50)
    assert row["ci_high"] > 0.5


@pytest.mark.parametrize(
    ("factor", "values", "classes"),
    [
        ("pl", [0, 5, 5.01, 15, 15.01], ["very_low", "low", "high", "high", "very_high"]),
        ("h1_m", [0, 2, 2.99, 3, 10], ["< 2", "2–3", "2–3", "3–5", "≥ 10"]),
        ("landfill_year", [1944, 1969, 1970], ["< 1945", "1960–1969", "1970–1979"]),
        ("cross_section", ["盛土", "=1+1"], ["盛土", "=1+1"]),
    ],
)
def test_classes(factor, values, classes):
    found = classes_of(factor, pd.Series([*values, np.nan]))
    assert list(found[:-1]) == classes
    assert pd.isna(found[-1])


def test_with_no_survey_the_tables_are_empty_and_typed(planted, tables):
    nothing = analyse_damage(empty_frame(OVERLAY_COLUMNS), AnalysisSettings())
    for result in (nothing, analyse(planted.assign(surveyed=False))):
        for name, table in tables.items():
            pd.testing.assert_frame_equal(result[name], table.iloc[:0])
