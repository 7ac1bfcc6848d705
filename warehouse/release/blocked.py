"""The tables of a release that the audit blocked, kept for the Data Docs until a run ends well."""

from warehouse.store.memos import Checksums, forget, recall, remember
from warehouse.store.study import Study


def keep_blocked(study: Study, tables: Checksums) -> None:
    remember(study, "blocked", "release", tables)


def blocked_tables(study: Study) -> Checksums | None:
    return recall(study, "blocked", "release")


def forget_blocked(study: Study) -> None:
    forget(study, "blocked", "release")
