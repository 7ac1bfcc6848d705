"""The places that are shaken alike, and the table of the borings' shaking."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from transforms.base.findings import join_findings
from transforms.base.frames import Booleans, Tables, empty_frame, typed_frame
from transforms.ground.district_settings import district_groups
from transforms.settings.scenario import Judgement, Scenario
from transforms.shaking.columns import LEAST_JUDGED_GAL, SHAKING_COLUMNS


class Shaken(NamedTuple):
    shaking: pd.DataFrame | None
    """For each point `pga_gal` (NaN if unknown), `pga_source` and `pga_station_km`; None if no point has any."""
    findings: list[pd.DataFrame]
    """They speak of the points as borings."""


Shaker = Callable[[pd.DataFrame, str, Judgement], Shaken]
"""From points with `lon` and `lat`, the scenario's name and their settings."""


def shaken_alike(points: pd.DataFrame, scenario: Scenario) -> Iterator[tuple[Booleans, Judgement]]:
    """Districts that differ in anything but their shaking stay together, so that a finding counts them together."""
    groups: dict[tuple[object, ...], tuple[Booleans, Judgement]] = {}
    for members, judgement, _ in district_groups(points, scenario):
        earlier, first = groups.get(judgement.shaking(), (members, judgement))
        groups[judgement.shaking()] = earlier | members, first
    return (group for group in groups.values() if group[0].any())


def shake_borings(borings: pd.DataFrame, scenarios: tuple[Scenario, ...], shake: Shaker) -> Tables:
    """`boring_shaking` has no row for a boring whose PGA does not come from its place, or is unknown there."""
    parts, findings = [empty_frame(SHAKING_COLUMNS)], []
    for scenario in scenarios:
        if not any(judgement.pga_is_by_place() for judgement in scenario.judgements()):
            continue
        for members, judgement in shaken_alike(borings, scenario):
            if not judgement.pga_is_by_place():
                continue
            shaking, found = shake(borings.loc[members, ["lon", "lat"]], scenario.name, judgement)
            findings += found
            if shaking is not None:
                shaking = shaking.assign(
                    scenario=scenario.name,
                    boring_id=borings["boring_id"].array[members],
                    pga_gal=shaking["pga_gal"].clip(lower=LEAST_JUDGED_GAL),
                )
                parts.append(typed_frame(shaking[shaking["pga_gal"].notna()], SHAKING_COLUMNS))
    return {
        "boring_shaking": pd.concat(parts, ignore_index=True),
        "findings": join_findings(findings).drop_duplicates(ignore_index=True),
    }
