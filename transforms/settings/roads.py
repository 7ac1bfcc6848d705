"""The [roads] section."""

from pydantic import Field

from transforms.settings.section import Section


class RoadSettings(Section):
    segment_m: float = Field(100, ge=1, le=10_000, description="Length of a segment.")
    snap_m: float = Field(
        0.2, ge=0.001, le=10, description="Lines of a route this close together touch, or are one line drawn twice."
    )
    match_m: float = Field(
        20, gt=0, le=1000, description="Farthest that a damage record, restriction or pipe may lie from its segment."
    )
    aliases: dict[str, str] = Field(
        {}, description='Other names of a route, such as `{ "のと里山海道" = "国道470号" }`.'
    )
    route_reach_m: float = Field(
        1000,
        gt=0,
        le=1_000_000,
        description="A record keeps to its named route where that is this near; elsewhere its position decides.",
    )
    survey_reach_m: float = Field(
        5000,
        ge=0,
        le=1_000_000,
        description="With no survey areas, roads this near a damage record or restriction are taken as surveyed.",
    )
    pipe_buffer_m: float = Field(0.5, ge=0, le=100, description="Damage this close to a pipe's line is over the pipe.")
    surroundings_m: float = Field(
        50, ge=0, le=1000, description="Features this close to a segment are its surroundings."
    )
    uniform_cbr_ratio: float = Field(
        2, ge=1, description="A subgrade is uniform where the largest design CBR is at most this times the smallest."
    )
