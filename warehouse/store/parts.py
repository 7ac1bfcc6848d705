"""A large table in parts, each a stored table of its own, so that work on the other parts need not be done again.

A part is a range of one column. Where that column leads the table's key, the parts end to end are the table.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from transforms.base.frames import Integers
from transforms.base.threads import in_threads
from warehouse.store.blobs import keep_object, object_path, read_blob
from warehouse.store.frames import SCENARIO, count_rows, load_arrow, save_arrow
from warehouse.store.row_groups import RowGroup, file_of, row_groups
from warehouse.store.study import Study
from warehouse.tables.registry import TABLES

Starts = tuple[str, ...] | tuple[int, ...]
"""The least value of each part, rising. The first part also has whatever lies below."""


@dataclass(frozen=True)
class Parts:
    by: str
    starts: Starts
    checksums: tuple[str, ...]


Stored = dict[str, str | Parts]
"""By name: the checksum of a table, or its parts."""


def checksums_of(table: str | Parts) -> tuple[str, ...]:
    return table.checksums if isinstance(table, Parts) else (table,)


def rows_of(study: Study, table: str | Parts) -> int:
    return sum(count_rows(study, sha256) for sha256 in checksums_of(table))


def part_numbers(values: pa.ChunkedArray, starts: Starts) -> Integers:
    bounds, encoded = np.array(starts), values.combine_chunks().dictionary_encode()
    distinct = np.array(encoded.dictionary.to_pylist(), bounds.dtype)  # text is cut to the length of the starts
    return np.maximum(np.searchsorted(bounds, distinct, "right") - 1, 0)[encoded.indices.to_numpy()]


def split_rows(
    table: pa.Table, numbers: Integers, wanted: Sequence[int], order: Integers
) -> list[Callable[[], pa.Table]]:
    """For each wanted number, what gives its rows in this order. So no more than a few parts are held at a time."""
    table, order = table.combine_chunks(), order[np.argsort(numbers[order].astype(np.uint16), kind="stable")]
    firsts, ends = (np.searchsorted(numbers[order], wanted, side) for side in ("left", "right"))
    return [partial(table.take, order[first:end]) for first, end in zip(firsts, ends, strict=True)]


def cut(study: Study, sha256: str, by: str, starts: Starts) -> list[str]:
    """The checksums of a stored table's parts."""
    table = load_arrow(study, sha256)
    if not table.num_rows:
        return [sha256] * len(starts)
    parts = split_rows(table, part_numbers(table[by], starts), range(len(starts)), np.arange(table.num_rows))
    return list(in_threads(lambda part: save_arrow(study, part()), parts))


def join(study: Study, name: str, parts: Parts) -> str:
    """The checksum of the whole table. A published one comes in the order of its key."""
    files = [read_blob(object_path(study, sha256)) for sha256 in parts.checksums]
    schemas = [pq.read_schema(pa.BufferReader(file)) for file in files]
    if not all(schema.equals(schemas[0]) for schema in schemas):
        raise ValueError(f"the parts of {name} differ in their columns")
    if not (groups := [group for file in files for group in row_groups(file)]):
        return parts.checksums[0]
    if key := TABLES[name].key if name in TABLES else ():
        leading = key[: 2 if key[0] == SCENARIO else 1]
        groups = _in_order(name, groups, [schemas[0].get_field_index(column) for column in leading])
    return keep_object(study, file_of(groups))


def _in_order(name: str, groups: Sequence[RowGroup], columns: Sequence[int]) -> list[RowGroup]:
    """Each part is audited alone, so this is what shows that no key is in two."""

    def span(group: RowGroup) -> tuple[list[Any], list[Any]]:
        statistics = [group.metadata.column(column).statistics for column in columns]
        return [one.min for one in statistics], [one.max for one in statistics]

    ordered = sorted(groups, key=span)
    if any(span(one)[1] >= span(other)[0] for one, other in pairwise(ordered)):
        raise ValueError(f"the parts of {name} are not ranges of its key")
    return ordered
