from pathlib import Path
from typing import Annotated

import typer

from ekijo import api
from ekijo.commands.options import AsOf, Lang, Language, StudyFolder
from ekijo.output import printable


def export(
    study: StudyFolder,
    out: Annotated[Path, typer.Argument(metavar="OUT", help="A .gpkg file, an .xlsx file, or a folder for CSV files.")],
    table: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this table; may be repeated.")] = None,
    as_of: AsOf = None,
    lang: Language = Lang.en,
) -> None:
    """Write a release for QGIS or Excel. Files of the same name are replaced."""
    from ekijo.export.writing import export_release

    with api.connect(study, as_of=as_of) as connection:
        lines = export_release(connection, out, table or (), lang)
    print(*lines, printable(f"Written to {out}"), sep="\n")
