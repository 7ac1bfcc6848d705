"""How much of the records and of the road a scenario rests on, counted by hand."""

import pandas as pd

from tests.transforms.roads.small_road import scenarios, values
from transforms.roads.overlay.coverage import measure_coverage
from transforms.roads.placing.events import name_events

N = None


def frame(names, *rows):
    return pd.DataFrame(rows, columns=names.split())


def coverage(*names):
    """Of scenario s0, which names the event "a", and of s1, which names none."""
    tables = measure_coverage(
        segment_overlay=frame(
            "scenario length_m surveyed surveyed_source pl",
            ("s0", 100, True, "damage", 0),
            ("s0", 20, True, "reach", N),
            ("s0", 3, False, "reach", 7),
            ("s0", 0.4564, False, "road_line", N),
            ("s1", 50, False, "no_survey", N),
        ),
        damage_points=frame("event segment_id", *[("a", "A-1")] * 3, ("a", N), ("b", N), (N, "A-1"), (N, N)),
        restrictions=frame("event restriction_id", ("a", "long"), ("a", "off"), ("a", "far"), (N, "short")),
        restriction_segments=frame("restriction_id", "long", "long", "short"),
        source_files=frame(
            "source status records_rejected",
            *(("damage", "read", 4), ("damage", "read", 5), ("damage", "rejected", 0)),
            *(("restrictions", "read", 6), ("restrictions", "rejected", 0), ("restrictions", "rejected", 0)),
            ("borings", "rejected", 70),
        ),
        **name_events(scenarios("a", N)),
    )
    return [values(tables["survey_coverage"], name) for name in names]


def test_a_scenario_counts_the_records_of_its_event_or_else_all():
    assert coverage("damage_matched", "damage_unmatched") == [[3, 4], [1, 3]]
    assert coverage("restrictions_matched", "restrictions_unmatched") == [[1, 2], [2, 2]]
    assert coverage("scenario", "event", "records_without_event") == [["s0", "s1"], ["a", N], [3, 0]]


def test_what_was_rejected_counts_in_every_scenario():
    assert coverage("damage_rejected", "damage_files_rejected") == [[9, 9], [1, 1]]
    assert coverage("restrictions_rejected", "restriction_files_rejected") == [[6, 6], [2, 2]]


def test_lengths_are_the_scenarios_own_to_the_millimetre():
    assert coverage("road_m", "surveyed_m", "assumed_surveyed_m") == [[123.456, 50], [120, 0], [20, 0]]
    assert coverage("ground_known_m", "surveyed_with_ground_m") == [[103, 0], [100, 0]]
