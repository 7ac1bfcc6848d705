"""[forecast], and the file in which a learnt model of damage goes from one study to another."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from transforms.base.errors import UsageError
from transforms.messages.message import say
from transforms.settings.parse import parse_toml
from transforms.settings.section import Section

Rank = Literal["traffic_rank", "vertical_rank"]
TermName = Literal[
    "sqrt_pl", "thin_crust", "thin_crust_with_pavement", "h2_m", "reclaimed", "landfill_decades", "has_pipe"
]


class ForecastSettings(Section):
    learn_from: str | None = Field(
        None, min_length=1, description="The scenario from whose survey the chances of damage are learnt."
    )
    model: str | None = Field(
        None,
        min_length=1,
        description="In place of `learn_from`: a model that another study has learnt, as a path from the study's "
        "folder. With neither, the forecast uses Hazus's curves.",
    )
    rank: Rank = Field("traffic_rank", description="For `learn_from`: `traffic_rank` or `vertical_rank`.")
    major_routes: tuple[str, ...] = Field(
        (), description="Routes that take Hazus's curves for a major road. All others take those for two lanes."
    )
    next_borings: int = Field(10, ge=0, le=200, description="How many places to bore next are listed for a scenario.")

    @model_validator(mode="after")
    def _has_one_basis(self) -> Self:
        if self.learn_from and self.model:
            raise ValueError(say("wrong_forecast.two_models"))
        if "rank" in self.model_fields_set and not self.learn_from:
            raise ValueError(say("wrong_forecast.idle_rank"))
        return self


class Term(Section):
    coefficient: float = Field(ge=0, le=1e6)
    least: float
    greatest: float
    if_unknown: float

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if not self.least <= self.if_unknown <= self.greatest:
            raise ValueError(say("wrong_forecast.term_range"))
        return self


class DamageModel(Section):
    """transforms/forecast/damage/model_file.py writes it, and says what each key means."""

    format: Literal[1]
    study: str
    note: str | None = None
    scenario: str
    event: str | None = None
    method: str
    rank: Rank
    segments: int = Field(ge=1)
    segment_m: float = Field(gt=0)
    least_pga_gal: float | None = Field(None, ge=0)
    greatest_pga_gal: float | None = Field(None, ge=0)
    damage_threshold: float
    large_threshold: float | None = None
    ground_sd: float = Field(ge=0)
    model_sd: float = Field(ge=0)
    clustering: float = Field(ge=1)
    pavement_if_unknown_m: float = Field(ge=0)
    terms: dict[TermName, Term] = Field(min_length=1)

    @model_validator(mode="after")
    def _has_ordered_thresholds(self) -> Self:
        if self.large_threshold is not None and self.large_threshold < self.damage_threshold:
            raise ValueError(say("wrong_forecast.thresholds"))
        return self


class ForecastWithModel(ForecastSettings):
    """With what the file `model` holds, which is so a part of the release's settings and of its id."""

    model_read: DamageModel


def with_model_read(settings: ForecastSettings | None, study_folder: Path) -> ForecastSettings | None:
    if settings is None or settings.model is None:
        return settings
    path = study_folder / settings.model.replace("\\", "/")
    if not path.is_file():
        raise UsageError(say("no_model_file", path=path))
    model = parse_toml(path.read_bytes(), DamageModel, str(path))
    return ForecastWithModel(**settings.model_dump(exclude_unset=True), model_read=model)
