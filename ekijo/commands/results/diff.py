from typing import Annotated

import typer

from ekijo.commands.options import OutputFormat, StudyFolder
from ekijo.output import Format, Row, print_rows
from warehouse.store.study import open_study

COLUMNS = ("kind", "name", "added", "removed", "changed", "note", "before", "after")


def diff(
    study: StudyFolder,
    before: Annotated[str, typer.Argument(metavar="DATE", help="The day, or the id of a release, to compare from.")],
    after: Annotated[str, typer.Argument(metavar="DATE", help="The day, or the id of a release, to compare to.")],
    format: OutputFormat = Format.table,
) -> None:
    """Show what changed between two releases, and which files did it."""
    from warehouse.query import find_release
    from warehouse.upkeep.diff import causes, table_changes

    opened = open_study(study)
    old, new = find_release(opened, before), find_release(opened, after)
    tables, reasons = table_changes(opened, old, new), causes(opened, old, new)
    if format != Format.table:
        rows: list[Row] = [("table", *change, None, None) for change in tables]
        rows += [(cause.kind, cause.name, None, None, None, None, cause.before, cause.after) for cause in reasons]
        print_rows(COLUMNS, rows, format)
        return
    if old.release_id == new.release_id:
        print(f"Both are release {old.release_id}: nothing changed.")
        return
    print(f"From release {old.release_id} to {new.release_id}\n")
    if tables:
        shown = [
            (*change[:3], "-" if change.changed is None else change.changed, change.note or "") for change in tables
        ]
        print_rows(("table", "added", "removed", "changed", "note"), shown, format)
    else:
        print("No row changed.")
    if reasons:
        print()
        print_rows(("cause", "name", "before", "after"), [[cell or "-" for cell in cause] for cause in reasons], format)
