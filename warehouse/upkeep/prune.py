"""Giving back disk space. The current release and raw data are never touched."""

import logging
from dataclasses import dataclass
from datetime import date

from transforms.messages.message import say
from warehouse.release.history import load_history, save_history
from warehouse.release.manifests import list_releases, manifest_path, release_ids
from warehouse.store.held import discard, remove
from warehouse.store.memos import recall_all
from warehouse.store.sealed import spare_of
from warehouse.store.study import Study

log = logging.getLogger("ekijo")


@dataclass(frozen=True)
class Pruned:
    release_ids: list[str]
    size_bytes: int


def prune(study: Study, before: date | None, reading_groups: list[str], *, dry_run: bool) -> Pruned:
    """Remove the releases that stand for no day, or only for days before `before`, and the cache but what the files
    were read as (`reading_groups`). Needs the writer's lock."""
    history = load_history(study)
    days = {day: release_id for day, release_id in history.days.items() if day >= str(before or "")}
    # The last two stay, so that a rollback has somewhere to go.
    kept_ids = {*days.values(), *history.published[-2:], *history.earlier[:1], history.current}
    days |= {day: release_id for day, release_id in history.days.items() if release_id in kept_ids}
    doomed_ids = [release_id for release_id in release_ids(study) if release_id not in kept_ids]

    memos = dict(memo for group in reading_groups for memo in recall_all(study, group))
    needed = {sha256 for memo in memos.values() for sha256 in memo["tables"].values()}
    needed |= {sha for one in list_releases(study) if one.release_id in kept_ids for sha in one.tables.values()}
    # In this order, nothing that is left ever names a file that is gone.
    manifests = [manifest_path(study, release_id) for release_id in doomed_ids]
    doomed = [path for path in (*map(spare_of, manifests), *manifests) if path.exists()]
    cached = [path for path in study.cache.glob("memos/*") if path not in memos]
    objects = [path for path in study.store.glob("objects/*") if path.stem not in needed]
    sizes_bytes = {path: path.stat().st_size for path in cached + doomed + objects}
    held = []
    if not dry_run:
        held += [path for path in cached if not discard(path)]  # first, since on a full disk the history needs the room
        if doomed_ids:
            history.days = days
            history.published = [release_id for release_id in history.published if release_id in kept_ids]
            save_history(study, history)
        for path in doomed:
            remove(path)
        held += [path for path in objects if not discard(path)]
    if held:
        log.warning(say("held.not_pruned", count=len(held), path=held[0]))
    return Pruned(doomed_ids, sum(sizes_bytes.values()) - sum(sizes_bytes[path] for path in held))
