"""The borings that share their settings."""

from collections.abc import Iterator

import pandas as pd

from transforms.frames import Booleans
from transforms.ground.layers import by_name
from transforms.settings.ground import setting_key
from transforms.settings.scenario import Judgement, Scenario


def district_groups(borings: pd.DataFrame, scenario: Scenario) -> Iterator[tuple[Booleans, Judgement, str | None]]:
    """First those with the scenario's own settings, then those of each district that it names."""
    numbers = {setting_key(district): number for number, district in enumerate(scenario.districts)}
    own_settings = by_name(borings["district"], lambda district: numbers.get(setting_key(district), -1), -1)
    yield own_settings == -1, scenario, None
    for number, district in enumerate(scenario.districts):
        yield own_settings == number, scenario.judgement_in(district), district
