from typing import Annotated

import typer

from ekijo.api.arguments import as_day
from ekijo.commands.options import StudyFolder
from flows.code_version import reading_group
from transforms.messages.message import say
from warehouse.store.lock import writing
from warehouse.store.study import open_study
from warehouse.upkeep.prune import prune as prune_store


def prune(
    study: StudyFolder,
    before: Annotated[str | None, typer.Option(metavar="DATE"), say("flag_prune_before")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run"), say("flag_prune_dry_run")] = False,
) -> None:
    opened = open_study(study)
    groups = [reading_group(source, settings) for source, settings in opened.load_settings().sources.items()]
    with writing(opened, say("prune_purpose")):
        pruned = prune_store(opened, as_day(before) if before else None, groups, dry_run=dry_run)
    count, size_mb = len(pruned.release_ids), pruned.size_bytes / 1e6
    print(say("prune_planned" if dry_run else "prune_done", count=count, size_mb=size_mb))
    for release_id in pruned.release_ids:
        print(f"  {release_id}")
