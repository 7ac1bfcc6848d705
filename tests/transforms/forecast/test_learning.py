"""Learning from synthetic damage."""

import tomllib

import numpy as np
import pytest
from statsmodels.miscmodels.ordinal_model import OrderedModel

from tests.judged_logs import values
from tests.transforms.forecast.made_segments import ORIGIN, PLANTED, surveyed
from transforms.forecast.damage.ordered_logit import fit_ranks
from transforms.forecast.damage.skill import folds_of, skill_of
from transforms.forecast.damage.stage import learn_from_survey, settle_model
from transforms.forecast.damage.terms import SETTING_COLUMNS
from transforms.forecast.stage import forecast_scenario
from transforms.settings.forecast import DamageModel, ForecastSettings
from transforms.settings.roads import RoadSettings
from transforms.settings.scenario import Scenario
from transforms.settings.study import AnalysisSettings, StudySettings

pytestmark = pytest.mark.filterwarnings("error")


def learn(segments, **origin):
    return learn_from_survey(segments, "traffic_rank", 1000, ORIGIN | origin)


def model_of(tables):
    return DamageModel.model_validate(tomllib.loads(tables["forecast_basis"]["model_toml"].item()))


def test_planted_coefficients_are_recovered_within_their_intervals():
    """Of 80 intervals of 95%, more than nine miss less than once in a hundred trials."""
    fits = [learn(surveyed(1600, seed))["damage_model"].set_index("term").loc[list(PLANTED)] for seed in range(10)]
    found, low, high = (np.array([fit[name] for fit in fits]) for name in ("coefficient", "ci_low", "ci_high"))
    planted = np.array(list(PLANTED.values()))
    assert ((low <= planted) & (planted <= high)).sum() >= 71
    assert found.mean(axis=0) == pytest.approx(planted, rel=0.15)


@pytest.mark.parametrize("run", [1, 20], ids=["by segment", "in runs"])
@pytest.mark.parametrize("seed", range(4))
def test_shuffled_damage_is_declined(seed, run):
    segments = surveyed(600, seed)
    ranks = np.random.default_rng(seed).permutation(segments["traffic_rank"].to_numpy())
    tables = learn(segments.assign(traffic_rank=ranks[::run].repeat(run)))
    basis = tables["forecast_basis"].iloc[0]
    assert values(basis[["basis", "declined_reason", "model_toml"]]) == ["hazus", "no_better_than_plain_rate", None]
    assert not tables["damage_model"]["used"].any()
    assert not tables["damage_model_skill"]["used"].any()
    assert values(tables["findings"]["code"]) == ["model_declined"]


def test_the_fit_is_that_of_the_plain_library():
    random = np.random.default_rng(0)
    terms, stretch = random.normal((1, 30), (1, 5), (300, 2)), np.arange(300) // 5
    ranks = np.digitize(terms @ (1, 0.2) + random.logistic(size=300), (6, 8))
    plain = OrderedModel(ranks, terms, distr="logit")
    theirs = plain.fit(method="newton", disp=False, cov_type="cluster", cov_kwds={"groups": stretch})
    ours = fit_ranks(terms, ranks, stretch)
    assert ours.coefficients == pytest.approx(theirs.params[:2], rel=1e-4)
    assert ours.thresholds == pytest.approx(plain.transform_threshold_params(theirs.params)[1:-1], rel=1e-4)
    assert np.sqrt(np.diag(ours.covariance))[:3] == pytest.approx(theirs.bse[:3], rel=0.02)


def test_the_model_gives_the_rate_of_another_survey():
    model, other = model_of(learn(surveyed(2000, 0))), surveyed(2000, 1)
    total = forecast_scenario(other, model, 100)["scenario_forecast"].iloc[0]
    damaged_m, large_m = 100 * (other["traffic_rank"] != "none").sum(), 100 * (other["traffic_rank"] == "large").sum()
    assert total["damaged_low_m"] < damaged_m < total["damaged_high_m"] < 1.15 * damaged_m
    assert total["large_low_m"] < large_m < total["large_high_m"] < 1.4 * large_m


def test_a_term_keeps_its_sign_and_one_that_is_unknown_or_constant_is_not_fitted():
    segments = surveyed(600, 0, PLANTED | {"has_pipe": -1}).assign(reclaimed=True, landfill_year=np.nan)
    status = learn(segments.assign(pavement_cm=np.nan))["damage_model"].set_index("term")["status"]
    assert values(status[["has_pipe", "reclaimed", "thin_crust"]]) == ["held_at_zero", "does_not_vary", "fitted"]
    assert not {"landfill_decades", "thin_crust_with_pavement"} & set(status.index)


@pytest.mark.parametrize(
    ("count", "rank"), [(0, None), (88, None), (400, "none"), (400, "large")], ids=["none", "short", "sound", "ruined"]
)
def test_too_little_survey_is_declined(count, rank):
    segments = surveyed(400, 0)[:count]
    tables = learn(segments.assign(traffic_rank=rank) if rank else segments)
    assert tables["forecast_basis"]["declined_reason"].item() == "too_little_survey"
    assert tables["damage_model"].empty


def test_large_damage_that_was_never_seen_is_unknown_not_nil():
    segments = surveyed(600, 0).replace({"traffic_rank": {"large": "medium"}})
    tables = learn(segments)
    assert values(tables["damage_model_skill"]["skip_reason"]) == [None, "too_little_survey"]
    assert values(tables["findings"]["code"]) == ["large_damage_not_learnt"]
    total = forecast_scenario(segments, model_of(tables), 100)["scenario_forecast"].iloc[0]
    assert total["expected_damaged_m"] > 0
    assert values(total[["expected_large_m", "large_high_m"]]) == [None, None]


def test_damage_of_unknown_rank_counts_as_damage():
    segments = surveyed(600, 0)
    damaged = segments["traffic_rank"] != "none"
    segments["traffic_rank"] = segments["traffic_rank"].mask(damaged & (segments.index % 2 == 0))
    tables = learn(segments)
    assert tables["damage_model_skill"]["cases"][0] == damaged.sum()
    assert "model_ranks_dealt" in values(tables["findings"]["code"])


def test_any_name_of_a_study_survives_the_file():
    name = 'a "town"\n[terms.h2_m] \\ # 浦安 \x7f 𠮷'
    assert model_of(learn(surveyed(400, 0), study=name)).study == name


def test_a_stretch_is_left_out_whole_and_once():
    folds = folds_of(np.arange(120) // 10).reshape(5, 12, 10)
    assert (folds.all(axis=2) == folds.any(axis=2)).all()
    assert (folds.sum(axis=0) == 1).all()


def test_scores_worked_by_hand():
    """Brier: (0.04 + 0.36 + 0.25 + 0.01) / 4. Three of the four pairs are in the right order."""
    happened, chance = np.tile([True, True, False, False], 10), np.tile([0.8, 0.4, 0.5, 0.1], 10)
    skill = skill_of(happened, np.arange(40) // 4, chance)
    assert [skill[name] for name in ("brier", "plain_brier", "auc")] == pytest.approx([0.165, 0.25, 0.75])


def test_a_pipe_that_is_known_only_from_the_damage_over_it_is_not_learnt_from():
    rows = surveyed(400, 0)
    settings = (Scenario(name="s", method="jra2012", pga_gal=300),), StudySettings(name="made")
    tables = settle_model(
        rows[["scenario"]].head(1),
        rows.drop(columns=["from_m", "traffic_rank", *SETTING_COLUMNS]),
        rows.assign(surveyed=True, has_pipe=rows["traffic_rank"] != "none"),
        rows.assign(has_pipe=False),
        *(ForecastSettings(learn_from="s"), *settings, RoadSettings(), AnalysisSettings()),
    )
    assert tables["damage_model"].set_index("term").loc["has_pipe", "status"] == "does_not_vary"
