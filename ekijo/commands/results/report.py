from pathlib import Path
from typing import Annotated

import typer

from ekijo.api.querying import connect
from ekijo.commands.options import AsOf, Language, StudyFolder, language_of_files
from ekijo.report.page import write_report
from flows.operate.report_refresh import report_file
from transforms.base.errors import UsageError
from transforms.messages.message import say
from transforms.messages.printable import printable
from warehouse.store.study import open_study


def report(
    study: StudyFolder,
    out: Annotated[Path | None, typer.Option(metavar="FILE"), say("flag_report_out")] = None,
    lang: Language = None,
    as_of: AsOf = None,
) -> None:
    path = out or report_file(open_study(study))
    if path.is_dir() or path.suffix.lower() not in (".html", ".htm"):
        raise UsageError(say("report_not_html", path=path))
    with connect(study, as_of=as_of) as connection:
        write_report(connection, path, language_of_files(lang))
    print(printable(say("report_written", path=path, size_mb=path.stat().st_size / 1e6)))
