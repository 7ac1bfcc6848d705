"""The [ground] section."""

import unicodedata
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field

from transforms.messages.message import say
from transforms.settings.default_soils import SOIL_CLASSES
from transforms.settings.section import Section

Regressions = dict[str, tuple[float, float, float]]

# From Urayasu City's grid-wall design report (2015).
URAYASU_FINES: Regressions = {
    "Bs": (673.59, 6.938, -20.005),
    "Fs": (10586, 70.990, -111.34),
    "As1": (778.42, 6.700, -24.155),
}


def setting_key(name: str) -> str:
    """One name as `names.name_key` sees it, without loading pandas."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def distinct_names(table: dict[str, Any]) -> dict[str, Any]:
    seen: dict[str, str] = {}
    for name in table:
        if (first := seen.setdefault(setting_key(name), name)) != name:
            raise ValueError(say("wrong_setting.same_names", first=first, second=name))
    return table


def _known_class(soil_class: str) -> str:
    if soil_class not in SOIL_CLASSES:
        raise ValueError(say("wrong_setting.soil_class", given=soil_class, known=list(SOIL_CLASSES)))
    return soil_class


def _one_stratum_each(strata: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    owners: dict[str, str] = {}
    for stratum, logged_names in strata.items():
        for logged in logged_names:
            if (owner := owners.setdefault(setting_key(logged), stratum)) != stratum:
                raise ValueError(say("wrong_setting.two_strata", logged=logged, first=owner, second=stratum))
    return strata


def _named_regressions(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if value.casefold() != "urayasu":
        raise ValueError(say("wrong_setting.regression", given=value))
    return URAYASU_FINES


def _defined_at_every_n(regressions: Regressions) -> Regressions:
    for stratum, (_, b, _) in regressions.items():
        if b <= 0:
            raise ValueError(say("wrong_setting.regression_pole", stratum=stratum, b=b))
    return regressions


Names = Annotated[tuple[str, ...], BeforeValidator(lambda value: (value,) if isinstance(value, str) else value)]


class GroundSettings(Section):
    default_water_table_m: float = Field(
        default=1.0, ge=0, le=99, description="Depth of the water table in a boring that has no usable reading."
    )
    judge_silt: bool = Field(
        default=True, description="Whether `silt` and `sandy_silt` are judged where no soil test settles it."
    )
    soil_names: Annotated[dict[str, Annotated[str, AfterValidator(_known_class)]], AfterValidator(distinct_names)] = (
        Field(default={}, description='The class of any logged soil name, such as `"改良土" = "hand_dug"`.')
    )
    strata: Annotated[dict[str, Names], AfterValidator(distinct_names), AfterValidator(_one_stratum_each)] = Field(
        default={}, description='Logged strata to gather under one name, such as `Fs = ["埋土層", "浚渫土"]`.'
    )
    fines_from_n1: Annotated[
        Regressions,
        BeforeValidator(_named_regressions),
        AfterValidator(distinct_names),
        AfterValidator(_defined_at_every_n),
    ] = Field(
        default={},
        description="Fines content by stratum where none was measured, Fc = a / (N1 + b) + c: "
        '`{ Fs = [a, b, c] }`, or `"urayasu"` for that city\'s Bs, Fs and As1.',
    )
    skip_strata: Names = Field(default=(), description="Strata that are never judged.")
    h2_stratum: str = Field(
        default="", description="A stratum whose thickness is H2, in place of the liquefied thickness."
    )
    h2_gap_m: float = Field(
        default=2.0, gt=0, le=20, description="H2 ends above the first gap this thick between liquefied slices."
    )
    firm_ground_n: float = Field(
        default=30.0, gt=0, le=300, description="A test with at least this N counts towards firm ground."
    )
    firm_ground_tests: int = Field(
        default=5,
        ge=1,
        le=100,
        description="A log ends in firm ground with this many such tests in a row, none in fill or topsoil.",
    )
    test_reach_m: float = Field(
        default=1.5,
        gt=0,
        le=20,
        description="Soil to judge that lies further than this from its test counts as untested.",
    )

    def overridden(self, changes: dict[str, Any]) -> Self:
        """With one district's changes. Its `soil_names` and `strata` add to the study's, and win where they clash."""
        soil_names, strata = changes.get("soil_names", {}), changes.get("strata", {})
        classed = {setting_key(name) for name in soil_names}
        renamed = {setting_key(name) for names in strata.values() for name in names}
        all_names = {name: kind for name, kind in self.soil_names.items() if setting_key(name) not in classed}
        all_strata = {
            stratum: tuple(name for name in names if setting_key(name) not in renamed)
            for stratum, names in self.strata.items()
        }
        for stratum, names in strata.items():
            all_strata[stratum] = (*all_strata.get(stratum, ()), *names)
        return self.model_copy(update=changes | {"soil_names": all_names | soil_names, "strata": all_strata})
