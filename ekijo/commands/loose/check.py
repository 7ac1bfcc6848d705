import json
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ekijo.commands.options import OutputFormat
from ekijo.output import Format, print_rows, printable
from transforms.base.errors import EkijoError, UsageError

if TYPE_CHECKING:
    from ekijo.loose.checking import FileCheck

FINDINGS_SHOWN = 20


def check(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files, folders or zip archives.")],
    source: Annotated[
        str | None, typer.Option(metavar="NAME", help="The folder of the inbox that they are meant for.")
    ] = None,
    format: OutputFormat = Format.table,
) -> None:
    """Show how files would be read. Nothing is written; the status is 1 if a whole file would be rejected."""
    from ekijo.loose.checking import check_files
    from ekijo.loose.files import load_files
    from transforms.base.hints import nearest_hint
    from transforms.settings.sources.recipe_text import without_recipe
    from transforms.sources.registry import SOURCES

    if source is not None and source not in SOURCES:
        raise UsageError(f'--source "{source}" is no source; {nearest_hint(source, SOURCES)}')
    if not (loaded := load_files(files)):
        raise UsageError("There is no data file there; name files, or a folder that holds some.")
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
        cause = next(found["message"] for found in rejected[0].findings if found["severity"] == "rejected")
        cause = without_recipe(cause)
        raise EkijoError(f"{len(rejected)} of {len(checks)} files would be rejected. {rejected[0].path}: {cause}")


def _describe(one: "FileCheck") -> None:
    taken_for = ", ".join(part for part in (one.source, one.format, one.encoding) if part)
    counts = f"{one.records_read:,} records read, {one.records_kept:,} kept, {one.records_rejected:,} rejected"
    print(printable(f"{one.path}: {one.status.replace('_', ' ')} ({taken_for}); {counts}"))
    for form, headings in one.columns.items():
        print(printable(f"Columns of {form}: " + ", ".join(f"{name} <- {text!r}" for name, text in headings.items())))
    for table, rows in one.first_rows.items():
        names = [name for name in rows[0] if any(row[name] is not None for row in rows)]
        print(f"\nFirst rows of {table}:")
        print_rows(names, ([row[name] for name in names] for row in rows), Format.table)
    if one.findings:
        print("\nFindings:")
    offered: list[list[str]] = []
    for found in one.findings[:FINDINGS_SHOWN]:
        member = found["path"] if found["path"] != one.path else None
        where = ", ".join(part for part in (found["severity"], found["code"], member, found["place"]) if part)
        sentence, *recipe = found["message"].split("\n")
        print(printable(f"  {where}{f' ({value})' if (value := found['value']) else ''}: {sentence}"))
        if recipe and recipe not in offered:  # the rows of a file share theirs
            offered.append(recipe)
            print("", *(f"    {printable(line)}" for line in recipe), "", sep="\n")
    if len(one.findings) > FINDINGS_SHOWN:
        print(f"  and {len(one.findings) - FINDINGS_SHOWN:,} more, which --format json lists")
    print()


def _sum_up(checks: "list[FileCheck]") -> None:
    """A folder of deliveries prints thousands of lines, and only the last stay on the screen."""
    kept, rejected = sum(one.records_kept for one in checks), sum(one.records_rejected for one in checks)
    print(f"{len(checks):,} files: {kept:,} records kept, {rejected:,} rejected")
    kinds = Counter((found["severity"], found["code"]) for one in checks for found in one.findings)
    for (severity, code), count in sorted(kinds.items()):
        print(f"  {severity}, {code}: {count:,}")
