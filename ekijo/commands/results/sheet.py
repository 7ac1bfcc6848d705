from pathlib import Path
from typing import Annotated

import typer

from ekijo.api.querying import connect
from ekijo.commands.options import AsOf, Language, StudyFolder, language_of_files
from ekijo.sheets.file_kinds import sheet_kind
from ekijo.sheets.release import read_release
from ekijo.sheets.writing import write_sheets
from transforms.messages.message import say
from transforms.messages.printable import printable


def sheet(
    study: StudyFolder,
    out: Annotated[Path, typer.Argument(metavar="OUT"), say("flag_sheet_out")],
    boring: Annotated[list[str] | None, typer.Option(metavar="NAME"), say("flag_sheet_boring")] = None,
    scenario: Annotated[list[str] | None, typer.Option(metavar="NAME"), say("flag_sheet_scenario")] = None,
    as_of: AsOf = None,
    lang: Language = None,
) -> None:
    sheet_kind(out)
    with connect(study, as_of=as_of) as connection:
        tables, release = read_release(connection, boring or (), scenario or ())
    print(printable(write_sheets(tables, out, language_of_files(lang), release)))
