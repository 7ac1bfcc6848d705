"""A scenario's `fault`: a hypocentre, or a rectangle."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from transforms.messages.message import say
from transforms.settings.section import Section

_OF_A_RECTANGLE = ("length_km", "width_km", "strike_deg", "dip_deg")
_ROUNDING_KM = 0.1  # a rectangle that reaches the surface has a rounded depth


class Fault(Section):
    lon: float = Field(ge=-180, le=180, description="Longitude of the hypocentre, or of the rectangle's `anchor`.")
    lat: float = Field(ge=-90, le=90, description="Its latitude.")
    depth_km: float = Field(ge=0, le=200, description="Its depth.")
    kind: Literal["crustal", "interplate", "intraplate"] = Field(description="crustal, interplate or intraplate.")
    length_km: float | None = Field(default=None, gt=0, le=1500, description="For a rectangle: its length.")
    width_km: float | None = Field(default=None, gt=0, le=400, description="For a rectangle: its width, down the dip.")
    strike_deg: float | None = Field(
        default=None, ge=-360, le=360, description="For a rectangle: the direction of its length, clockwise from north."
    )
    dip_deg: float | None = Field(
        default=None,
        gt=0,
        lt=180,
        description="For a rectangle: its dip, down to the right of the strike. Over 90 it dips to the left.",
    )
    anchor: Literal["centre", "corner"] = Field(
        default="centre",
        description="For a rectangle: the point that `lon`, `lat` and `depth_km` give. `corner` is the end of the top "
        "edge from which the strike runs.",
    )

    def height_km(self) -> float:
        return (self.width_km or 0) * math.sin(math.radians(self.dip_deg or 0))

    def centre_depth_km(self) -> float:
        return self.depth_km + (self.height_km() / 2 if self.anchor == "corner" else 0)

    @model_validator(mode="after")
    def _is_a_point_or_a_buried_rectangle(self) -> Self:
        missing = [name for name in _OF_A_RECTANGLE if getattr(self, name) is None]
        if missing and (len(missing) < len(_OF_A_RECTANGLE) or self.anchor == "corner"):
            raise ValueError(say("wrong_scenario.part_of_a_rectangle", names=missing))
        if (above_km := self.height_km() / 2 - self.centre_depth_km()) > _ROUNDING_KM:
            raise ValueError(say("wrong_scenario.fault_above_ground", above_km=above_km))
        return self
