"""Each rule gets rows that are right by hand, at the edges of its classes, and then a planted fault."""

import numpy as np
import pytest

from tests.expectations.agreement.audits import BORING, failed
from tests.studies import SETTINGS, night, rows
from transforms.base.errors import EkijoError
from transforms.liquefaction import stage

# (1 - 0.75) (10 - 0.5 · 5) · 3 = 5.625, and 2.5% of 3 m is 7.5 cm.
LOOSE = BORING | {"depth_m": 5, "top_m": 3.5, "bottom_m": 6.5, "fl": 0.75, "pl_increment": 5.625}
LOOSE |= {"resistance_ratio": 0.3, "stress_ratio": 0.4, "cyclic_strain_pct": 2.5}
DENSE = LOOSE | {"depth_m": 3, "top_m": 2, "bottom_m": 3.5, "fl": 1.5, "resistance_ratio": 0.6, "pl_increment": 0}
CLAY = BORING | {"depth_m": 20, "skip_reason": "class_not_judged"}
UNJUDGED = BORING | {"method": "aij2001", "pga_gal": 200, "untested_m": 0}
JUDGED = UNJUDGED | {"pl": 5.625, "pl_class": "high", "min_fl": 0.75, "h1_m": 3.5, "dcy_cm": 7.5, "dcy_grade": "small"}
JUDGED |= {"land_rank": "B2", "pl_is_lower_bound": False, "h1_is_lower_bound": False}


@pytest.mark.parametrize(
    ("row", "checks"),
    [
        *((LOOSE, ""), (DENSE, ""), (CLAY, "")),
        (CLAY | {"skip_reason": None}, "null_has_a_reason"),
        (LOOSE | {"skip_reason": "plastic"}, "null_has_a_reason"),
        (DENSE | {"fl": 1.501}, "fl_is_r_over_l"),
        (LOOSE | {"pl_increment": 5.62}, "increment_follows_fl"),
        (LOOSE | {"de": 2 / 3}, ""),
        (LOOSE | {"de": 1}, "de_follows_fl"),
        (CLAY | {"de": 1}, "de_follows_fl"),
    ],
)
def test_depths(row, checks):
    assert failed("liquefaction_depths_of_depths", liquefaction_depths=[LOOSE, row]) == set(checks.split())


@pytest.mark.parametrize(
    ("changes", "checks"),
    [
        ({}, ""),
        ({"bottom_m": 12, "de": 1 / 3}, ""),
        ({"de": None, "no_de_reason": "untested"}, ""),
        ({"de": None}, "null_has_a_reason"),
        ({"mean_resistance_ratio": 0.31}, "de_follows_fl"),
        ({"mean_fl": None, "de": 1}, "de_follows_fl"),
    ],
)
def test_layers(changes, checks):
    layer = BORING | {"bottom_m": 10, "mean_fl": 1 / 3, "mean_resistance_ratio": 0.3, "de": 0} | changes
    assert failed("liquefaction_layers_of_layers", liquefaction_layers=[layer]) == set(checks.split())


def of_boring(boring, depths=(DENSE, LOOSE, CLAY), layers=(BORING,), tests=()):
    """Slices of another scenario or boring, and a test below 20 m, must not count."""
    return failed(
        "liquefaction_borings_of_borings",
        liquefaction_borings=[boring],
        liquefaction_depths=[LOOSE | {"scenario": "other"}, LOOSE | {"boring_id": "other"}, *depths],
        soil_layers=list(layers),
        spt_tests=[*depths, *tests, BORING | {"depth_m": 20.5}],
    )


@pytest.mark.parametrize(
    ("changes", "checks"),
    [
        ({}, ""),
        ({"method": "jra2012", "dcy_cm": None, "dcy_grade": None}, ""),
        ({"design_motion": "2-I", "khgl": 0.5, "pga_gal": 490}, ""),
        ({"design_motion": "2-I", "khgl": 0.5}, "pga_follows_khgl"),
        ({"land_rank": None, "no_rank_reason": "untested_crust"}, ""),
        ({"h1_m": 2, "land_rank": "C"}, ""),  # soft fill ends a crust too
        ({"h1_m": 3.500001}, ""),
        ({"pl": None, "pl_class": None}, "null_has_a_reason pl_is_the_sum"),
        ({"pl_is_lower_bound": None}, "null_has_a_reason"),
        ({"pl": 5.63}, "pl_is_the_sum"),
        ({"dcy_cm": 7.4}, "dcy_is_the_sum"),
        ({"dcy_cm": None, "dcy_grade": None}, "dcy_is_the_sum"),
        ({"min_fl": 1.5}, "min_fl_is_the_least"),
        ({"h1_m": 3.51}, "crust_does_not_liquefy"),
        ({"pl_class": "low"}, "pl_class_agrees"),
        ({"pl_class": None}, "pl_class_agrees"),
        ({"dcy_grade": "slight"}, "dcy_grade_agrees"),
        ({"land_rank": "B1"}, "land_rank_agrees"),
        ({"land_rank": None}, "land_rank_agrees"),
        ({"no_rank_reason": "short_log"}, "land_rank_agrees"),
    ],
)
def test_a_judged_boring(changes, checks):
    assert of_boring(JUDGED | changes) == set(checks.split())


def test_sums_at_their_ends():
    safe = JUDGED | {"pl": 0, "pl_class": "very_low", "dcy_cm": 0, "dcy_grade": "none", "h1_m": 20, "land_rank": "A"}
    assert of_boring(safe | {"min_fl": None}, []) == of_boring(safe | {"min_fl": 1.5}, [DENSE]) == set()
    assert of_boring(safe | {"min_fl": 1}, [LOOSE | {"fl": 1}]) == {"dcy_is_the_sum", "crust_does_not_liquefy"}
    thick = LOOSE | {"fl": 0.1, "bottom_m": 20}  # 0.9 · 7.5 · 16.5 = 111
    worst = {"pl": 100, "pl_class": "very_high", "min_fl": 0.1, "dcy_cm": 41.25, "dcy_grade": "severe"}
    assert of_boring(JUDGED | worst, [thick]) == set()


@pytest.mark.parametrize(
    ("changes", "has_layers", "is_true"),
    [
        ({"skip_reason": "no_layers"}, False, True),
        ({"skip_reason": "no_layers", "untested_m": 4, "pga_gal": None, "scenario": "recorded"}, True, False),
        ({"skip_reason": "no_shaking", "pga_gal": None, "scenario": "recorded"}, True, True),
        ({"skip_reason": "no_shaking", "scenario": "recorded"}, False, False),
        ({"skip_reason": "no_shaking", "pga_gal": None}, True, False),
        ({"skip_reason": "no_tests", "untested_m": 0.5}, True, True),
        ({"skip_reason": "no_usable_tests", "untested_m": 4}, True, True),
        ({"skip_reason": "no_tests", "pga_gal": None, "scenario": "recorded"}, False, False),
    ],
)
def test_a_reason_must_be_true(changes, has_layers, is_true):
    assert of_boring(UNJUDGED | changes, [], [BORING] * has_layers) == (set() if is_true else {"reason_is_true"})


def test_a_boring_with_tests_cannot_pass_for_one_without():
    untested = UNJUDGED | {"skip_reason": "no_tests", "untested_m": 4}
    assert of_boring(untested | {"min_fl": 0.75}) == {"reason_is_true"}
    assert of_boring(untested, [], tests=[CLAY]) == of_boring(untested, [], tests=[LOOSE]) == {"each_test_has_a_row"}


@pytest.mark.parametrize(
    ("check", "column", "values", "labels"),
    [
        ("pl_class", "pl", [0, 0.1, 5, 5.1, 15, 15.1], "very_low low low high high very_high"),
        ("dcy_grade", "dcy_cm", [0, 0.1, 5, 5.1, 10, 10.1], "none slight slight small small medium"),
        ("dcy_grade", "dcy_cm", [20, 20.1, 40, 40.1], "medium large large severe"),
        ("land_rank", "dcy_cm", [0, 4.9, 5, 9], "B1 B1 B2 B2"),
        ("land_rank", "h1_m", [3, 3.1, 5, 5.1], "C B2 B2 A"),
    ],
)
def test_the_edges_of_classes(check, column, values, labels):
    borings = [JUDGED | {column: value, check: label} for value, label in zip(values, labels.split(), strict=True)]
    assert f"{check}_agrees" not in failed("liquefaction_borings_of_borings", liquefaction_borings=borings)


def test_without_dcy_the_land_rank_goes_by_pl():
    ranks = {3: "B3", 3.1: "B1", 5: "B1", 5.1: "A"}
    borings = [JUDGED | {"dcy_cm": None, "pl": 4.9, "h1_m": h1_m, "land_rank": rank} for h1_m, rank in ranks.items()]
    assert "land_rank_agrees" not in failed("liquefaction_borings_of_borings", liquefaction_borings=borings)


def test_a_mesh_cells_class():
    cells = [{"mesh_code": "1", "pl": 15, "pl_class": "high"}, {"mesh_code": "2"}]
    assert failed("mesh_hazard_of_cells", mesh_hazard=cells) == set()
    assert failed("mesh_hazard_of_cells", mesh_hazard=[cells[1] | {"pl_class": "very_low"}]) == {"pl_class_agrees"}


def test_a_release_in_which_every_pl_is_null_is_not_published(study, monkeypatch):
    summarise_logs, before = stage.summarise_logs, rows(study, "SELECT pl FROM liquefaction_borings")
    assert rows(study, "SELECT success FROM validation_results WHERE check_name = 'pl_is_the_sum'") == [(True,)]
    monkeypatch.setattr(stage, "summarise_logs", lambda *given: summarise_logs(*given).assign(pl=np.nan))
    (study / "study.toml").write_text(SETTINGS.replace("300", "310"), "utf-8")
    with pytest.raises(EkijoError, match=r"liquefaction_borings: null_has_a_reason of boring fails.*B-1"):
        night(study)
    assert rows(study, "SELECT pl FROM liquefaction_borings") == before
