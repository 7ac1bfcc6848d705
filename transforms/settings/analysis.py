"""The [analysis] section."""

from pydantic import Field

from transforms.settings.section import Section


class AnalysisSettings(Section):
    stretch_m: float = Field(
        1000, ge=1, le=1_000_000, description="Length of the stretches of road that the intervals take as independent."
    )
