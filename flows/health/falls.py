"""Reasons in what the study has lost: an edition that shrank, and results that fell."""

from collections.abc import Iterator
from dataclasses import replace

from flows.health.facts import Facts, FileRow, accept_entry
from flows.health.new_records import has_doubted_records
from flows.health.reason import Reason
from transforms.messages.message import Message, say
from transforms.settings.sources.recipe_text import toml_value
from warehouse.release.history import load_history
from warehouse.release.manifests import is_whole, load_release

# Closures are lifted, many at a time, so a list of them has to collapse before it is in doubt.
RESTRICTIONS_MAX_FALL_PCT = 80
RESTRICTIONS_LEAST_LOST = 10

# Each gives a figure for the study, with NULL, or one for each scenario.
_FIGURES = {
    "damage": (
        ("damage_points", "SELECT NULL, count(segment_id) FROM damage_points"),
        ("segment_overlay", "SELECT scenario, coalesce(sum(damage_count), 0) FROM segment_overlay GROUP BY ALL"),
    ),
    "judged": (
        (
            "liquefaction_borings",
            "SELECT NULL, count(DISTINCT boring_id) FROM liquefaction_borings WHERE pl IS NOT NULL",
        ),
        ("liquefaction_borings", "SELECT scenario, count(pl) FROM liquefaction_borings GROUP BY ALL"),
    ),
    "road_m": (("road_segments", "SELECT NULL, coalesce(sum(length_m), 0) FROM road_segments"),),
    "ground_m": (
        (
            "segment_overlay",
            "SELECT NULL, coalesce(sum(length_m), 0) "
            "FROM (SELECT DISTINCT segment_id, length_m FROM segment_overlay WHERE pl IS NOT NULL)",
        ),
        ("segment_overlay", "SELECT scenario, sum(length_m * (pl IS NOT NULL)::INT) FROM segment_overlay GROUP BY ALL"),
    ),
}

Levels = dict[str, tuple[int, str]]
"""By figure, or by figure and scenario: its value, and the release that had it."""


def shrunken_editions(facts: Facts) -> Iterator[Reason]:
    """Against the last edition of full size, so that a second short one does not make the first look right."""
    for file in facts.files:
        if file.status != "read" or file.is_lost or file.path not in facts.earlier_editions:
            continue
        full_rows, accept = 0, None
        for edition in (*facts.earlier_editions[file.path], file):
            rows = edition.records_read if edition is file else edition.records_replaced
            if _shrank(facts, file, full_rows, rows):
                accept = accept or accept_entry("edition_shrank", edition.file_id)
                if not facts.accepts(accept):
                    continue
            full_rows, accept = rows, None
        if accept:
            way_out = {"source": file.source, "withdraw": toml_value(file.withdrawal), "accept": accept}
            message = say("edition_shrank", path=file.path, rows=file.records_read, before=full_rows, **way_out)
            yield Reason(message, file.source, file.path, accept=accept)


def fallen_results(facts: Facts) -> Iterator[Reason]:
    """A figure that fell keeps its baseline until it is back or accepted; any other moves its baseline on."""
    if facts.release is None:
        return
    before: Levels = facts.baselines["levels"] if "levels" in facts.baselines else _levels_before(facts)
    in_doubt = has_doubted_records(facts)  # they may be withdrawn, and that cure must not count as a fall
    levels: Levels = {}
    fallen: dict[str, dict[str, Message]] = {}
    for name, (now, release_id) in _levels(facts).items():
        earlier, earlier_id = before.get(name, (0, release_id))
        accept = accept_entry("results_fell", earlier_id)
        has_fallen = _fell(earlier, now, facts.settings.health.max_fall_pct) and not facts.accepts(accept)
        levels[name] = (earlier, earlier_id) if has_fallen or (in_doubt and earlier < now) else (now, release_id)
        figure, _, scenario = name.partition(" ")
        if has_fallen and figure not in fallen.get(earlier_id, {}):  # the study's figure speaks for its scenarios'
            fallen.setdefault(earlier_id, {})[name] = _described(figure, scenario, earlier, now)
    facts.baselines["levels"] = levels
    for earlier_id, figures in fallen.items():
        accept, ids = (
            accept_entry("results_fell", earlier_id),
            {"before_id": earlier_id, "now_id": facts.release.release_id},
        )
        yield Reason(say("results_fell", figures=[*figures.values()], accept=accept, **ids), accept=accept)


def _shrank(facts: Facts, file: FileRow, before: int, now: int) -> bool:
    limit_pct = facts.settings.health.max_fall_pct
    if file.source == "restrictions":
        return before - now >= RESTRICTIONS_LEAST_LOST and _fell(before, now, max(limit_pct, RESTRICTIONS_MAX_FALL_PCT))
    return _fell(before, now, limit_pct)


def _fell(before: int, now: int, limit_pct: float) -> bool:
    """One record fewer is a correction, unless it was the last."""
    return 100 * (before - now) > limit_pct * before and (before - now > 1 or not now)


def _levels(facts: Facts) -> Levels:
    assert facts.release
    # A scenario that has no rows has lost them; one that is gone from the settings has not.
    scenarios = [one["name"] for one in facts.release.settings["scenario"]]
    found: dict[str, float] = {}
    for figure, queries in _FIGURES.items():
        values = dict.fromkeys([None, *scenarios] if len(queries) > 1 else [None], 0)
        values |= {scenario: value for table, query in queries for scenario, value in facts.rows(table, query)}
        found |= {figure if scenario is None else f"{figure} {scenario}": value for scenario, value in values.items()}
    return {name: (round(value), facts.release.release_id) for name, value in found.items()}


def _levels_before(facts: Facts) -> Levels:
    """Where no run has left a baseline, the release before stands in."""
    published = load_history(facts.study).published
    release = load_release(facts.study, published[-2]) if len(published) > 1 else None
    return _levels(replace(facts, release=release)) if release and is_whole(facts.study, release) else {}


def _described(figure: str, scenario: str, before: int, now: int) -> Message:
    said = {
        "damage": say("fell.damage", before=before, now=now),
        "judged": say("fell.judged", before=before, now=now),
        "road_m": say("fell.road", before=before, now=now),
        "ground_m": say("fell.ground", before=before, now=now),
    }[figure]
    return say("fell.in_scenario", figure=said, scenario=scenario) if scenario else said
