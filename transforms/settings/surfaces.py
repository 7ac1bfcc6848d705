"""The [surfaces] section."""

from pydantic import Field

from transforms.settings.section import Section


class SurfaceSettings(Section):
    cell_m: float = Field(100, ge=1, le=10_000, description="Spacing of `ground_grid`.")
    reach_m: float = Field(1000, ge=1, le=50_000, description="Farther than this from every boring, values are NULL.")
    exact: bool = Field(False, description="Force each surface through every boring.")
