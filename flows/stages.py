"""The order of the stages, from records as read to tables as published.

A stage is a plain function. Its parameters are filled by name, and a table that it returns
takes the place of an earlier one of that name.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from expectations.inputs import PLACED, check_editions, check_nearness, validate_logs, validate_records
from transforms.analysis.stage import ANALYSIS_READS, analyse_damage
from transforms.base.frames import Tables
from transforms.countermeasures.response.stage import shake_from_bedrock
from transforms.countermeasures.stage import run_designs
from transforms.forecast.damage.stage import settle_model
from transforms.forecast.ground.borings import SLICE_COLUMNS, collect_settling_slices
from transforms.forecast.ground.next_borings import choose_next_borings
from transforms.forecast.ground.stage import plan_forecast, spread_ground
from transforms.forecast.stage import forecast_damage
from transforms.ground.stage import describe_ground
from transforms.hazard.cells import lay_out_mesh
from transforms.hazard.pl_map import map_hazard
from transforms.hazard.probability.stage import estimate_probability
from transforms.intake.accounts import account_for_records, count_log_records
from transforms.intake.editions import choose_editions
from transforms.intake.study_area import locate_study, name_districts
from transforms.linking.borings import identify_rows, link_logs
from transforms.linking.overrides import link_overrides
from transforms.liquefaction.findings import check_settings
from transforms.liquefaction.layer_means import average_layers
from transforms.liquefaction.stage import judge_borings
from transforms.liquefaction.stratum_statistics import collect_stratum_values, describe_strata
from transforms.roads.network.stage import cut_segments
from transforms.roads.overlay.coverage import COVERAGE_READS, measure_coverage
from transforms.roads.overlay.extent import outline_surveys
from transforms.roads.overlay.stage import SURVEY_READS, overlay_segments, survey_segments
from transforms.roads.placing.events import name_events
from transforms.roads.placing.stage import place_records, place_roadside
from transforms.shaking.stage import assign_shaking
from transforms.sources.records import LOG_RECORDS, OTHER_RECORDS
from transforms.surfaces.pga_curves import trace_curves
from transforms.surfaces.tiles.joining import join_tiles, number_areas
from transforms.surfaces.tiles.layout import deal_segments
from transforms.surfaces.tiles.planning import PLANNED_FROM, plan_tiles
from transforms.surfaces.tiles.reading import read_tile


@dataclass(frozen=True)
class Stage:
    """Each parameter of the function names a table, or a section of study.toml (`roads_settings`), or is `crs`, or
    is `findings`, those of all earlier stages. A stage sees nothing else, so these tell when it must run again.
    It may also ask for the services `read_raw` and `once_each`, which give nothing that its inputs do not fix."""

    name: str
    function: Callable[..., Tables]
    also: tuple[str, ...] = ()
    """Tables to pass as further keywords."""
    each: str | None = None
    """It is called for one part at a time: a range of this column, in every table that has it."""
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By table, the only columns that it looks at. With none it needs just the number of rows."""
    by_columns: bool = False
    """It is not run again for a change in other columns than those, which is worth finding out for a large table."""
    shapes: bool | tuple[str, ...] = True
    """False leaves geometry as WKB, and names of tables leave it so in all others."""

    @property
    def parameters(self) -> list[str]:
        named = inspect.signature(self.function).parameters.values()
        return [parameter.name for parameter in named if parameter.kind != parameter.VAR_KEYWORD] + list(self.also)


BORING = "boring_id"
_POINTS = dict.fromkeys(("sites", "damage_records"), ("lon", "lat", "file_id", "source_file", "source_place"))
_CENTRES = {"road_segments": ["segment_id", "lon", "lat", "district"]}
_NAMES = {"borings": ["district"], "soil_layers": ["logged_stratum", "age"]}
_FILE_IDS = {name: ["file_id"] for name in (*LOG_RECORDS, *OTHER_RECORDS)}

# These two decide which rows are in force and whose they are, so they run while the records are gathered.
EDITIONS = Stage("editions", choose_editions)
IDENTIFY = Stage("identify", identify_rows)

STAGES = (
    Stage("link", link_logs, each=BORING),
    Stage("screen", validate_logs, also=LOG_RECORDS, each=BORING),
    Stage("validate", validate_records, also=OTHER_RECORDS, shapes=False),
    Stage("nearness", check_nearness, also=PLACED, columns=_POINTS),
    Stage("shrinkage", check_editions),
    Stage("locate", locate_study, columns={"sites": ["lon", "lat"]}),
    Stage("districts", name_districts, each=BORING),
    Stage("ground", describe_ground, each=BORING),
    Stage("overrides", link_overrides),
    Stage("shaking", assign_shaking, columns={"borings": [BORING, "lon", "lat", "district"]}),
    Stage("response", shake_from_bedrock),
    Stage("settings", check_settings, columns=_NAMES),
    Stage("judge", judge_borings, each=BORING),
    Stage("layers", average_layers, each=BORING),
    Stage("values", collect_stratum_values, each=BORING),
    Stage("strata", describe_strata),
    Stage("curves", trace_curves, each=BORING),
    Stage("mesh", lay_out_mesh),
    Stage("hazard", map_hazard),
    Stage("probability", estimate_probability),
    Stage("segments", cut_segments),
    Stage("tiles", plan_tiles, columns=PLANNED_FROM),
    Stage("deal", deal_segments, columns=_CENTRES),
    Stage("surfaces", read_tile, each="tile"),
    Stage("grid", number_areas, each="strip"),
    Stage("fits", join_tiles, columns=_CENTRES),
    Stage("events", name_events),
    Stage("roadside", place_roadside),
    Stage("outline", outline_surveys),
    Stage("place", place_records, columns={"restriction_records": ["event", "file_id", "source_file"]}),
    Stage("survey", survey_segments, columns=SURVEY_READS, shapes=("damage_points",)),
    Stage("overlay", overlay_segments),
    Stage("analyse", analyse_damage, columns=ANALYSIS_READS),
    Stage("asked", plan_forecast),
    Stage("slices", collect_settling_slices, each=BORING, columns={"liquefaction_depths": SLICE_COLUMNS}),
    Stage("spread", spread_ground, columns={"borings": [BORING, "lon", "lat"]}, shapes=False),
    Stage("bore", choose_next_borings),
    Stage("learn", settle_model, shapes=False),
    Stage("forecast", forecast_damage),
    Stage("designs", run_designs),
    Stage("count", count_log_records, also=LOG_RECORDS, each=BORING, columns=_FILE_IDS),
    Stage("account", account_for_records, also=OTHER_RECORDS, columns=_FILE_IDS),
    Stage("coverage", measure_coverage, columns=COVERAGE_READS),
)
