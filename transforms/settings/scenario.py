"""A [[scenario]]: one earthquake and one method, with what differs from district to district."""

import math
import unicodedata
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, create_model, model_validator

from transforms.messages.message import Message, say
from transforms.settings.choices.design_motions import DESIGN_METHODS, DESIGN_MOTIONS, GROUND_TYPES
from transforms.settings.choices.methods import METHOD_SETTINGS, SETTLEMENT_SETTINGS
from transforms.settings.choices.record_names import NEAREST
from transforms.settings.earthquake_fault import Fault
from transforms.settings.ground import GroundSettings, Names, distinct_names
from transforms.settings.section import Section

LEAST_PGA_GAL, GREATEST_PGA_GAL = 20, 3000
LEAST_MAGNITUDE, GREATEST_MAGNITUDE = 5.0, 9.5
PLAUSIBLE_GAL_AT_INTENSITY_6 = (100, 3000)
SHAKING_FILE_SETTINGS = ("pga_record", "pga_mesh", "pga_grid", "bedrock_record")
SHAKING_SETTINGS = ("pga_gal", "fault", *SHAKING_FILE_SETTINGS, "design_motion")
"""A group of borings has exactly one of these."""
_ONLY_WITH = {
    **dict.fromkeys(("bedrock_pga_gal", "bedrock_vs_m_s"), "bedrock_record"),
    **dict.fromkeys(("zone", "ground_type"), "design_motion"),
}
_Pair = Annotated[tuple[float, ...], Field(min_length=2, max_length=2)]
_OF_ANY_METHOD = {name for names in METHOD_SETTINGS.values() for name in names}


def _known_method(method: str) -> str:
    if method.casefold() not in METHOD_SETTINGS:
        raise ValueError(say("wrong_scenario.method", given=method, known=list(METHOD_SETTINGS)))
    return method.casefold()


def in_gal(pga: float | None) -> float | None:
    if pga is None:
        return None
    if 0 < pga < LEAST_PGA_GAL:
        raise ValueError(say("wrong_scenario.pga_unit", pga=pga, from_g=pga * 980, from_m_s2=pga * 100))
    if not LEAST_PGA_GAL <= pga <= GREATEST_PGA_GAL:
        raise ValueError(say("wrong_scenario.pga_range", pga=pga, least=LEAST_PGA_GAL, greatest=GREATEST_PGA_GAL))
    return pga


def plausible_magnitude(magnitude: float | None) -> float | None:
    if magnitude is not None and not LEAST_MAGNITUDE <= magnitude <= GREATEST_MAGNITUDE:
        raise ValueError(
            say(
                "wrong_scenario.magnitude_range",
                magnitude=magnitude,
                least=LEAST_MAGNITUDE,
                greatest=GREATEST_MAGNITUDE,
            )
        )
    return magnitude


def _plausible_relation(terms: tuple[float, ...] | None) -> tuple[float, ...] | None:
    """Swapped terms, natural logarithms and a PGA in g all fall far outside."""
    least, greatest = PLAUSIBLE_GAL_AT_INTENSITY_6
    if terms and not (0.2 <= terms[1] <= 1 and math.log10(least) <= terms[0] + 6 * terms[1] <= math.log10(greatest)):
        raise ValueError(say("wrong_scenario.intensity_relation", least=least, greatest=greatest))
    return terms


def _one_record(name: str | None) -> str | None:
    if name == NEAREST:
        raise ValueError(say("wrong_scenario.nearest_bedrock", nearest=NEAREST))
    return name


def _roman(motion_type: Any) -> Any:
    spellings = {"1": "I", "i": "I", "Ⅰ": "I", "2": "II", "ii": "II", "Ⅱ": "II"}
    return spellings.get(str(motion_type), motion_type)


def _plain_code(code: Any) -> Any:
    """2-Ⅱ and a2 as 2-II and A2, and the number 1 as text."""
    return unicodedata.normalize("NFKC", str(code)).strip().upper() if isinstance(code, str | int) else code


def _not_blank(name: str) -> str:
    if not name.strip():
        raise ValueError(say("wrong_scenario.blank_name"))
    return name.strip()


def _place(district: str | None) -> Message | str:
    return "" if district is None else say("setting_in_district", district=district)


class Judgement(Section):
    """The earthquake and the method by which a group of borings is judged."""

    method: Annotated[str, AfterValidator(_known_method)] = Field(description=f"One of {', '.join(METHOD_SETTINGS)}.")
    pga_gal: Annotated[float | None, AfterValidator(in_gal)] = Field(
        default=None,
        description=f"Peak acceleration at the ground surface, {LEAST_PGA_GAL} to {GREATEST_PGA_GAL} gal. "
        "A scenario needs this, or another source of its shaking.",
    )
    pga_record: str | None = Field(
        default=None,
        min_length=1,
        description='The record in `inbox/motions` to take it from, or `"nearest"` for the nearest station.',
    )
    pga_mesh: str | None = Field(
        default=None,
        min_length=1,
        description="The table of `mesh_code` with `pga_gal` or JMA `intensity` in `inbox/motions` to take it from.",
    )
    intensity_to_pga: Annotated[_Pair | None, AfterValidator(_plausible_relation)] = Field(
        default=None,
        description="For a mesh of intensity I, which needs it: `[a, b]` of log10 PGA = a + b I, in gal.",
    )
    pga_grid: str | None = Field(
        default=None,
        min_length=1,
        description="The ShakeMap `grid.xml`, or the table of `lon, lat, pga_gal`, in `inbox/motions` to take it from.",
    )
    fault: Fault | None = Field(
        default=None, description="The [fault](#fault) to work it out from, with `magnitude` as its Mw."
    )
    bedrock_record: Annotated[str | None, AfterValidator(_one_record)] = Field(
        default=None,
        min_length=1,
        description="In place of a PGA: a horizontal record in `inbox/motions`, as an outcrop motion at the base of "
        "each log. The shaking then comes from each boring's site response.",
    )
    bedrock_pga_gal: Annotated[float | None, AfterValidator(in_gal)] = Field(
        default=None, description="Scale `bedrock_record` to this peak."
    )
    bedrock_vs_m_s: float = Field(
        default=400, ge=100, le=4000, description="For `bedrock_record`: Vs of the base below each log."
    )
    design_motion: Annotated[Literal["1", "2-I", "2-II"] | None, BeforeValidator(_plain_code)] = Field(
        default=None,
        description="In place of a PGA, for the JRA methods: `1`, `2-I` or `2-II` of the bridge specifications. Each "
        "boring's shaking then follows from its ground type and `zone`, and cw from the motion.",
    )
    zone: Annotated[Literal["A1", "A2", "B1", "B2", "C"] | None, BeforeValidator(_plain_code)] = Field(
        default=None, description="For `design_motion`, which needs it: the seismic zone, A1, A2, B1, B2 or C."
    )
    ground_type: Annotated[Literal["I", "II", "III"] | None, BeforeValidator(_plain_code)] = Field(
        default=None, description="For `design_motion`: I, II or III, in place of each boring's own."
    )
    record_date: date | None = Field(default=None, description="Use only the records of an earthquake on this day.")
    magnitude: Annotated[float | None, AfterValidator(plausible_magnitude)] = Field(
        default=None,
        description=f"Magnitude, {LEAST_MAGNITUDE} to {GREATEST_MAGNITUDE}. A fault, the AIJ methods and bi2014 "
        "need it, and so does settlement under any method.",
    )
    motion_type: Annotated[Literal["I", "II"], BeforeValidator(_roman)] = Field(
        default="I", description="For the JRA and Tokyo methods: I, a plate-boundary earthquake, or II, an inland one."
    )
    cw: float | None = Field(
        default=None,
        ge=0.1,
        le=3,
        description="For the JRA and Tokyo methods: a factor on RL in place of the motion type's.",
    )
    cs: float = Field(
        default=81.3, ge=50, le=120, description="For the AIJ methods: the constant Cs of the resistance curve."
    )
    energy_factor: float = Field(
        default=1.2, ge=0.3, le=2, description="For bi2014 and settlement: N60 / N, the hammer's energy over 60%."
    )
    water_table_m: float | None = Field(
        default=None, ge=0, le=99, description="Depth of the water table in every boring, whatever its log says."
    )
    water_table_change_m: float | None = Field(
        default=None,
        ge=-20,
        le=20,
        description="Lower the water table by this much, be it logged, default or set. A negative value raises it.",
    )
    n_factor: float | None = Field(
        default=None, ge=0.3, le=2, description="Multiply every N by this, such as 0.9 for a rope and pulley."
    )
    skip_ages: Names = Field(
        default=(), description='Geological ages that are not judged, such as `["更新世"]`. Soil of unknown age is.'
    )

    def stated_pga_gal(self) -> float | None:
        """The PGA of every place, where the settings alone give it."""
        if self.design_motion and self.zone and self.ground_type:
            return DESIGN_MOTIONS[self.design_motion].pga_gal(self.zone)[GROUND_TYPES.index(self.ground_type)]
        return self.pga_gal

    def pga_is_by_place(self) -> bool:
        return bool(self.fault or self.pga_record or self.pga_mesh or self.pga_grid)

    def shaking(self) -> tuple[object, ...]:
        """Equal for settings that give any place the same PGA."""
        files = (getattr(self, name) for name in SHAKING_FILE_SETTINGS)
        relation = self.intensity_to_pga if self.pga_mesh or self.pga_grid else None
        return self.stated_pga_gal(), self.record_date, self.fault and (self.fault, self.magnitude), relation, *files

    def shaking_needs_a_log(self) -> bool:
        """Whether it follows from each boring's own ground, so that a place between the borings has no PGA."""
        return bool(self.bedrock_record or (self.design_motion and not self.ground_type))

    def used_motion_type(self) -> str:
        return DESIGN_MOTIONS[self.design_motion].motion_type if self.design_motion else self.motion_type

    def used_settings(self) -> set[str]:
        """Those of the methods' settings that enter the calculation."""
        used = {*METHOD_SETTINGS[self.method], *(() if self.magnitude is None else SETTLEMENT_SETTINGS)}
        if self.design_motion:  # it has its own cw
            return used - {"motion_type", "cw"}
        return used - ({"motion_type"} if self.cw is not None else set())

    def idle_settings(self) -> list[str]:
        """Those that were given, and do not."""
        given = {name for name in self.model_fields_set if getattr(self, name) is not None}
        return sorted(given & _OF_ANY_METHOD - self.used_settings())


def _overridable(*sections: type[Section]) -> dict[str, Any]:
    """Every field of these sections with its own checks, but optional: None leaves the wider setting as it is."""
    return {
        name: (field.rebuild_annotation() | None, Field(default=None, description=field.description))
        for section in sections
        for name, field in section.model_fields.items()
    }


if TYPE_CHECKING:
    DistrictSettings = Section
else:
    DistrictSettings = create_model("DistrictSettings", __base__=Section, **_overridable(Judgement, GroundSettings))


class Scenario(Judgement):
    """An earthquake and a method, such as `Scenario(name="level-1", method="jra2012", pga_gal=200)`."""

    name: Annotated[str, AfterValidator(_not_blank)] = Field(
        default="scenario", description="Name, as in the tables' `scenario` column."
    )
    event: str | None = Field(
        default=None,
        min_length=1,
        description="The earthquake whose damage and restrictions it is overlaid with; by default all records.",
    )
    districts: Annotated[dict[str, DistrictSettings], AfterValidator(distinct_names)] = Field(
        default={}, description="Any scenario or ground setting, for the borings of one district."
    )

    def judgement_in(self, district: str) -> Judgement:
        settings = {name: getattr(self, name) for name in Judgement.model_fields}
        changes = self._changes(district, Judgement)
        if changes.keys() & SHAKING_SETTINGS:
            settings |= dict.fromkeys(SHAKING_SETTINGS)
        return Judgement(**settings | changes)

    def idle_settings(self) -> list[str]:
        """A district's method may use what the scenario's own does not. A district's own are named by their path."""
        used = {district: self.judgement_in(district).used_settings() for district in self.districts}
        own = [name for name in super().idle_settings() if not any(name in names for names in used.values())]
        return own + [
            f"districts.{district}.{name}"
            for district, names in used.items()
            for name in self._changes(district, Judgement)
            if name in _OF_ANY_METHOD - names
        ]

    def judgements(self) -> list[Judgement]:
        return [self, *map(self.judgement_in, self.districts)]

    def ground_in(self, district: str | None, ground: GroundSettings) -> GroundSettings:
        return ground if district is None else ground.overridden(self._changes(district, GroundSettings))

    def _changes(self, district: str, section: type[Section]) -> dict[str, Any]:
        changes = self.districts[district]
        return {name: value for name, value in changes if name in section.model_fields and value is not None}

    @model_validator(mode="after")
    def _has_what_each_method_needs(self) -> Self:
        for district, judgement in zip((None, *self.districts), self.judgements(), strict=True):
            given = [name for name in SHAKING_SETTINGS if getattr(judgement, name) is not None]
            if not given:
                raise ValueError(say("wrong_scenario.no_shaking", place=_place(district)))
            if len(given) > 1:
                raise ValueError(say("wrong_scenario.two_shakings", names=given, place=_place(district)))
            if judgement.design_motion and judgement.method not in DESIGN_METHODS:
                known, method = list(DESIGN_METHODS), judgement.method
                raise ValueError(
                    say("wrong_scenario.design_method", method=method, known=known, place=_place(district))
                )
            if judgement.design_motion and not judgement.zone:
                raise ValueError(say("wrong_scenario.no_zone", place=_place(district)))
            if judgement.magnitude is None and judgement.fault:
                raise ValueError(say("wrong_scenario.fault_without_magnitude", place=_place(district)))
            if judgement.magnitude is None and "magnitude" in METHOD_SETTINGS[judgement.method]:
                raise ValueError(say("wrong_scenario.no_magnitude", method=judgement.method, place=_place(district)))
        return self

    @model_validator(mode="after")
    def _sets_nothing_in_vain(self) -> Self:
        judgements = self.judgements()
        with_table = any(one.intensity_to_pga and (one.pga_mesh or one.pga_grid) for one in judgements)
        if any(one.intensity_to_pga for one in judgements) and not with_table:
            raise ValueError(say("wrong_scenario.relation_without_mesh"))
        for name, needed in _ONLY_WITH.items():
            is_used = any(getattr(judgement, needed) for judgement in judgements)
            idle: list[str | None] = [None] * (
                getattr(self, name) != Judgement.model_fields[name].default and not is_used
            )
            idle += [
                district
                for district, changes in self.districts.items()
                if getattr(changes, name) is not None and not getattr(self.judgement_in(district), needed)
            ]
            if idle and needed == "design_motion":
                raise ValueError(say("wrong_scenario.no_design_motion", name=name, place=_place(idle[0])))
            if idle:
                raise ValueError(say("wrong_scenario.no_bedrock_record", name=name, place=_place(idle[0])))
        return self
