"""Joining Parquet files without decoding them: their row groups are copied, and only the footer is written anew.

No library for Python does this. The footer is in Thrift's compact encoding, with the fields of parquet.thrift.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

MAGIC = b"PAR1"
_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _SET, _MAP, _STRUCT = range(1, 13)
_FILE_ROWS, _FILE_ROW_GROUPS = 3, 4
_GROUP_COLUMNS, _GROUP_OFFSET, _GROUP_ORDINAL = 1, 5, 7
_CHUNK_OFFSET, _CHUNK_METADATA = 2, 3
_DATA_PAGE_OFFSET, _DICTIONARY_PAGE_OFFSET = 9, 11

Edit = Callable[[bytes, int], bytes]
"""From a footer and the place of a value in it, to the value's new bytes."""


class RowGroup(NamedTuple):
    metadata: pq.RowGroupMetaData
    pages: memoryview
    offset: int
    """Of the pages in their own file."""
    footer: bytes
    place: int
    """Of its entry in that footer."""


def row_groups(file: bytes) -> Iterator[RowGroup]:
    """Of a file that Arrow wrote with no page index and no Bloom filter."""
    metadata, footer = pq.read_metadata(pa.BufferReader(file)), _footer(file)
    groups = [metadata.row_group(number) for number in range(metadata.num_row_groups)]
    offsets = [group.column(0).dictionary_page_offset or group.column(0).data_page_offset for group in groups]
    ends = [*offsets[1:], len(file) - len(footer) - 8]
    listed = next(at for field, at, _ in _fields(footer, 0) if field == _FILE_ROW_GROUPS)
    for group, offset, end, place in zip(groups, offsets, ends, _items(footer, listed), strict=False):
        if group.num_rows:
            yield RowGroup(group, memoryview(file)[offset:end], offset, footer, place)


def file_of(groups: Sequence[RowGroup]) -> bytes:
    """These row groups, of files with one schema, in this order."""
    offset, entries = len(MAGIC), []
    for ordinal, group in enumerate(groups):
        entries.append(_moved(group, offset - group.offset, ordinal))
        offset += len(group.pages)
    rows = sum(group.metadata.num_rows for group in groups)
    edits: dict[int, Edit] = {_FILE_ROWS: lambda *_: _integer(rows), _FILE_ROW_GROUPS: lambda *_: _list_of(entries)}
    footer = _edited(groups[0].footer, 0, edits)
    return b"".join([MAGIC, *(group.pages for group in groups), footer, len(footer).to_bytes(4, "little"), MAGIC])


def _footer(file: bytes) -> bytes:
    return file[-8 - int.from_bytes(file[-8:-4], "little") : -8]


def _moved(group: RowGroup, shift: int, ordinal: int) -> bytes:
    def shifted(data: bytes, at: int) -> bytes:
        offset = _varint(data, at)[0] >> 1
        return _integer(offset and offset + shift)  # 0 stands for none

    def pages(data: bytes, at: int) -> bytes:
        return _edited(data, at, {_DATA_PAGE_OFFSET: shifted, _DICTIONARY_PAGE_OFFSET: shifted})

    def chunks(data: bytes, at: int) -> bytes:
        edits = {_CHUNK_OFFSET: shifted, _CHUNK_METADATA: pages}
        return _list_of([_edited(data, place, edits) for place in _items(data, at)])

    edits = {_GROUP_COLUMNS: chunks, _GROUP_OFFSET: shifted, _GROUP_ORDINAL: lambda *_: _integer(ordinal)}
    return _edited(group.footer, group.place, edits)


def _edited(data: bytes, start: int, edits: Mapping[int, Edit]) -> bytes:
    """The struct at `start`, with other values in some fields."""
    pieces: list[bytes] = []
    end = start
    for field, at, end in _fields(data, start):
        if field in edits:
            pieces += data[start:at], edits[field](data, at)
            start = end
    return b"".join([*pieces, data[start : end + 1]])


def _fields(data: bytes, at: int) -> Iterator[tuple[int, int, int]]:
    """The number of each field of a struct, and where its value starts and ends."""
    field = 0
    while head := data[at]:
        at += 1
        if head >> 4:
            field += head >> 4
        else:
            field, at = _varint(data, at)
            field >>= 1
        start, at = at, _end(data, at, head & 15)
        yield field, start, at


def _items(data: bytes, at: int) -> Iterator[int]:
    """Where each struct of a list starts."""
    count, at = _list_head(data, at)
    for _ in range(count):
        yield at
        at = _end(data, at, _STRUCT)


def _end(data: bytes, at: int, kind: int) -> int:
    if _I16 <= kind <= _I64:
        while data[at] & 128:
            at += 1
        return at + 1
    if kind == _STRUCT:
        while head := data[at]:
            at = _end(data, at + 1 if head >> 4 else _end(data, at + 1, _I16), head & 15)
        return at + 1
    if kind == _BINARY:
        return sum(_varint(data, at))
    if kind in (_LIST, _SET):
        kind = max(data[at] & 15, _BYTE)  # in a list a truth value takes a byte
        count, at = _list_head(data, at)
        for _ in range(count):
            at = _end(data, at, kind)
        return at
    return at + {_TRUE: 0, _FALSE: 0, _BYTE: 1, _DOUBLE: 8}[kind]


def _list_head(data: bytes, at: int) -> tuple[int, int]:
    return (count, at + 1) if (count := data[at] >> 4) < 15 else _varint(data, at + 1)


def _list_of(structs: Sequence[bytes]) -> bytes:
    count = len(structs)
    head = bytes([min(count, 15) << 4 | _STRUCT]) + (_unsigned(count) if count >= 15 else b"")
    return head + b"".join(structs)


def _varint(data: bytes, at: int) -> tuple[int, int]:
    number = shift = 0
    while data[at] & 128:
        number |= (data[at] & 127) << shift
        at, shift = at + 1, shift + 7
    return number | data[at] << shift, at + 1


def _integer(number: int) -> bytes:
    """Not negative."""
    return _unsigned(number << 1)


def _unsigned(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _unsigned(number >> 7)
