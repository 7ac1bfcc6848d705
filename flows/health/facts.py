"""What health is judged from."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import duckdb

from transforms.intake.captures import Capture
from transforms.settings.study import Settings
from warehouse.release.database import OFFLINE
from warehouse.release.history import load_history
from warehouse.release.manifests import Release, load_release
from warehouse.store.blobs import object_path
from warehouse.store.last_run import load_run_notes
from warehouse.store.sealed import digest
from warehouse.store.study import Study

LOG_SOURCES = ("borings", "soil_tests")
# Nearly all files of a large study: XML logs that were read with nothing rejected, and replaced no other file.
_IS_SOUND_LOG = f"""(
    status = 'read' AND records_rejected = 0 AND source IN {LOG_SOURCES} AND path ILIKE '%.xml'
    AND path NOT IN (SELECT replaced_by FROM source_files WHERE replaced_by IS NOT NULL))"""


class FileRow(NamedTuple):
    """A row of `source_files`."""

    file_id: str
    source: str | None
    path: str
    sha256: str | None
    file_date: date
    status: str
    records_read: int
    records_kept: int
    records_rejected: int
    records_replaced: int
    replaced_by: str | None

    @property
    def is_lost(self) -> bool:
        """It is meant to be in force, and gave the study nothing."""
        return self.status == "rejected" or (self.records_rejected > 0 and not self.records_kept)

    @property
    def withdrawal(self) -> str:
        """The entry of `withdraw` that takes out this version alone."""
        return f"{self.path.partition('/')[2]}@{(self.sha256 or '')[:12]}"


@dataclass(frozen=True)
class Facts:
    study: Study
    settings: Settings
    ledger: Sequence[Capture]
    today: date
    release: Release | None
    """The newest that a run has published. A rollback or a backfill leaves it as it is."""
    baselines: dict[str, Any] = field(default_factory=dict)
    """Earlier figures, by the name of the function that compares with them. It may move them on; a run stores them."""

    def rows(self, table: str, query: str) -> list[tuple[Any, ...]]:
        """A query on one table of the release; no rows where there is no release, or it has no such table."""
        if self.release is None or table not in self.release.tables:
            return []
        self._connection.read_parquet(str(object_path(self.study, self.release.tables[table]))).create_view(table)
        return self._connection.execute(query).fetchall()

    def accepts(self, entry: str | None) -> bool:
        return entry in self.settings.health.accept

    @cached_property
    def files(self) -> list[FileRow]:
        """Those in force and those that they replaced, the later after the earlier. Sound logs are left out."""
        query = f"""SELECT {", ".join(FileRow._fields)} FROM source_files
            WHERE status IN ('read', 'rejected', 'replaced') AND {_IS_SOUND_LOG} IS NOT TRUE"""
        files = map(FileRow._make, self.rows("source_files", query))
        return sorted(files, key=lambda file: (file.file_date, file.path, self.batch_of(file), file.file_id))

    @cached_property
    def records_of_sound_logs(self) -> Counter[tuple[str, str, int]]:
        """By source, date and batch."""
        query = f"SELECT source, file_date::TEXT, path, sha256, records_read FROM source_files WHERE {_IS_SOUND_LOG}"
        records: Counter[tuple[str, str, int]] = Counter()
        for source, day, path, sha256, count in self.rows("source_files", query):
            records[source, day, self._batches.get((path, sha256, day), 0)] += count
        return records

    def batch_of(self, file: FileRow) -> int:
        """The number of the run that captured it."""
        return self._batches.get((file.path, file.sha256, str(file.file_date)), 0)

    @cached_property
    def earlier_editions(self) -> dict[str, list[FileRow]]:
        """By the path of a file in force: all that it has replaced, directly or not."""
        replaced = [file for file in self.files if file.replaced_by]
        successors = {file.path: file.replaced_by for file in replaced if file.replaced_by != file.path}
        found: dict[str, list[FileRow]] = {}
        for file in replaced:
            path, passed = str(file.replaced_by), set()
            while path in successors and path not in passed:
                passed.add(path)
                path = str(successors[path])
            successors |= dict.fromkeys(passed - {path}, path)  # a daily feed makes a long chain
            found.setdefault(path, []).append(file)
        return found

    @cached_property
    def _batches(self) -> dict[tuple[str, str | None, str], int]:
        return {(entry.path, entry.sha256, entry.file_date): entry.batch for entry in self.ledger}

    @cached_property
    def _connection(self) -> duckdb.DuckDBPyConnection:
        return duckdb.connect(config=OFFLINE | {"threads": 1})


def gather_facts(study: Study, settings: Settings, ledger: Sequence[Capture], today: date) -> Facts:
    published = load_history(study).published
    release = load_release(study, published[-1]) if published else None
    return Facts(study, settings, ledger, today, release, load_run_notes(study).baselines)


def accept_entry(code: str, *occasion: object) -> str:
    """Names one occasion of a reason, so that to accept it accepts no later one."""
    return f"{code}:{digest(occasion)[:8]}"
