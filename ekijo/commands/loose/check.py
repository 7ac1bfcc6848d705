import json
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from ekijo.commands.options import OutputFormat
from ekijo.loose.checking import FileCheck, check_files
from ekijo.loose.files import load_files
from ekijo.loose.finding_lines import SEVERITIES, message_of
from ekijo.output import Format, print_rows
from transforms.base.errors import EkijoError, UsageError
from transforms.base.hints import nearest_hint
from transforms.messages.language import language
from transforms.messages.message import say
from transforms.messages.places import place_in
from transforms.messages.printable import printable
from transforms.settings.sources.recipe_text import without_recipe
from transforms.sources.registry import SOURCES

FINDINGS_SHOWN = 20
_STATUSES = {
    "read": say("check_status_read"),
    "rejected": SEVERITIES["rejected"],
    "passed_over": say("check_status_passed_over"),
}


def check(
    files: Annotated[list[Path], typer.Argument(metavar="FILE..."), say("flag_check_files")],
    source: Annotated[str | None, typer.Option(metavar="NAME"), say("flag_source")] = None,
    format: OutputFormat = Format.table,
) -> None:
    if source is not None and source not in SOURCES:
        raise UsageError(say("check_no_source", name=source, hint=nearest_hint(source, SOURCES)))
    if not (loaded := load_files(files)):
        raise UsageError(say("loose_path.no_data"))
    checks = check_files(loaded, source)
    if format == Format.table:
        for one in checks:
            _describe(one)
        if len(checks) > 1:
            _sum_up(checks)
    else:
        rows = [list(vars(one).values()) for one in checks]
        if format == Format.csv:
            rows = [[json.dumps(v, ensure_ascii=False) if isinstance(v, dict | list) else v for v in r] for r in rows]
        print_rows(list(vars(checks[0])), rows, format)
    if rejected := [one for one in checks if one.status == "rejected"]:
        cause = next(message_of(found) for found in rejected[0].findings if found["severity"] == "rejected")
        raise EkijoError(
            say(
                "check_would_reject",
                rejected=len(rejected),
                files=len(checks),
                path=rejected[0].path,
                finding=without_recipe(cause),
            )
        )


def _describe(one: FileCheck) -> None:
    taken_for = [part for part in (one.source, one.format, one.encoding) if part]
    counts = {"read": one.records_read, "kept": one.records_kept, "rejected": one.records_rejected}
    print(printable(say("check_file", path=one.path, status=_STATUSES[one.status], taken_for=taken_for, **counts)))
    for form, headings in one.columns.items():
        print(
            printable(
                say("check_columns", form=form, columns=[f"{name} <- {text!r}" for name, text in headings.items()])
            )
        )
    if one.unread_columns:
        print(printable(say("check_unread_columns", columns=[repr(text) for text in one.unread_columns])))
    for table, rows in one.first_rows.items():
        names = [name for name in rows[0] if any(row[name] is not None for row in rows)]
        print(f"\n{say('check_first_rows', table=table)}")
        rows = [
            row | {"source_place": place_in(language(), place)} if (place := row.get("source_place")) else row
            for row in rows
        ]
        print_rows(names, ([row[name] for name in names] for row in rows), Format.table)
    if one.findings:
        print(f"\n{say('check_findings')}")
    offered: list[list[str]] = []
    for found in one.findings[:FINDINGS_SHOWN]:
        member = found["path"] if found["path"] != one.path else None
        parts = (SEVERITIES[found["severity"]], found["code"], member, place_in(language(), found["place"]))
        where = ", ".join(str(part) for part in parts if part)
        sentence, *recipe = message_of(found).split("\n")
        print(printable(f"  {where}{f' ({value})' if (value := found['value']) else ''}: {sentence}"))
        if recipe and recipe not in offered:  # the rows of a file share theirs
            offered.append(recipe)
            print("", *(f"    {printable(line)}" for line in recipe), "", sep="\n")
    if len(one.findings) > FINDINGS_SHOWN:
        print(f"  {say('check_more_findings', count=len(one.findings) - FINDINGS_SHOWN)}")
    print()


def _sum_up(checks: list[FileCheck]) -> None:
    """A folder of deliveries prints thousands of lines, and only the last stay on the screen."""
    kept, rejected = sum(one.records_kept for one in checks), sum(one.records_rejected for one in checks)
    print(say("check_total", files=len(checks), kept=kept, rejected=rejected))
    kinds = Counter((found["severity"], found["code"]) for one in checks for found in one.findings)
    for (severity, code), count in sorted(kinds.items()):
        print(f"  {SEVERITIES[severity]}, {code}: {count:,}")
