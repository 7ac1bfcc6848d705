"""A [sources.NAME] section."""

from pydantic import Field

from transforms.settings.section import Section


class SourceSettings(Section):
    columns: dict[str, str] = Field({}, description='Headings of your files, such as `{ route = "N10_004" }`.')
    crs: str | None = Field(None, description="Coordinate system of files that carry none.")
    append: bool = Field(False, description="A later file of the same name adds to the earlier one.")
    withdraw: tuple[str, ...] = Field((), description="Files or folders to take out of the study.")
