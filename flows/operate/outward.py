"""Bringing the destinations of [publish] in line with the current release. Needs the writer's lock.

Each destination says itself what it holds, so any push completes one that failed or was killed.
"""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager

from flows.health.reason import Reason
from flows.steps import Step, call_directly
from transforms.base.errors import EkijoError, UsageError
from transforms.messages.message import Message, say
from transforms.settings.study import Settings
from warehouse.query import current_release
from warehouse.release.history import load_history
from warehouse.store.last_run import load_run_notes, save_run_notes
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

_CODES = ("postgis_behind", "parquet_behind", "postgis_table_left")


def push_outward(study: Study, settings: Settings, step: Step = call_directly) -> list[Reason]:
    """Gives reasons, not errors: the release is published whatever becomes of its copies."""

    def attempt(name: str, push: Callable[[Study, Settings], list[Reason]], behind: Message) -> list[Reason]:
        try:
            return step(name, push, study, settings) if load_history(study).current else []
        except EkijoError as error:
            cause = error.message
        except Exception as error:  # its text is not known to be free of secrets
            cause = say("not_pushed.other", kind=type(error).__name__)
        return [Reason(behind.with_values({"cause": cause}))]

    reasons = []
    if settings.publish.postgres_env:
        reasons += attempt("postgis", _to_postgis, say("postgis_behind", cause=""))
    if settings.publish.parquet_url:
        reasons += attempt("parquet", _to_parquet, say("parquet_behind", cause=""))
    return reasons


def follow_rollback(study: Study) -> None:
    """What comes of this push replaces what the last night knew of its own, so that `ekijo status` tells it."""
    notes = load_run_notes(study)
    records = [record for record in (notes.last_night, notes.last_run) if record and "reasons" in record]
    try:
        reasons = push_outward(study, study.load_settings())
    except UsageError:
        if not (study.store / "outward.json").exists():  # it has never pushed
            return
        reasons = [Reason(say("outward_behind"))]
    for reason in reasons:
        log.warning(reason.message)
    for record in records:
        others = [one for one in record["reasons"] if one["code"] not in (*_CODES, "outward_behind")]
        record["reasons"] = others + [reason.as_json() for reason in reasons]
    if notes != load_run_notes(study):
        save_run_notes(study, notes)


def _to_postgis(study: Study, settings: Settings) -> list[Reason]:
    from warehouse.outward.owner import owner_of

    try:
        from warehouse.outward.postgis.push import push_postgis
    except ImportError:
        raise EkijoError(say("not_pushed.extra", extra="postgis")) from None
    to, release = settings.publish, current_release(study)
    owner = owner_of(study, settings.study.name, to.take_over)
    pushed = push_postgis(study, release, owner, str(to.postgres_env), to.postgres_schema, to.wait_s)
    log.info(say("outward.sent", place="PostGIS", count=len(pushed.sent), total=len(release.tables)))
    return [Reason(say("postgis_table_left", names=pushed.emptied))] if pushed.emptied else []


def _to_parquet(study: Study, settings: Settings) -> list[Reason]:
    from warehouse.outward.folder import open_folder
    from warehouse.outward.owner import owner_of
    from warehouse.outward.parquet import Shelf, push_parquet

    to, release = settings.publish, current_release(study)
    url = str(to.parquet_url)
    opened: AbstractContextManager[Shelf]
    if url.startswith("s3://"):
        try:
            from warehouse.outward.bucket import open_bucket
        except ImportError:
            raise EkijoError(say("not_pushed.extra", extra="s3")) from None
        opened = open_bucket(url, to.wait_s)
    else:
        opened = open_folder(study, url, to.wait_s)
    owner = owner_of(study, settings.study.name, to.take_over)
    with opened as shelf:
        sent = push_parquet(study, release, owner, shelf, to.keep_days)
    log.info(say("outward.sent", place=url, count=len(sent), total=len(release.tables)))
    return []
