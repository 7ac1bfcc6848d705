"""Reading the files of a release, in batches. A file is read once for each reader and each setting of its source."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from flows.code_version import reading_group
from flows.workers.garbage import seldom_collecting
from flows.workers.processes import mapper_for_files
from transforms.base.batches import in_batches
from transforms.base.threads import in_threads
from transforms.intake.inventory import StudyFile, take_inventory
from transforms.messages.message import say
from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.sources.section import SourceSettings
from transforms.settings.study import Settings
from transforms.sources.registry import SOURCES
from warehouse.intake.ledger import load_ledger
from warehouse.intake.raw import read_raw
from warehouse.store.frames import load_arrow, save_arrow, save_frame
from warehouse.store.memos import Checksums, recall_all, remember
from warehouse.store.sealed import digest
from warehouse.store.study import Study

log = logging.getLogger("ekijo")

BATCH_FILES = 1000
BATCH_BYTES = 64 * 1024**2

Batch = tuple[str, Sequence[StudyFile]]


def read_records(study: Study, settings: Settings, day: date, workers: int | None) -> Checksums:
    """Every record table, with `files`, `readings` and `reading_findings`, in the order of the inventory."""
    files = take_inventory(load_ledger(study), day.isoformat(), settings.sources)
    wanted: dict[str, list[StudyFile]] = {source: [] for source in SOURCES}
    for file in files:
        if file.role == "data":
            wanted[file.source].append(file)
    _read_batches(study, settings, list(_unread_batches(study, settings, wanted)), workers)

    parts: dict[str, list[pa.Table]] = defaultdict(list)
    for source, source_files in wanted.items():
        for name, table in _stored_rows(study, source, settings.sources[source], source_files):
            parts["reading_findings" if name == "findings" else name].append(table)
    order = pa.array([file.file_id for file in files], pa.string())
    saved = in_threads(lambda found: save_arrow(study, _in_order(pa.concat_tables(found), order)), [*parts.values()])
    return dict(zip(parts, saved, strict=True)) | {"files": save_frame(study, "files", _files_frame(files))}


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
    file_ids = [file.file_id for file in files]
    tables = {name: save_frame(study, name, frame) for name, frame in frames.items()}
    remember(study, reading_group(source, settings), digest(file_ids), tables, file_ids=file_ids)
    return len(files)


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


def _stored_rows(
    study: Study, source: str, settings: SourceSettings, files: Sequence[StudyFile]
) -> Iterator[tuple[str, pa.Table]]:
    missing = {file.file_id for file in files}
    stored = []
    for number, (_, memo) in enumerate(recall_all(study, reading_group(source, settings))):
        held = missing.intersection(memo["file_ids"])
        missing -= held
        if held or number == 0:
            stored.append((memo, held))
    if missing:
        raise OSError(say("store.reading_gone", count=len(missing), source=source, cache=study.cache))
    return chain.from_iterable(in_threads(lambda batch: _rows_of_batch(study, *batch).items(), stored))


def _rows_of_batch(study: Study, memo: dict[str, Any], file_ids: set[str]) -> dict[str, pa.Table]:
    tables = {name: load_arrow(study, sha256) for name, sha256 in memo["tables"].items()}
    if len(file_ids) == len(memo["file_ids"]):
        return tables
    wanted = pa.array(sorted(file_ids), pa.string())
    return {name: table.filter(pc.is_in(table["file_id"], wanted)) for name, table in tables.items()}


def _in_order(table: pa.Table, file_ids: pa.Array) -> pa.Table:
    return table.take(np.argsort(pc.index_in(table["file_id"], file_ids).to_numpy(), kind="stable"))


def _files_frame(files: Sequence[StudyFile]) -> pd.DataFrame:
    frame = pd.DataFrame(files, columns=StudyFile._fields).drop(columns="companions")
    return frame.astype(dict.fromkeys(frame, "str") | {"size_bytes": "Int64"})
