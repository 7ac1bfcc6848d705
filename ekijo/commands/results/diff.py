from typing import Annotated

import typer

from ekijo.commands.options import OutputFormat, StudyFolder
from ekijo.output import Format, Row, print_rows
from transforms.messages.message import say
from warehouse.query import find_release
from warehouse.store.study import open_study
from warehouse.upkeep.diff import causes, table_changes

COLUMNS = ("kind", "name", "added", "removed", "changed", "note", "before", "after")


def diff(
    study: StudyFolder,
    before: Annotated[str, typer.Argument(metavar="DATE"), say("flag_diff_from")],
    after: Annotated[str, typer.Argument(metavar="DATE"), say("flag_diff_to")],
    format: OutputFormat = Format.table,
) -> None:
    opened = open_study(study)
    old, new = find_release(opened, before), find_release(opened, after)
    tables, reasons = table_changes(opened, old, new), causes(opened, old, new)
    if format != Format.table:
        rows: list[Row] = [("table", *change, None, None) for change in tables]
        rows += [(cause.kind, cause.name, None, None, None, None, cause.before, cause.after) for cause in reasons]
        print_rows(COLUMNS, rows, format)
        return
    if old.release_id == new.release_id:
        print(say("diff_same", release=old.release_id))
        return
    print(say("diff_between", before=old.release_id, after=new.release_id), end="\n\n")
    if tables:
        shown = [
            (*change[:3], "-" if change.changed is None else change.changed, change.note or "") for change in tables
        ]
        print_rows(("table", "added", "removed", "changed", "note"), shown, format)
    else:
        print(say("diff_no_row"))
    if reasons:
        print()
        print_rows(("cause", "name", "before", "after"), [[cell or "-" for cell in cause] for cause in reasons], format)
