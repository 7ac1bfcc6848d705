from typing import Annotated

import typer

from ekijo.api import as_day
from ekijo.commands.options import StudyFolder
from warehouse.store.study import open_study


def prune(
    study: StudyFolder,
    before: Annotated[
        str | None, typer.Option(metavar="DATE", help="Also remove the releases of days before this one.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would go; remove nothing.")] = False,
) -> None:
    """Remove superseded releases and cached stages. Never the current release, never raw data."""
    from flows.code_version import reading_group
    from warehouse.store.lock import writing
    from warehouse.upkeep.prune import prune as prune_store

    opened = open_study(study)
    groups = [reading_group(source, settings) for source, settings in opened.load_settings().sources.items()]
    with writing(opened, "a prune"):
        pruned = prune_store(opened, as_day(before) if before else None, groups, dry_run=dry_run)
    verb = "Would remove" if dry_run else "Removed"
    print(f"{verb} {len(pruned.release_ids)} releases and the cached stages: {pruned.size_bytes / 1e6:,.1f} MB.")
    for release_id in pruned.release_ids:
        print(f"  {release_id}")
