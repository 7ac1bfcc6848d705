"""Reading the files of a release, in batches. A file is read once for each reader and each setting of its source."""

import logging
from collections.abc import Iterator, Sequence
from functools import partial

import pyarrow as pa

from flows.building.readings import merge_sources, tables_of_files
from flows.code_version import reading_group
from flows.workers.garbage import seldom_collecting
from flows.workers.processes import mapper_for_files
from transforms.base.batches import in_batches
from transforms.base.frames import Tables
from transforms.intake.inventory import StudyFile
from transforms.linking.identity import NAMING_TABLES, with_log_ids
from transforms.messages.message import say
from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.sources.section import SourceSettings
from transforms.settings.study import Settings
from transforms.sources.registry import SOURCES
from warehouse.intake.raw import read_raw
from warehouse.store.frames import save_arrow, save_frame
from warehouse.store.memos import Checksums, recall_all, remember
from warehouse.store.sealed import digest
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

BATCH_FILES = 1000
BATCH_BYTES = 64 * 1024**2

ROW = "row_in_file"
NAMED = ".named"

Batch = tuple[str, Sequence[StudyFile]]


def read_records(study: Study, settings: Settings, files: Sequence[StudyFile], workers: int | None) -> Checksums:
    """`files`, `readings` and `reading_findings`, in the order of the inventory. The records stay in their batches."""
    wanted: dict[str, list[StudyFile]] = {source: [] for source in SOURCES}
    for file in files:
        if file.role == "data":
            wanted[file.source].append(file)
    _read_batches(study, settings, list(_unread_batches(study, settings, wanted)), workers)

    by_source = [
        tables_of_files(study, settings, source, [file.file_id for file in own], ["readings", "findings"])
        for source, own in wanted.items()
    ]
    listed = _files_table(files)
    order = listed["file_id"].combine_chunks()
    return {
        "files": save_arrow(study, listed),
        "readings": merge_sources(study, [tables["readings"] for tables in by_source], order),
        "reading_findings": merge_sources(study, [tables["findings"] for tables in by_source], order),
    }


def read_batch(study: Study, batch: tuple[str, SourceSettings, Sequence[StudyFile]]) -> int:
    """Takes and leaves everything in the store, so that it can run in any process that sees the study."""
    source, settings, files = batch
    inputs = (
        InputFile(
            file.file_id,
            file.path,
            read_raw(study, str(file.sha256)),
            {suffix: read_raw(study, sha256) for suffix, sha256 in file.companions},
        )
        for file in files
    )
    with seldom_collecting():
        frames = read_files(SOURCES[source], inputs, settings)
        frames |= _ready_for_parts(with_log_ids(frames))
    file_ids = [file.file_id for file in files]
    tables = {name: save_frame(study, name, frame) for name, frame in frames.items()}
    remember(study, reading_group(source, settings), digest(file_ids), tables, file_ids=file_ids)
    return len(files)


def _ready_for_parts(logged: Tables) -> Tables:
    """Rows that only name their boring are kept apart, since to find it takes all sites."""
    tables = {}
    for name, rows in logged.items():
        tables[name] = rows = rows.assign(**{ROW: rows.groupby("file_id", sort=False).cumcount()})
        if name in NAMING_TABLES:
            is_named = rows["boring_id"].isna()
            tables[name], tables[name + NAMED] = rows[~is_named], rows[is_named]
    return tables


def _unread_batches(study: Study, settings: Settings, wanted: dict[str, list[StudyFile]]) -> Iterator[Batch]:
    for source, files in wanted.items():
        memos = [memo for _, memo in recall_all(study, reading_group(source, settings.sources[source]))]
        done = {file_id for memo in memos for file_id in memo["file_ids"]}
        batch: list[StudyFile] = []
        size_bytes = 0
        for file in (file for file in files if file.file_id not in done):
            if len(batch) == BATCH_FILES or size_bytes >= BATCH_BYTES:
                yield source, batch
                batch, size_bytes = [], 0
            batch.append(file)
            size_bytes += file.size_bytes
        if batch or not memos:  # an empty batch gives the source's tables their columns
            yield source, batch


def _read_batches(study: Study, settings: Settings, batches: list[Batch], workers: int | None) -> None:
    sizes_bytes = [file.size_bytes for _, files in batches for file in files]
    calls = [(source, settings.sources[source], files) for source, files in batches]
    done, total = 0, len(sizes_bytes)
    for count in in_batches(partial(read_batch, study), calls, mapper_for_files(workers, sizes_bytes)):
        tenths = 10 * done // max(total, 1)
        done += count
        if count and (done == total or (total > BATCH_FILES and 10 * done // total > tenths)):
            log.info(say("run.files_read", done=done, total=total))


def _files_table(files: Sequence[StudyFile]) -> pa.Table:
    return pa.table(
        {
            name: pa.array([file[at] for file in files], pa.int64() if name == "size_bytes" else pa.string())
            for at, name in enumerate(StudyFile._fields)
            if name != "companions"
        }
    )
