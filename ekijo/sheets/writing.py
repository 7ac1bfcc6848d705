"""Writing the sheets of some borings to one file."""

from collections.abc import Mapping
from importlib.metadata import version
from itertools import chain
from pathlib import Path

from rich.console import Console
from rich.progress import track

from ekijo.sheets.content import boring_part, summary_part
from ekijo.sheets.file_kinds import sheet_kind
from ekijo.sheets.formats.pdf import write_pdf
from ekijo.sheets.formats.workbook import write_workbook
from ekijo.sheets.logs import gather_logs
from ekijo.words import load_words
from transforms.base.frames import Tables
from transforms.messages.message import Message, say
from warehouse.store.durable import drafts_in
from warehouse.store.held import move

WORDS = Path(__file__).with_name("words.toml")


def write_sheets(tables: Tables, path: Path, lang: str, release: Mapping[str, object] | None = None) -> Message:
    """`release` is a study's `release_info`. A failure leaves no half-written file."""
    is_pdf, words = sheet_kind(path) == "pdf", load_words(WORDS, lang)
    logs, findings = gather_logs(tables)
    if release:
        title = f"{words['title']}  {release['study']}"
        origin = [words["from_release"].format_map(release), str(release["note"] or "")]
    else:
        title, origin = words["title"], [words["from_files"].format(version=version("ekijo"))]
    unjudged = sum(any(case.result["skip_reason"] for case in log.cases) for log in logs)
    origin.append(words["counts"].format(borings=len(logs), unjudged=unjudged))

    summary = summary_part(logs, findings, list(filter(None, origin)), words)
    counted = track(logs, str(say("sheet_progress")), console=Console(stderr=True))
    parts = chain([summary], (boring_part(log, words) for log in counted))
    path.parent.mkdir(parents=True, exist_ok=True)
    with drafts_in(path.parent) as aside:
        count = (write_pdf if is_pdf else write_workbook)(parts, aside / "draft", title, lang)
        move(aside / "draft", path)
    return say("sheet_pages" if is_pdf else "sheet_worksheets", path=path, borings=len(logs), count=count)
