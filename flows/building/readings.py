"""What files were read as. It is stored in the batches in which they came, and taken out in the inventory's order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.building.once import once
from flows.code_version import reading_group
from transforms.base.frames import Integers
from transforms.base.threads import in_threads
from transforms.messages.message import say
from transforms.settings.study import Settings
from warehouse.store.frames import load_arrow, save_arrow
from warehouse.store.memos import Checksums, recall_all
from warehouse.store.sealed import digest
from warehouse.store.study import Study


class Batch(NamedTuple):
    tables: Checksums
    file_ids: list[str]
    wanted: set[str]
    """Those of its files that are to be taken from it."""


def batches_holding(study: Study, settings: Settings, source: str, file_ids: Sequence[str]) -> list[Batch]:
    """At least one, which gives the tables their columns."""
    missing, batches = set(file_ids), []
    for _, memo in recall_all(study, reading_group(source, settings.sources[source])):
        held = missing.intersection(memo["file_ids"])
        missing -= held
        batches.append(Batch(memo["tables"], memo["file_ids"], held))
    if missing or not batches:
        raise OSError(say("store.reading_gone", count=len(missing), source=source, cache=study.cache))
    return [batch for batch in batches if batch.wanted] or batches[:1]


def tables_of_files(
    study: Study, settings: Settings, source: str, file_ids: list[str], names: Sequence[str]
) -> Checksums:
    """These tables of one source, with the rows of just these files, in this order."""

    def work() -> Checksums:
        batches = batches_holding(study, settings, source, file_ids)
        if batches[0].file_ids == file_ids:
            return {name: batches[0].tables[name] for name in names}
        order = pa.array(file_ids, pa.string())
        return {name: save_arrow(study, in_order(rows_in(study, batches, name), order)) for name in names}

    return once(study, "gather", [reading_group(source, settings.sources[source]), digest(file_ids), names], work)


def merge_sources(study: Study, checksums: Sequence[str], order: pa.Array) -> str:
    """One table of what several sources gave."""
    if len(distinct := list(dict.fromkeys(checksums))) == 1:
        return distinct[0]
    return save_arrow(study, in_order(pa.concat_tables(load_arrow(study, sha256) for sha256 in distinct), order))


def rows_in(study: Study, batches: Sequence[Batch], name: str, columns: Sequence[str] | None = None) -> pa.Table:
    """The rows of the wanted files, batch after batch. Equal bytes are read once, as most empty tables are."""
    distinct = list(dict.fromkeys(batch.tables[name] for batch in batches if name in batch.tables))
    tables = dict(zip(distinct, in_threads(lambda sha256: load_arrow(study, sha256, columns), distinct), strict=True))
    return pa.concat_tables(_wanted(tables[batch.tables[name]], batch) for batch in batches if name in batch.tables)


def in_order(table: pa.Table, file_ids: pa.Array) -> pa.Table:
    return table.take(np.argsort(file_ranks(table, file_ids), kind="stable"))


def file_ranks(table: pa.Table, file_ids: pa.Array) -> Integers:
    return pc.index_in(table["file_id"], file_ids).to_numpy()


def _wanted(table: pa.Table, batch: Batch) -> pa.Table:
    if len(batch.wanted) == len(batch.file_ids) or not table.num_rows:
        return table
    return table.filter(pc.is_in(table["file_id"], pa.array(batch.wanted, pa.string())))
