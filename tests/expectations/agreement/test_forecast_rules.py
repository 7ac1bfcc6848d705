import pytest

from tests.expectations.agreement.audits import failed

PLACE = {"scenario": "set", "segment_id": "s", "basis": "hazus"}
GROUND = PLACE | {"p_pl_over_5": 0.8, "p_pl_over_15": 0.3}
ASSESSED = GROUND | {"settlement_cm": 10, "p_damage": 0.3, "p_large": 0.1, "p_damage_low": 0.1, "p_damage_high": 0.6}
FAR = PLACE | {"skip_reason": "no_boring_in_reach"}


@pytest.mark.parametrize(
    ("segment", "ground_reason", "checks"),
    [
        (ASSESSED, None, ""),
        (FAR, "no_boring_in_reach", ""),
        (GROUND | {"skip_reason": "no_settlement"}, None, ""),
        (FAR | {"p_damage": 0}, "no_boring_in_reach", "null_has_a_reason"),
        (FAR | {"p_large": 0}, "no_boring_in_reach", "null_has_a_reason"),
        (ASSESSED | {"p_large": None}, None, "null_has_a_reason"),
        (FAR | {"p_pl_over_15": 0}, "no_boring_in_reach", "known_where_ground_is"),
        (FAR | {"settlement_cm": 0}, "no_boring_in_reach", "known_where_ground_is"),
        (FAR, "no_shaking", "reason_agrees"),
        (ASSESSED, "no_shaking", "reason_agrees known_where_ground_is"),
        (ASSESSED | {"p_pl_over_15": 0.81}, None, "chances_are_in_order"),
        (ASSESSED | {"p_large": 0.31}, None, "chances_are_in_order"),
        (ASSESSED | {"p_damage_high": 0.29}, None, "chances_are_in_order"),
        (ASSESSED | {"basis": "learnt", "p_large": None}, None, "basis_agrees"),
    ],
)
def test_a_segments_chances(segment, ground_reason, checks):
    tables = {"segment_ground": [PLACE | {"skip_reason": ground_reason}], "forecast_basis": [PLACE]}
    assert failed("segment_forecast_of_chances", segment_forecast=[segment], **tables) == set(checks.split())


@pytest.mark.parametrize(("table", "rules"), [("route_forecast", "_of_routes"), ("scenario_forecast", "_of_all_roads")])
@pytest.mark.parametrize(
    ("change", "checks"),
    [
        ({}, ""),
        ({"assessed_m": 150}, "segments_add_up"),
        ({"expected_damaged_m": 45}, "segments_add_up"),
        ({"expected_large_m": 0}, "segments_add_up"),
        ({"damaged_high_m": 101}, "lengths_are_in_order"),
    ],
)
def test_totals_are_those_of_the_assessed_segments(table, rules, change, checks):
    route = {"scenario": "set", "route": "r"}
    segments = [route | {"length_m": 100, "p_damage": 0.3}, route | {"length_m": 50}]
    segments.append(segments[0] | {"scenario": "other"})
    total = route | {"length_m": 150, "assessed_m": 100, "expected_damaged_m": 30, "damaged_high_m": 100}
    assert failed(table + rules, segment_forecast=segments, **{table: [total | change]}) == set(checks.split())


@pytest.mark.parametrize(
    ("outcome", "used", "gain_low", "basis", "checks"),
    [
        *(("damage", True, 0.01, "learnt", ""), ("damage", False, 0, "hazus", ""), ("large", False, 0, "learnt", "")),
        *(("damage", True, 0, "learnt", "used_only_if_better"), ("damage", False, 0, "learnt", "basis_agrees")),
        ("large", True, 0.01, "hazus", "basis_agrees"),
    ],
)
def test_a_model_is_used_only_if_it_is_better(outcome, used, gain_low, basis, checks):
    skill = {"outcome": outcome, "used": used, "gain_low": gain_low, "brier": 0.1, "plain_brier": 0.2}
    tables = {"damage_model_skill": [skill], "forecast_basis": [{"basis": basis}]}
    assert failed("damage_model_skill_of_skill", **tables) == set(checks.split())


@pytest.mark.parametrize("short", [None, "segment_forecast", "route_forecast", "scenario_forecast"])
def test_a_forecast_leaves_out_no_road(short):
    overlay = [{"scenario": "set", "route": route} for route in "aab"]
    counts = {"forecast_basis": 1, "segment_forecast": 3, "route_forecast": 2, "scenario_forecast": 1}
    tables = {name: [PLACE] * (count - (name == short)) for name, count in counts.items()}
    checks = failed("forecast_basis_of_rows", segment_overlay=overlay, **tables)
    assert checks == ({"every_road_is_forecast"} if short else set())
