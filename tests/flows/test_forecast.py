"""The forecast in a whole study, and a model on its way from one study to another."""

import pytest

from tests.studies import SETTINGS, command, damage, deliver, night, rows
from tests.transforms.forecast.test_chances import MODEL
from transforms.base.errors import UsageError
from transforms.forecast.damage.model_file import model_text
from warehouse.store.study import open_study

FORECAST = f"{SETTINGS}magnitude = 7.5\n\n[forecast]\n"


def settle(study, keys):
    (study / "study.toml").write_text(FORECAST + keys, encoding="utf-8")


def test_a_study_with_no_forecast_has_empty_tables_and_no_model_to_export(built_study, tmp_path):
    assert rows(built_study, "SELECT basis FROM segment_forecast UNION ALL SELECT basis FROM forecast_basis") == []
    done = command("export", built_study, tmp_path / "model.toml")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "learn_from" in done.stderr


def test_hazus_stands_in_for_a_small_survey_and_new_damage_leaves_the_ground_alone(study, monkeypatch):
    settle(study, 'learn_from = "quake"\nmajor_routes = ["国道1号"]')
    night(study)
    assert rows(study, "SELECT basis, declined_reason FROM forecast_basis") == [("hazus", "too_little_survey")]
    assert rows(study, "SELECT round(assessed_m), expected_damaged_m > 100 FROM route_forecast") == [(300, True)]
    codes = {code for (code,) in rows(study, "SELECT code FROM quality_issues")}
    assert codes >= {"model_declined", "forecast_by_hazus", "forecast_error_assumed", "major_route_unknown"}

    monkeypatch.delattr("transforms.forecast.ground.stage.spread_under")
    deliver(study, {"damage/2011-04-02/more.csv": damage(250)})
    night(study, "2011-04-02")
    assert rows(study, "SELECT cases FROM damage_model_skill WHERE outcome = 'damage'") == [(2,)]


def test_a_models_file_is_an_input_of_the_release(study, tmp_path):
    settle(study, 'model = "model.toml"')
    (study / "model.toml").write_text(model_text(MODEL), encoding="utf-8")
    first = night(study).current_release_id
    [(expected_m, basis)] = rows(study, "SELECT expected_damaged_m, basis FROM route_forecast")
    assert basis == "learnt"
    assert command("export", study, tmp_path / "again.toml").returncode == 0
    assert (tmp_path / "again.toml").read_text("utf-8") == model_text(MODEL)

    (study / "model.toml").write_text(model_text(MODEL.model_copy(update={"damage_threshold": 4})), encoding="utf-8")
    assert night(study).current_release_id != first
    assert rows(study, "SELECT expected_damaged_m FROM route_forecast") < [(expected_m - 30,)]


@pytest.mark.parametrize(
    ("keys", "edit", "words"),
    [
        ('learn_from = "quak"', None, "which is no scenario"),
        ('learn_from = "quake"\nmodel = "model.toml"', None, "both given"),
        ('rank = "vertical_rank"', None, "add learn_from"),
        ('model = "other.toml"', None, "no such file"),
        ('model = "model.toml"', ("coefficient = 0.5", "coefficient = -0.5"), r"model\.toml.*coefficient"),
        ('model = "model.toml"', ("damage_threshold = 3.0", "damage_threshold = nan"), "damage_threshold"),
        ('model = "model.toml"', ("large_threshold = 5", "large_threshold = 2"), "below damage_threshold"),
        ('model = "model.toml"', ("terms.has_pipe", "terms.has_pipes"), "has_pipes"),
        ('model = "model.toml"', ("format = 1", "format = 2"), "format"),
    ],
)
def test_a_wrong_section_or_model_is_refused_before_any_work(tmp_path, keys, edit, words):
    settle(tmp_path, keys)
    (tmp_path / "inbox").mkdir()
    (tmp_path / "model.toml").write_text(model_text(MODEL).replace(*edit or ("", "")), encoding="utf-8")
    with pytest.raises(UsageError, match=f"(?s){words}"):
        open_study(tmp_path).load_settings()
