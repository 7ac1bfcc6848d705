from pathlib import Path
from typing import Annotated

import typer

from ekijo.commands.options import AsOf, Language, StudyFolder, language_of_files
from ekijo.data_docs.site import write_site
from flows.operate.status import study_status
from transforms.messages.message import say
from transforms.messages.printable import printable
from warehouse.query import current_release, find_release
from warehouse.release.blocked import blocked_tables
from warehouse.store.study import open_study


def data_docs(
    study: StudyFolder,
    out: Annotated[Path | None, typer.Option(metavar="FOLDER"), say("flag_data_docs_out")] = None,
    lang: Language = None,
    as_of: AsOf = None,
) -> None:
    opened = open_study(study)
    tables, subject = None if as_of else blocked_tables(opened), say("docs.blocked")
    if tables is None:
        release = find_release(opened, as_of) if as_of else current_release(opened)
        tables = release.tables
        subject = say("docs.release", release_id=release.release_id, data_date=release.data_date or "-")
    reasons = None if as_of else study_status(opened).reasons
    index = write_site(opened, tables, subject, reasons, out or opened.root / "data-docs", language_of_files(lang))
    print(printable(say("docs.written", path=index, subject=subject)))
