from pathlib import Path
from typing import Annotated

import typer

from ekijo.api.querying import connect
from ekijo.commands.options import AsOf, Language, StudyFolder, language_of_files
from ekijo.export.writing import export_release
from transforms.messages.message import say
from transforms.messages.printable import printable


def export(
    study: StudyFolder,
    out: Annotated[Path, typer.Argument(metavar="OUT"), say("flag_export_out")],
    table: Annotated[list[str] | None, typer.Option(metavar="NAME"), say("flag_export_table")] = None,
    as_of: AsOf = None,
    lang: Language = None,
) -> None:
    with connect(study, as_of=as_of) as connection:
        lines = export_release(connection, out, table or (), language_of_files(lang))
    print(*lines, printable(say("export_written", path=out)), sep="\n")
