"""The [roads] section."""

from pydantic import Field

from transforms.settings.section import Section


class RoadSettings(Section):
    segment_m: float = Field(100, ge=1, le=10_000, description="Length of a segment.")
    match_m: float = Field(20, gt=0, le=1000, description="Farthest that a damage record may lie from its segment.")
    pipe_buffer_m: float = Field(0.5, ge=0, le=100, description="Damage this close to a pipe's line is over the pipe.")
