"""study.toml as a whole, and its short sections: [study], [surfaces], [analysis], [report] and [schedule]."""

from collections import Counter
from datetime import date, datetime
from typing import Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from pydantic import Field, SerializeAsAny, ValidationInfo, field_validator

from transforms.base.hints import nearest_hint
from transforms.messages.message import say
from transforms.settings.forecast import ForecastSettings
from transforms.settings.ground import GroundSettings
from transforms.settings.hazard import HazardSettings
from transforms.settings.health import AlertSettings, HealthSettings
from transforms.settings.publish import PublishSettings
from transforms.settings.roads import RoadSettings
from transforms.settings.scenario import Scenario
from transforms.settings.section import Section
from transforms.settings.sources.recipe_checks import check_recipes
from transforms.settings.sources.section import SourceSettings
from transforms.sources.registry import SOURCES


def _check_crs(name: str, *, metric: bool) -> None:
    # Late, here and below, so that `status` and a night with nothing new load neither pyproj nor pandas in vain.
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        crs = CRS(name)
    except CRSError:
        raise ValueError(say("wrong_setting.crs", name=name)) from None
    if metric and not (crs.is_projected and crs.axis_info[0].unit_name == "metre"):
        raise ValueError(say("wrong_setting.crs_not_metric", name=name))


def _check_source_crs(name: str) -> None:
    try:
        _check_crs(name, metric=False)
    except ValueError as fault:
        from transforms.base.refusals import Refusal
        from transforms.geo.datums import check_crs  # it knows Japan's own names of systems

        try:
            check_crs(name)
        except Refusal:
            raise fault from None


class StudySettings(Section):
    name: str = Field(min_length=1, description="Name of the study.")
    note: str | None = Field(None, description="A remark that is published with each release.")
    crs: str | None = Field(None, description="Metric CRS for distances; by default the plane zone that fits the data.")

    @field_validator("crs")
    @classmethod
    def _is_metric(cls, crs: str | None) -> str | None:
        if crs is not None:
            _check_crs(crs, metric=True)
        return crs


class SurfaceSettings(Section):
    cell_m: float = Field(100, ge=1, le=10_000, description="Spacing of `ground_grid`.")
    reach_m: float = Field(1000, ge=1, le=50_000, description="Farther than this from every boring, values are NULL.")
    exact: bool = Field(False, description="Force each surface through every boring.")


class AnalysisSettings(Section):
    stretch_m: float = Field(
        1000, ge=1, le=1_000_000, description="Length of the stretches of road that the intervals take as independent."
    )


class ReportSettings(Section):
    write: bool = Field(False, description="Write `report.html` in the study's folder with each release.")
    lang: Literal["en", "ja"] = Field("en", description="Language of the report: `en` or `ja`.")


class ScheduleSettings(Section):
    cron: str = Field("0 2 * * *", description="When the nightly run starts.")
    timezone: str = Field("Asia/Tokyo", description="Time zone of the schedule and of the study's days.")

    @field_validator("cron")
    @classmethod
    def _is_cron(cls, cron: str) -> str:
        if len(cron.split()) != 5:
            raise ValueError(say("wrong_setting.cron_fields", cron=cron))
        try:
            CronSim(cron, datetime(2000, 1, 1))
        except CronSimError as error:
            raise ValueError(say("wrong_setting.cron", cron=cron, detail=str(error))) from None
        return cron

    @field_validator("timezone")
    @classmethod
    def _is_timezone(cls, timezone: str) -> str:
        try:
            ZoneInfo(timezone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError(say("wrong_setting.timezone", name=timezone)) from None
        return timezone

    def today(self) -> date:
        return datetime.now(ZoneInfo(self.timezone)).date()


class Settings(Section):
    study: StudySettings
    ground: GroundSettings = GroundSettings()
    scenario: tuple[Scenario, ...]
    roads: RoadSettings = RoadSettings()
    surfaces: SurfaceSettings = SurfaceSettings()
    analysis: AnalysisSettings = AnalysisSettings()
    hazard: HazardSettings | None = None
    forecast: SerializeAsAny[ForecastSettings] | None = None
    sources: dict[str, SourceSettings] = Field({}, validate_default=True)
    """Has an entry for every source."""
    report: ReportSettings = ReportSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    health: HealthSettings = HealthSettings()
    alerts: AlertSettings = AlertSettings()
    publish: PublishSettings = PublishSettings()

    @field_validator("scenario")
    @classmethod
    def _have_names_of_their_own(cls, scenarios: tuple[Scenario, ...]) -> tuple[Scenario, ...]:
        if not scenarios:
            raise ValueError(say("wrong_scenario.none"))
        if any("name" not in scenario.model_fields_set for scenario in scenarios):
            raise ValueError(say("wrong_scenario.unnamed"))
        name, count = Counter(scenario.name for scenario in scenarios).most_common(1)[0]
        if count > 1:
            raise ValueError(say("wrong_scenario.same_name", count=count, name=name))
        return scenarios

    @field_validator("forecast")
    @classmethod
    def _learns_from_a_scenario(
        cls, forecast: ForecastSettings | None, info: ValidationInfo
    ) -> ForecastSettings | None:
        known = [scenario.name for scenario in info.data.get("scenario", ())]
        if forecast and forecast.learn_from and known and forecast.learn_from not in known:
            raise ValueError(say("wrong_forecast.no_scenario", name=forecast.learn_from, known=known))
        return forecast

    @field_validator("sources")
    @classmethod
    def _fit_the_sources(cls, sources: dict[str, SourceSettings]) -> dict[str, SourceSettings]:
        for name, settings in sources.items():
            if name not in SOURCES:
                raise ValueError(say("wrong_recipe.source", name=name, hint=nearest_hint(name, SOURCES)))
            check_recipes(SOURCES[name], settings)
            for recipe in (settings, *settings.files):
                if recipe.crs is not None:
                    _check_source_crs(recipe.crs)
        return {name: sources.get(name, SourceSettings()) for name in SOURCES}
