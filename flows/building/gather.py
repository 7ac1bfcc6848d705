"""The records of the files in force: a table for each kind, and the rows of logs in parts by boring.

A part is a range of `boring_id`, which is a hash. So parts are of one size wherever the borings lie, all versions of a
boring meet in one, and end to end they are in the order of the published keys.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.building.once import once, once_for_all
from flows.building.read_files import NAMED, ROW
from flows.building.readings import (
    Batch,
    batches_holding,
    file_ranks,
    in_order,
    merge_sources,
    rows_in,
    tables_of_files,
)
from flows.building.run_stage import run_stage
from flows.code_version import code_version, reading_group
from flows.stages import BORING, IDENTIFY
from transforms.base.threads import in_threads
from transforms.linking.identity import NAMING_TABLES
from transforms.settings.study import Settings
from transforms.sources.ground.logged import LOGGED_TABLES
from transforms.sources.registry import SOURCES
from warehouse.store.frames import load_arrow, save_arrow
from warehouse.store.memos import Checksums, recall_all, remember
from warehouse.store.parts import Parts, Stored, cut, part_numbers, split_rows
from warehouse.store.sealed import digest
from warehouse.store.study import Study

# Fewer would make a night with one boring cheaper, and a cold run dearer by each stage's fixed cost.
BORINGS_IN_A_PART = 4096
LOG_SOURCES = [name for name, source in SOURCES.items() if LOGGED_TABLES.keys() & source.tables]


def gather_records(study: Study, settings: Settings, in_force: str) -> Stored:
    """`in_force` is the checksum of the files' `file_id` and `source`, the later after the earlier."""
    files = load_arrow(study, in_force)
    ids = {source: files["file_id"].filter(pc.equal(files["source"], source)).to_pylist() for source in SOURCES}
    by_table: dict[str, list[str]] = defaultdict(list)
    for source in (source for source in SOURCES if source not in LOG_SOURCES):
        for name, sha256 in tables_of_files(study, settings, source, ids[source], SOURCES[source].tables).items():
            by_table[name].append(sha256)
    tables: Stored = {name: merge_sources(study, own, files["file_id"]) for name, own in by_table.items()}

    order = files["file_id"].filter(pc.is_in(files["source"], pa.array(LOG_SOURCES))).combine_chunks()
    readers = [reading_group(source, settings.sources[source]) for source in LOG_SOURCES]

    def work() -> Checksums:
        batches = [batch for source in LOG_SOURCES for batch in batches_holding(study, settings, source, ids[source])]
        return _logs_in_parts(study, settings, batches, order, readers)

    parts: dict[str, dict[str, str]] = defaultdict(dict)
    for label, sha256 in once(study, "logs", [readers, digest(order.to_pylist()), BORINGS_IN_A_PART], work).items():
        name, _, start = label.partition("/")
        parts[name][start] = sha256
    return tables | {name: own.get("") or Parts(BORING, tuple(own), tuple(own.values())) for name, own in parts.items()}


def boring_ranges(borings: int) -> tuple[str, ...]:
    """The least id of each part. Their number doubles as the study does, so it seldom changes."""
    count = 2 ** max(0, (borings - 1) // BORINGS_IN_A_PART).bit_length()
    return tuple(f"{number * 16**4 // count:04x}" for number in range(count))


def _logs_in_parts(
    study: Study, settings: Settings, batches: Sequence[Batch], order: pa.Array, readers: Sequence[str]
) -> Checksums:
    """Under `<table>/<start>`, with the findings of the rows that name no one boring."""
    given = {name: in_order(rows_in(study, batches, name + NAMED), order) for name in NAMING_TABLES}
    naming = {file_id for rows in given.values() for file_id in pc.unique(rows["file_id"]).to_pylist()}
    sites = rows_in(study, batches, "logged_sites", None if naming else ["file_id", BORING])
    given["logged_sites"] = in_order(sites, order) if naming else sites[:0]
    stored: Stored = {name: save_arrow(study, rows) for name, rows in given.items()}
    named = {name: str(sha256) for name, sha256 in run_stage(study, settings, IDENTIFY, stored).items()}

    starts = boring_ranges(sites.num_rows)
    homes = [sites, *(load_arrow(study, named[name], ["file_id", BORING]) for name in NAMING_TABLES)]
    file_ids = _files_of_parts(pa.concat_tables(rows.select(["file_id", BORING]) for rows in homes), starts, order)
    named_parts = {name: cut(study, named[name], BORING, starts) for name in NAMING_TABLES}
    groups = [f"logs-last-{digest([code_version(), readers, len(starts), start])[:16]}" for start in starts]
    del given, sites, homes

    def work(numbers: list[int]) -> Iterable[Checksums]:
        last, fresh = _holders(study, batches, {groups[number]: file_ids[number] for number in numbers}, naming)
        wanted = pa.array([file_id for number in numbers for file_id in file_ids[number]], pa.string())
        own_order = order.filter(pc.is_in(order, wanted))
        parts: list[Checksums] = [{} for _ in numbers]
        for name in LOGGED_TABLES:  # one at a time, to bound the memory
            pieces = [_numbered(rows_in(study, last, name))] if last else []
            pieces += [rows_in(study, fresh, name)] if any(name in batch.tables for batch in fresh) else []
            pieces += [load_arrow(study, named_parts[name][number]) for number in numbers if name in named_parts]
            saved = _save_parts(study, pa.concat_tables(pieces), starts, numbers, own_order)
            for part, sha256 in zip(parts, saved, strict=True):
                part[name] = sha256
        for number, part in zip(numbers, parts, strict=True):
            remember(study, groups[number], "version", part, file_ids=file_ids[number])
        return parts

    inputs = [
        [readers, len(starts), start, file_ids[number], [own[number] for own in named_parts.values()]]
        for number, start in enumerate(starts)
    ]
    parts = dict(zip(starts, once_for_all(study, "logs-part", inputs, work), strict=True))
    findings = f"{IDENTIFY.name}.findings"
    return {findings: named[findings]} | {
        f"{name}/{start}": tables[name] for name in LOGGED_TABLES for start, tables in parts.items()
    }


def _holders(
    study: Study, batches: Sequence[Batch], files_of_parts: Mapping[str, list[str]], naming: set[str]
) -> tuple[list[Batch], list[Batch]]:
    """Where these parts' rows are: in their last versions, else in batches, of which every part has a little of each.

    Rows that only name their boring may have found another since, so their files are always taken afresh.
    """
    last, fresh = [], set(naming)
    for group, file_ids in files_of_parts.items():
        own = [Batch(memo["tables"], memo["file_ids"], set(file_ids)) for _, memo in recall_all(study, group)]
        fresh |= set(file_ids).difference(*(version.file_ids for version in own))
        last += own
    fresh &= {file_id for file_ids in files_of_parts.values() for file_id in file_ids}
    read = [batch._replace(wanted=batch.wanted & fresh) for batch in batches]
    return (
        [version._replace(wanted=version.wanted - fresh) for version in last],
        [batch for at, batch in enumerate(read) if batch.wanted or (at == 0 and not last)],  # one gives the columns
    )


def _numbered(rows: pa.Table) -> pa.Table:
    """A part has each file's rows in their order."""
    return rows.append_column(ROW, pa.array(np.arange(rows.num_rows, dtype=np.int64)))


def _files_of_parts(rows: pa.Table, starts: tuple[str, ...], order: pa.Array) -> list[list[str]]:
    """For each part, the files that have rows in it, the later after the earlier."""
    pairs = np.unique(part_numbers(rows[BORING], starts) * len(order) + file_ranks(rows, order))
    parts, ranks = np.divmod(pairs, max(len(order), 1))
    return [order.take(own).to_pylist() for own in np.split(ranks, np.searchsorted(parts, np.arange(1, len(starts))))]


def _save_parts(
    study: Study, rows: pa.Table, starts: tuple[str, ...], numbers: Sequence[int], order: pa.Array
) -> list[str]:
    """Each with its rows as they stand in their files, the later file after the earlier."""
    if len(numbers) < len(starts):
        rows = rows.filter(_in_ranges(rows[BORING], starts, numbers))
    parts = part_numbers(rows[BORING], starts)
    by_file = np.lexsort([rows[ROW].to_numpy(), file_ranks(rows, order)])
    split = split_rows(rows.drop_columns(ROW), parts, numbers, by_file)
    return list(in_threads(lambda part: save_arrow(study, part()), split))


def _in_ranges(ids: pa.ChunkedArray, starts: tuple[str, ...], numbers: Sequence[int]) -> pa.ChunkedArray:
    """A first sifting, far quicker than to number each row's part: from the first of these parts to the last."""
    ends = (*starts[1:], "g")
    return pc.and_(pc.greater_equal(ids, starts[min(numbers)]), pc.less(ids, ends[max(numbers)]))
