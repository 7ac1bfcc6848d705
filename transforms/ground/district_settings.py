"""The borings that share their settings."""

from collections.abc import Iterator

import pandas as pd

from transforms.base.frames import Booleans
from transforms.ground.layers import by_name, describe_layers
from transforms.ground.logs import Logs
from transforms.ground.own_values import with_own_values
from transforms.settings.ground import GroundSettings, setting_key
from transforms.settings.scenario import Judgement, Scenario


def district_groups(borings: pd.DataFrame, scenario: Scenario) -> Iterator[tuple[Booleans, Judgement, str | None]]:
    """First those with the scenario's own settings, then those of each district that it names."""
    numbers = {setting_key(district): number for number, district in enumerate(scenario.districts)}
    own_settings = by_name(borings["district"], lambda district: numbers.get(setting_key(district), -1), -1)
    yield own_settings == -1, scenario, None
    for number, district in enumerate(scenario.districts):
        yield own_settings == number, scenario.judgement_in(district), district


def under_settings(logs: Logs, judgement: Judgement, ground: GroundSettings, study_ground: GroundSettings) -> Logs:
    """Logs that were described under the study's settings, as those of a scenario or a district make them."""
    borings, layers = logs.borings, logs.layers
    if (ground.soil_names, ground.strata) != (study_ground.soil_names, study_ground.strata):
        layers = describe_layers(layers, logs.samples, ground)
    water_m = borings["water_table_m"].where(borings["water_table_source"] == "measured", ground.default_water_table_m)
    return with_own_values(logs._replace(borings=borings.assign(water_table_m=water_m), layers=layers), judgement)
