"""An index that starts from what failed, and the library's page for each table."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyarrow.compute as pc
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from expectations.own.failures import what_was_found
from expectations.rendering import results_html
from flows.health.reason import Reason
from flows.health.wording import headline
from transforms.base.errors import UsageError
from transforms.messages.message import Message, say
from warehouse.store.frames import load_arrow
from warehouse.store.memos import Checksums
from warehouse.store.study import Study

MARK = '<meta name="generator" content="ekijo data-docs">'
MOST_REJECTIONS = 200

Row = dict[str, Any]


def write_site(
    study: Study, tables: Checksums, subject: Message, reasons: Sequence[Reason] | None, folder: Path, lang: str
) -> Path:
    """`reasons` is None for a release of the past, whose health is not known. Gives the index."""
    suites: dict[str, list[Row]] = {}
    for row in load_arrow(study, tables["validation_results"]).to_pylist():
        suites.setdefault(f"{row['gate']}.{row['table_name']}", []).append(row)
    failed = [_failure(name, row) for name, rows in suites.items() for row in rows if not row["success"]]
    failed.sort(key=lambda row: ("critical", "warning", None, "info").index(row["severity"]))
    rejections = _rejections(study, tables, lang)
    [info] = load_arrow(study, tables["release_info"]).to_pylist()
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined
    )
    environment.finalize = lambda value: _shown(value, lang)
    environment.globals |= {"lang": lang, "mark": MARK, "study": info["study"], "subject": subject, "words": _words()}
    page = environment.get_template("page.html")
    pages = {
        f"{name}.html": page.render(name=name, body=results_html(name, rows, lang)) for name, rows in suites.items()
    }
    counts = [(name, len(rows), sum(not row["success"] for row in rows)) for name, rows in suites.items()]
    pages["index.html"] = page.render(
        name=None,
        health=None if reasons is None else headline(reasons),
        reasons=reasons or (),
        failed=failed,
        rejections=rejections[:MOST_REJECTIONS],
        more=len(rejections) > MOST_REJECTIONS and say("docs.more", count=len(rejections) - MOST_REJECTIONS),
        suites=sorted(counts, key=lambda suite: (not suite[2], not suite[0].startswith("study."), suite[0])),
    )
    _replace_pages(folder, pages)
    return folder / "index.html"


def _shown(value: Any, lang: str) -> Any:
    if isinstance(value, Message):
        return value.text(lang)
    return "" if value is None else value


def _failure(suite: str, row: Row) -> Row:
    examples = json.loads(row.get("details") or "{}").get("failed_rows", [])
    named = [
        ", ".join(f"{key} = {'NULL' if value is None else value}" for key, value in one.items()) for one in examples
    ]
    return row | {"suite": suite, "severity": row.get("severity"), "found": what_was_found(row), "examples": named}


def _rejections(study: Study, tables: Checksums, lang: str) -> list[Row]:
    """Readers reject most of what is wrong before any check sees it. One row for each file and kind of finding."""
    issues = load_arrow(study, tables["quality_issues"])
    groups: dict[tuple[str, str], Row] = {}
    for row in issues.filter(pc.field("severity") == "rejected").to_pylist():
        message = (row.get("message_ja") if lang == "ja" else None) or row["message"]
        group = groups.setdefault((row["path"], row["code"]), row | {"message": message, "records": 0})
        group["records"] += row["records"] or 0
    return sorted(groups.values(), key=lambda row: (row["records"] > 0, -row["records"]))  # unread files first


def _replace_pages(folder: Path, pages: dict[str, str]) -> None:
    """Only pages that this command wrote are ever replaced or removed."""
    ours = {path for path in folder.glob("*.html") if path.is_file() and MARK.encode() in path.read_bytes()[:1024]}
    for name in pages:
        if (folder / name).exists() and folder / name not in ours:
            raise UsageError(say("data_docs_in_the_way", path=folder / name))
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in pages.items():
        (folder / name).write_text(text, "utf-8", errors="replace")
    for path in ours - {folder / name for name in pages}:
        path.unlink()


def _words() -> dict[str, Message]:
    return {
        "index": say("docs.index"),
        "failed": say("docs.failed"),
        "rejected": say("docs.rejected"),
        "all": say("docs.all"),
        "gates": say("docs.gates"),
        "none": say("docs.none"),
        "check": say("docs.check"),
        "found": say("docs.found"),
        "unread": say("docs.unread"),
        "count": say("docs.count"),
    }
