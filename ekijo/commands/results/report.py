from pathlib import Path
from typing import Annotated

import typer

from ekijo.api import connect
from ekijo.commands.options import AsOf, Lang, Language, StudyFolder
from ekijo.output import printable
from transforms.base.errors import UsageError
from warehouse.store.study import open_study


def report(
    study: StudyFolder,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="By default STUDY/report.html.")] = None,
    lang: Language = Lang.en,
    as_of: AsOf = None,
) -> None:
    """Write the findings, a map and charts as one HTML file that works offline."""
    from ekijo.report.page import write_report
    from flows.operate.report_refresh import report_file

    path = out or report_file(open_study(study))
    if path.is_dir() or path.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"{path} is a folder or no HTML file; give --out a file name that ends in .html.")
    with connect(study, as_of=as_of) as connection:
        write_report(connection, path, lang.value)
    print(f"Wrote {printable(str(path))} ({path.stat().st_size / 1e6:.1f} MB). Open it in a browser.")
