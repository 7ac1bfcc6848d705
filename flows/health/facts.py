"""What health is judged from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import duckdb

from transforms.intake.captures import Capture
from transforms.settings.study import Settings
from warehouse.release.history import load_history
from warehouse.release.manifests import Release, load_release
from warehouse.store.blobs import object_path
from warehouse.store.study import Study


@dataclass(frozen=True)
class Facts:
    study: Study
    settings: Settings
    ledger: Sequence[Capture]
    today: date
    release: Release | None
    """The newest that a run has published. A rollback or a backfill leaves it as it is."""

    def rows(self, table: str, query: str) -> list[tuple[Any, ...]]:
        """A query on one table of the release; no rows where there is no release, or it has no such table."""
        if self.release is None or table not in self.release.tables:
            return []
        with duckdb.connect() as connection:
            stored = connection.read_parquet(str(object_path(self.study, self.release.tables[table])))
            return stored.query(table, query).fetchall()


def gather_facts(study: Study, settings: Settings, ledger: Sequence[Capture], today: date) -> Facts:
    published = load_history(study).published
    return Facts(study, settings, ledger, today, load_release(study, published[-1]) if published else None)
