from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import ekijo
from ekijo.loose.judging import judge_logs
from transforms.geo.coordinates import to_metres
from transforms.hazard.probability.bed_laws import fit_laws, moments, share_up_to
from transforms.hazard.probability.beds import consistent_strata
from transforms.hazard.probability.critical_n import critical_n
from transforms.hazard.probability.observations import Observations
from transforms.hazard.probability.stage import estimate_probability
from transforms.liquefaction.fl import judge_slices
from transforms.liquefaction.methods.registry import METHODS
from transforms.settings.ground import GroundSettings
from transforms.settings.hazard import HazardSettings
from transforms.settings.scenario import Judgement, Scenario

CRS = "EPSG:6677"
JUDGEMENTS = [Judgement(method=method, magnitude=7.5) for method in METHODS]
JUDGEMENTS.append(Judgement(method="jra2017", motion_type="II"))


def safety_factors(judgement, pga_gal, **soil):
    """By the borings' own calculation sheet."""
    slices = pd.DataFrame(soil).assign(top_m=0.0, bottom_m=1.0, skip_reason=None, log=0)
    return judge_slices(slices, judgement, np.array([float(pga_gal)]))["fl"].to_numpy()


@pytest.mark.parametrize("judgement", JUDGEMENTS, ids=lambda judgement: judgement.method)
@pytest.mark.parametrize(("fines_pct", "d50_mm"), [(0.0, 0.6), (30.0, np.nan), (75.0, 0.025), (0.0, 6.0)])
@pytest.mark.parametrize("pga_gal", [60, 200, 700])
def test_fl_is_1_at_the_critical_n(judgement, fines_pct, d50_mm, pga_gal):
    depth_m = np.arange(1.0, 21)
    total, effective = 18 * depth_m, 18 * depth_m - 9.8 * (depth_m - 0.7)
    (limit,) = critical_n(judgement, fines_pct, d50_mm, depth_m, total[None], effective[None], np.array([pga_gal]))
    soil = {"fines_pct": fines_pct, "d50_mm": d50_mm, "total_stress_kpa": total, "effective_stress_kpa": effective}
    fl = safety_factors(judgement, pga_gal, depth_m=depth_m, n_value=np.maximum(limit, 0), **soil)
    assert fl[limit >= 0] == approx(1, abs=0.004)
    assert (fl[limit < 0] > 1).all()


@pytest.mark.parametrize("judgement", JUDGEMENTS, ids=lambda judgement: judgement.method)
@pytest.mark.parametrize(("mean", "sd", "pga_gal"), [(8, 5, 200), (2, 4, 150), (20, 9, 400), (3, 4, 40)])
def test_the_exact_probability_agrees_with_2000_draws_judged_one_by_one(judgement, mean, sd, pga_gal):
    scale = sd * np.sqrt(6) / np.pi
    drawn = np.random.default_rng(7).gumbel(mean - 0.5772 * scale, scale, 2000).clip(0)
    soil = {"depth_m": 6.0, "fines_pct": 20.0, "d50_mm": 0.2, "total_stress_kpa": 110.0, "effective_stress_kpa": 65.0}
    counted = (safety_factors(judgement, pga_gal, n_value=drawn, **soil) <= 1).mean()
    limit = critical_n(
        judgement, 20.0, 0.2, np.array([6.0]), np.array([[110.0]]), np.array([[65.0]]), np.array([pga_gal])
    )
    exact = share_up_to(limit, mean, sd).item()
    error = 3 * np.sqrt(exact * (1 - exact) / 2000)
    assert counted == approx(exact, abs=error)
    assert share_up_to(limit, mean, sd, draws=2000).item() == approx(exact, abs=error)


def test_the_distribution_is_scipys_gumbel_with_that_mean_and_deviation():
    law = stats.gumbel_r(7.0, 3.0)
    n_value = np.array([0.0, 4.0, 9.0, 30.0])
    assert share_up_to(n_value, law.mean(), law.std()) == approx(law.cdf(n_value))


def laws_of(*beds):
    """Each bed is a name, stresses and the N values found at each of them, one boring for each N."""
    rows = [(bed, s, n + s / 10, log) for bed, stresses, ns in beds for s in stresses for log, n in enumerate(ns)]
    tests = pd.DataFrame(rows, columns=["bed", "effective_stress_kpa", "n_value", "log"])
    tests = tests.assign(fines_pct=20.0, d50_mm=0.2, judged=True)
    return fit_laws(Observations(None, None, tests, tests)).set_index("bed")


def test_laws_and_their_fallbacks():
    ns = [2, 4, 6, 8, 10]  # mean 6, variance 10
    laws = laws_of(("deep", [25, 35, 45, 55], ns), ("thin", [25, 35], ns), ("rare", [25], [1, 2]))
    assert laws["fit"].to_dict() == {"deep": "regression", "rare": "pooled", "thin": "constant"}
    deep = laws.loc["deep"]
    assert (deep.tests, deep.bins, deep.borings) == (20, 4, 5)
    assert (deep.mean_intercept, deep.mean_slope_per_kpa, deep.mean_r2) == approx((6, 0.1, 1))
    mean, sd = moments(deep, np.array([5.0, 40.0, 200.0]))
    assert mean == approx([8.5, 10, 11.5])
    assert sd == approx(np.sqrt(10))
    gumbel = stats.gumbel_r(6 - np.euler_gamma * np.sqrt(60) / np.pi, np.sqrt(60) / np.pi)
    assert deep.ks_distance == approx(stats.kstest(ns * 4, gumbel.cdf).statistic)
    assert (laws.loc["thin", "mean_intercept"], laws.loc["thin", "mean_slope_per_kpa"]) == approx((9, 0))
    assert laws_of(("deep", [25, 35, 45, 55], ns))["fit"].tolist() == ["none"]


@pytest.mark.parametrize(
    ("logs", "expected"),
    [
        (["Bs Fs As", "Bs As", "Bs Fs Fs As"], ["As", "Bs", "Fs"]),
        (["S M S", "M S M"], []),
        (["Bs - -", "Bs - As"], []),
    ],
)
def test_strata_are_beds_only_where_they_are_named_and_keep_an_order(logs, expected):
    rows = [(log, top, top + 1, name) for log in logs for top, name in enumerate(log.split())]
    layers = pd.DataFrame(rows, columns=["boring_id", "top_m", "bottom_m", "stratum"])
    assert consistent_strata(layers.assign(stratum=layers["stratum"].where(layers["stratum"] != "-"))) == expected


def town(side=6, layers=((6, "細砂", "As"), (12, "粘土", "Ac")), tested=range(1, 12)):
    """A square of borings about 400 m apart with water at 1.5 m, loose in the west and dense in the east."""
    grid = [(f"B{east}-{north}", east, north) for east, north in np.ndindex(side, side)]
    sites = [(name, 139.8 + 0.0045 * east, 35.6 + 0.0036 * north, 1.5) for name, east, north in grid]
    tests = [(name, z, (3 if east < 3 else 20) + (z + north) % 4) for name, east, north in grid for z in tested]
    return ekijo.read_borings(
        pd.DataFrame(sites, columns=["boring", "lon", "lat", "water_table_m"]),
        pd.DataFrame(
            [(name, *layer) for name, *_ in grid for layer in layers], columns=["boring", "bottom_m", "soil", "stratum"]
        ),
        pd.DataFrame(tests, columns=["boring", "start_depth_m", "n_value"]),
    )


def estimate(logs, still_gal=np.nan, **settings):
    cells = pd.DataFrame({"mesh_code": ["west", "east", "hill", "still", "gentle"], "district": [*"AAAAG"]})
    cells[["east_m", "north_m"]] = to_metres(pd.Series([139.802, 139.82, *[139.802] * 3]), pd.Series([35.609] * 5), CRS)
    cells["assessed"] = cells["mesh_code"] != "hill"
    scenario = Scenario(method="jra2012", pga_gal=200, districts={"G": {"cw": 3}})
    shaking = cells[["mesh_code"]].assign(scenario="scenario", pga_gal=[200, 200, 200, still_gal, 200])
    tables = judge_logs(logs, (scenario,), GroundSettings())
    ground = [tables[name] for name in ("borings", "soil_layers", "soil_tests", "liquefaction_depths")]
    return estimate_probability(cells, shaking, *ground, GroundSettings(), (scenario,), HazardSettings(**settings), CRS)


def by_cell(tables, column="probability", table="mesh_probability"):
    return tables[table].pivot(index="depth_m", columns="mesh_code", values=column)


@pytest.fixture(scope="module")
def logs():
    return town()


@pytest.fixture(scope="module")
def tables(logs):
    return estimate(logs)


def test_the_column_is_the_logs_own_where_all_are_alike(tables):
    column = tables["mesh_columns"].query("mesh_code == 'west'").set_index("depth_m")
    assert column.loc[:12, "bed"].tolist() == ["As"] * 6 + ["Ac"] * 6
    assert column.loc[:12, "judged_chance"].tolist() == approx([0] + [1] * 5 + [0] * 6)
    # Fine sand weighs 17.5 above water and 19.5 below, and clay 16.5.
    stated = ["water_table_m", "fines_pct", "total_stress_kpa", "effective_stress_kpa"]
    assert column.loc[4, stated].tolist() == approx([1.5, 30, 75, 50.5])
    assert column.loc[8, stated].tolist() == approx([1.5, 100, 147, 83.3])
    assert column.loc[13:, ["bed", *stated]].isna().all(axis=None)
    assert "hill" not in set(tables["mesh_columns"]["mesh_code"])


@pytest.mark.parametrize(("cell", "cw"), [("west", None), ("gentle", 3)])
def test_the_probability_follows_from_the_published_column_and_the_districts_settings(tables, cell, cw):
    row = tables["mesh_columns"].set_index(["mesh_code", "depth_m"], drop=False).loc[cell, 4]
    scale = row.n_sd * np.sqrt(6) / np.pi
    n_value = stats.gumbel_r(row.n_mean - 0.5772 * scale, scale).ppf((np.arange(4000) + 0.5) / 4000).clip(0)
    soil = row[["depth_m", "fines_pct", "total_stress_kpa", "effective_stress_kpa"]]
    fl = safety_factors(Judgement(method="jra2012", cw=cw), 200, n_value=n_value, d50_mm=0.15, **soil)
    assert by_cell(tables).loc[4, cell] == approx((fl <= 1).mean(), abs=0.002)


def test_what_is_unknown_is_null_and_says_why(tables):
    chance, reason = by_cell(tables), by_cell(tables, "skip_reason")
    assert (chance.isna() == reason.notna()).all(axis=None)
    assert (set(reason["hill"]), set(reason["still"])) == ({"not_assessed"}, {"no_shaking"})
    assert set(reason.loc[13:, "west"]) == {"too_few_borings"}
    assert chance.loc[[1, 8], "west"].tolist() == [0, 0]
    assert "probability_too_few_borings" in set(tables["findings"]["code"])


@pytest.mark.filterwarnings("error")
def test_a_cell_that_is_not_shaken_has_probability_0():
    chance = by_cell(estimate(town(layers=((12, "粗砂", "As"),)), still_gal=0)).loc[2:12]
    assert set(chance["still"]) == {0} and chance["west"].min() > 0.5


def test_the_local_correction_tells_loose_ground_from_dense(logs, tables):
    corrected, plain = by_cell(tables).loc[4], by_cell(estimate(logs, local_correction=False)).loc[4]
    assert plain["west"] == approx(plain["east"])
    assert corrected["west"] > plain["west"] + 0.2 > corrected["east"] + 0.4


def test_draws_are_seeded_and_near_the_exact_value(logs, tables):
    drawn = by_cell(estimate(logs, draws=2000)).loc[2:6, "west"]
    assert drawn.equals(by_cell(estimate(logs, draws=2000)).loc[2:6, "west"])
    assert (drawn * 2000).tolist() == approx((drawn * 2000).round().tolist())
    assert drawn.tolist() == approx(by_cell(tables).loc[2:6, "west"].tolist(), abs=0.034)


def test_ground_under_rock_is_rock():
    tables = estimate(town(layers=((6, "細砂", None), (8, "花崗岩", None)), tested=range(1, 7)))
    assert by_cell(tables, "bed", "mesh_columns").loc[[4, 20], "west"].tolist() == ["fine_sand", "bedrock"]
    assert by_cell(tables).loc[20, "west"] == 0


@pytest.mark.parametrize("side", [1, 3])
def test_a_few_borings_give_no_map(side):
    tables = estimate(town(side))
    assert tables["mesh_probability"]["probability"].isna().all()
    assert set(by_cell(tables, "skip_reason")["west"]) == {"too_few_borings"}


def test_borings_without_layers_give_no_map(logs):
    tables = estimate(replace(logs, layers=logs.layers.iloc[:0]))
    assert set(by_cell(tables, "skip_reason")["west"]) == {"too_few_borings"}


def test_sand_without_tests_has_no_probability():
    tables = estimate(town(4, tested=[8]))
    assert set(by_cell(tables, "skip_reason").loc[2:6, "west"]) == {"too_few_tests"}
    assert {"bed_law_none", "ground_variogram_assumed"} <= set(tables["findings"]["code"])


def test_ground_with_nothing_to_judge_has_no_laws_and_probability_0():
    tables = estimate(town(4, layers=((20, "粘土", None),)))
    assert tables["bed_laws"].empty
    assert (by_cell(tables)["west"] == 0).all()
