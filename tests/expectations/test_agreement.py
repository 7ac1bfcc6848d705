"""Each rule gets rows that are right by hand, at the edges of its classes, and then a planted fault."""

import numpy as np
import pandas as pd
import pytest

from expectations.agreement.audit import audit_agreement
from expectations.agreement.registry import AUDITS
from tests.studies import SETTINGS, lon_lat, night, rows
from transforms.base.errors import EkijoError
from transforms.base.frames import typed_frame
from transforms.liquefaction import stage
from transforms.settings.study import Settings
from warehouse.tables.registry import TABLES

SCENARIOS = [{"name": "set", "pga_gal": 200}, {"name": "recorded", "pga_record": "nearest"}]
STUDY = Settings(study={"name": "s"}, scenario=[one | {"method": "jra2012"} for one in SCENARIOS])


def failed(audit_name, **given):
    """The checks that fail on these rows, each a dict. What a row leaves out is NULL."""
    [audit] = [audit for audit in AUDITS if audit.name == audit_name]
    tables = {"study_area": pd.DataFrame({"crs": ["EPSG:6677"]})}
    for name in audit.reads.keys() - tables.keys():
        columns = [column for column in TABLES[name].columns if column.name in audit.reads[name]]
        tables[name] = typed_frame(pd.DataFrame(given.get(name, []), columns=audit.reads[name], dtype=object), columns)
    results = audit_agreement(audit, tables, STUDY)
    assert len(results)
    return set(results.loc[~results["success"], "check_name"])


BORING = {"scenario": "set", "boring_id": "B", "boring": "B-1"}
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


RANKS = ("none", "small", "medium", "large", None)


@pytest.mark.parametrize(
    ("kinds", "displacement_cm", "rank"),
    [
        *(("step", 4.9, "small"), ("heave", 5, "medium"), ("manhole_uplift", 9.9999, "medium")),
        *(("crack, settlement", -10, "large"), ("step", 4.9999999, "medium")),
        *(("step", None, None), ("unknown", 30, None), ("crack", 30, "none")),
    ],
)
def test_a_record_has_one_right_rank(kinds, displacement_cm, rank):
    record = {"damage_id": "d", "kinds": kinds, "displacement_cm": displacement_cm}
    passing = [
        one for one in RANKS if not failed("damage_points_of_records", damage_points=[record | {"vertical_rank": one}])
    ]
    assert passing == [rank]


SEGMENT = {"segment_id": "s", "surveyed": True, "damage_count": 0, "vertical_rank": "none", "traffic_rank": "none"}
UNSURVEYED = {"segment_id": "s", "surveyed": False}


def of_survey(segment, records=()):
    """A large step lies on another segment."""
    records = [{"segment_id": "other", "vertical_rank": "large"}, *({"segment_id": "s"} | one for one in records)]
    records = [record | {"damage_id": str(number)} for number, record in enumerate(records)]
    return failed(
        "segment_overlay_of_survey", segment_overlay=[segment], damage_points=records, damage_segments=records
    )


@pytest.mark.parametrize(
    ("event", "records", "max_vertical_cm", "allowed"),
    [
        (None, [], None, ["none"]),
        (None, [("a", "small"), ("b", "medium"), (None, "none")], 7, ["medium"]),
        ("b", [("a", "large"), ("b", "small"), ("c", None), (None, "large")], 2, ["small"]),
        (None, [("a", None)], None, [None]),
        (None, [("a", None), ("a", "small")], 2, ["small", None]),
        (None, [("a", "small")], 12, []),
    ],
)
def test_a_segments_vertical_rank(event, records, max_vertical_cm, allowed):
    segment = SEGMENT | {"event": event, "max_vertical_cm": max_vertical_cm}
    records = [{"event": event, "vertical_rank": rank} for event, rank in records]
    assert [rank for rank in RANKS if not of_survey(segment | {"vertical_rank": rank}, records)] == allowed


@pytest.mark.parametrize(
    ("restriction", "damage_action", "damage_count", "rank"),
    [
        *((None, None, 0, "none"), (None, None, 1, "small"), ("lane_restriction", None, 0, "small")),
        *(("lane_restriction", None, 2, "small"), ("unknown", "lane_restriction", 1, None)),
        *(("unknown", "repair", 1, "medium"), ("closure", "repair", 1, "large"), (None, "emergency_work", 1, "large")),
    ],
)
def test_a_segment_has_one_right_traffic_rank(restriction, damage_action, damage_count, rank):
    segment = SEGMENT | {"restriction": restriction, "damage_action": damage_action, "damage_count": damage_count}
    assert [one for one in RANKS if not of_survey(segment | {"traffic_rank": one})] == [rank]


def test_a_road_that_was_not_surveyed_is_not_undamaged():
    assert of_survey(UNSURVEYED | {"restriction": "closure"}) == set()
    assert of_survey(SEGMENT | UNSURVEYED) == {"null_has_a_reason", "vertical_rank_agrees", "traffic_rank_agrees"}
    assert of_survey(SEGMENT | {"damage_count": None}) == {"null_has_a_reason"}


def at(east_m):
    return dict(zip(("lon", "lat"), lon_lat(east_m) if np.isfinite(east_m) else (50, 0), strict=True))


@pytest.mark.parametrize(
    ("east_m", "changes", "has_ground"),
    [
        *((0, {}, True), (999.9, {}, True), (1000.1, {}, False), (2500, {}, False), (np.inf, {}, False)),
        (9, {"untested_m": 0, "judged_depth_m": 20, "ends_in_firm_ground": True}, True),
        (9, {"judged_depth_m": 9.9, "ends_in_firm_ground": True}, True),
        (9, {"judged_depth_m": 9.9}, False),
        (9, {"untested_m": 2.1}, False),
        (9, {"pl": None}, False),
        (9, {"scenario": "recorded"}, False),
        (9, {"scenario": "then"}, False),
    ],
)
def test_a_segment_has_ground_just_within_reach_of_a_usable_boring(east_m, changes, has_ground):
    """The boring at infinity is one that the coordinate system cannot place."""
    usable = BORING | {"pl": 3, "untested_m": 2, "judged_depth_m": 10, "ends_in_firm_ground": False}
    given = {
        "liquefaction_borings": [usable | changes, usable | {"boring_id": "stray"}],
        "borings": [BORING | at(0), {"boring_id": "stray"} | at(np.inf)],
    }
    segment = {"scenario": "set", "segment_id": "s"} | at(east_m)
    found = [
        failed("segment_overlay_of_ground", segment_overlay=[segment | ground], **given)
        for ground in ({}, {"pl": 3}, {"pl": 3, "h1_m": 2})
    ]
    missing, extra = {"has_ground_within_reach"}, {"no_ground_beyond_reach"}
    assert found == ([missing, missing, set()] if has_ground else [set(), extra, extra])


@pytest.mark.parametrize(
    ("scenario", "reason", "is_right"),
    [("recorded", "no_shaking", True), ("recorded", "no_boring_in_reach", False), ("set", "no_shaking", False)],
)
def test_unknown_shaking_excuses_a_segment_unless_the_scenario_sets_it(scenario, reason, is_right):
    segment = {"scenario": scenario, "segment_id": "s", "skip_reason": reason} | at(10)
    boring = BORING | {"scenario": scenario, "pl": 3, "untested_m": 0, "judged_depth_m": 20} | at(0)
    given = {"segment_ground": [segment], "liquefaction_borings": [boring], "borings": [boring]}
    found = failed("segment_overlay_of_ground", segment_overlay=[segment], **given)
    assert found == (set() if is_right else {"has_ground_within_reach"})


@pytest.mark.parametrize("ground", [{}, {"pl": 3, "h1_m": 2}])
def test_at_the_very_edge_of_reach_round_off_blocks_nothing(ground):
    usable = BORING | {"pl": 3, "untested_m": 0, "judged_depth_m": 20}
    given = {"liquefaction_borings": [usable], "borings": [BORING | at(0)]}
    segments = [{"scenario": "set", "segment_id": "s"} | at(east_m) | ground for east_m in (999.995, 1000.005)]
    assert failed("segment_overlay_of_ground", segment_overlay=segments, **given) == set()


CELL = {"design": "d", "level": "target", "wall_bottom_m": 8, "converged": True, "passes": True, "chosen": True}
CELL |= {"criterion": "fl", "min_fl": 1.01, "min_fl_across": 1.01, "dcy_cm": 5, "h1_m": 5}
CELL |= {"wall_stress_kpa": 300, "wall_limit_kpa": 300}


@pytest.mark.parametrize(
    ("changes", "is_right"),
    [
        *(({}, True), ({"min_fl": 1}, False), ({"min_fl_across": 1}, False), ({"converged": False}, False)),
        *(({"min_fl": 0.9}, False), ({"min_fl_across": 0.9}, False), ({"level": "2", "min_fl": 0.9}, False)),
        *(({"wall_stress_kpa": 301}, False), ({"wall_stress_kpa": 200}, True), ({"criterion": None}, False)),
        ({"wall_bottom_m": None, "wall_stress_kpa": None, "chosen": False}, True),
        ({"criterion": "dcy_h1", "min_fl": 0.9}, True),
        ({"wall_bottom_m": None, "chosen": False}, True),
        ({"criterion": "dcy_h1", "dcy_cm": 1, "h1_m": 9}, True),
        *(
            ({"criterion": "dcy_h1"} | one, False)
            for one in ({"dcy_cm": 5.1}, {"h1_m": 4.9}, {"level": "1"}, {"level": "2"})
        ),
        *(({"criterion": "wall_shear", "level": level}, level == "2") for level in ("1", "2", "target")),
        *(({"passes": False}, False), ({"passes": False, "chosen": False, "min_fl": 0.9}, True)),
        *(({"passes": None, "chosen": False}, True), ({"passes": False, "chosen": False}, True)),
    ],
)
def test_a_cells_verdict(changes, is_right):
    assert (not failed("grid_wall_cells_of_cells", grid_wall_cells=[CELL | changes])) == is_right


def test_a_lots_depth_and_a_blocks_volume():
    lot = {"design": "d", "lot": 1, "wall_bottom_m": 8, "criterion": "fl", "passes": True}
    x, y = (CELL | {"lot": 1, "tried_bottom_m": 8, "direction": way} for way in "xy")
    assert not failed("block_lots_of_lots", block_lots=[lot], block_checks=[x, y])
    for checks in ([x], [x, y | {"min_fl": 1}], [x, y | {"wall_stress_kpa": 301}]):
        assert failed("block_lots_of_lots", block_lots=[lot], block_checks=checks) == {"the_depth_passes_both_ways"}
    fails = [lot | {"passes": False}]
    assert failed("block_lots_of_lots", block_lots=fails, block_checks=[x, y]) == {"only_a_pass_has_a_depth"}
    block = {"design": "d", "improved_volume_m3": 10, "passes": True}
    assert not failed("blocks_of_blocks", blocks=[block], block_lots=[lot], block_walls=[block])
    assert len(failed("blocks_of_blocks", blocks=[block], block_lots=fails, block_walls=[block, block])) == 3


@pytest.mark.parametrize(
    ("changes", "passes"),
    [
        *(({}, True), ({"punching_kpa": 9}, False), ({"local_shear_kpa": 9}, False), ({"converged": False}, False)),
        ({"min_fl": 1.1, "punching_kpa": None}, True),
        ({"min_fl": 0.5}, True),
        ({"punching_kpa": None}, None),
        ({"min_fl": 1.1}, None),
    ],
)
def test_a_houses_verdict(changes, passes):
    house = {
        "design": "d",
        "converged": True,
        "min_fl": 1,
        "local_shear_kpa": 50,
        "punching_kpa": 10,
        "pressure_kpa": 10,
    }
    verdicts = [
        one
        for one in (True, False)
        if not failed("bearing_checks_of_houses", bearing_checks=[house | changes | {"passes": one}])
    ]
    assert verdicts == [passes] * (passes is not None)


def test_a_release_in_which_every_pl_is_null_is_not_published(study, monkeypatch):
    summarise_logs, before = stage.summarise_logs, rows(study, "SELECT pl FROM liquefaction_borings")
    assert rows(study, "SELECT success FROM validation_results WHERE check_name = 'pl_is_the_sum'") == [(True,)]
    monkeypatch.setattr(stage, "summarise_logs", lambda *given: summarise_logs(*given).assign(pl=np.nan))
    (study / "study.toml").write_text(SETTINGS.replace("300", "310"), "utf-8")
    with pytest.raises(EkijoError, match=r"liquefaction_borings: null_has_a_reason of boring fails.*B-1"):
        night(study)
    assert rows(study, "SELECT pl FROM liquefaction_borings") == before
