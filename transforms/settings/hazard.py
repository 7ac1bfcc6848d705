"""[hazard]: a mesh map of the whole area."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from transforms.base.hints import nearest_hint
from transforms.messages.message import say
from transforms.settings.section import Section
from transforms.sources.ground.landforms import LANDFORM_KINDS


def _landform(given: Any) -> str:
    for name, kind in LANDFORM_KINDS.items():
        if str(given).casefold() in (name, str(kind.code), kind.name_ja, kind.name_en.casefold()):
            return name
    raise ValueError(say("wrong_setting.landform", given=str(given), hint=nearest_hint(str(given), LANDFORM_KINDS)))


class HazardSettings(Section):
    mesh_m: Literal[250, 500] = Field(250, description="Size of a cell: 250 or 500.")
    reach_m: float = Field(3000, ge=100, le=50_000, description="The map has every cell this near a boring.")
    target_landforms: tuple[Annotated[str, BeforeValidator(_landform)], ...] = Field(
        tuple(name for name, kind in LANDFORM_KINDS.items() if kind.is_target),
        description="The landforms that are assessed, by name or J-SHIS code.",
    )
    local_correction: bool = Field(
        True, description="Whether each cell's mean N is shifted by the kriged residuals of the borings near it."
    )
    draws: int | None = Field(
        None,
        ge=100,
        le=1_000_000,
        description="Count FL ≤ 1 among so many seeded draws of N, such as 2000, in place of the exact probability.",
    )
