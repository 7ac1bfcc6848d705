"""The [report] section."""

from typing import Literal

from pydantic import Field

from transforms.settings.section import Section


class ReportSettings(Section):
    write: bool = Field(False, description="Write `report.html` in the study's folder with each release.")
    lang: Literal["en", "ja"] = Field("en", description="Language of the report: `en` or `ja`.")
