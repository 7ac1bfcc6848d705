"""Rows on standard output, as an aligned table, CSV or JSON. Nothing is ever cut short."""

import csv
import io
import json
import math
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from transforms.messages.printable import printable

if TYPE_CHECKING:
    import pandas as pd

Row = Sequence[Any]


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def write_utf8() -> None:
    """The same bytes on every system, so that no name is lost to a code page and no cell gains a carriage return.

    A Windows console is not affected: Python hands it Unicode, whatever its code page.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def print_rows(names: Sequence[str], rows: Iterable[Row], format: Format) -> None:
    {Format.table: _print_table, Format.csv: _print_csv, Format.json: _print_json}[format](names, rows)


def print_frame(frame: "pd.DataFrame", format: Format) -> None:
    cells = frame.astype(object).where(frame.notna(), None)
    print_rows(list(frame.columns), cells.itertuples(index=False), format)


def _print_table(names: Sequence[str], rows: Iterable[Row]) -> None:
    rows = list(rows)
    lines = [[_shown(value) for value in row] for row in (names, *rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    numeric = [any(_is_number(row[column]) for row in rows) for column in range(len(names))]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        padding = [" " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)]
        cells = (pad + cell if right else cell + pad for cell, pad, right in zip(line, padding, numeric, strict=True))
        print("  ".join(cells).rstrip())


def _print_csv(names: Sequence[str], rows: Iterable[Row]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(names)
    for row in rows:
        writer.writerow(str(value).lower() if isinstance(value, bool) else _plain(value) for value in row)


def _print_json(names: Sequence[str], rows: Iterable[Row]) -> None:
    keys: list[str] = []
    for name in names:  # a join may repeat a name, and an object cannot
        keys.append(next(key for n in range(len(names)) if (key := f"{name}_{n}" if n else name) not in keys))
    print("[", end="")
    for number, row in enumerate(rows):
        text = json.dumps(dict(zip(keys, map(_plain, row), strict=True)), ensure_ascii=False, default=str)
        print(",\n " if number else "", text, sep="", end="")
    print("]")


def _plain(value: Any) -> Any:
    match value:
        case bytes():
            return value.hex()
        case Decimal():
            return float(value)
        case float() if not math.isfinite(value):
            return None
        case list() | tuple():
            return [_plain(item) for item in value]
        case dict():
            return {str(key): _plain(item) for key, item in value.items()}
    return value


def _shown(value: Any) -> str:
    match value:
        case None:
            return "NULL"
        case bool():
            return str(value).lower()
        case bytes():
            return f"<{len(value)} bytes>"
        case float():
            return repr(float(f"{value:.10g}"))
    return printable(str(value)).replace("\n", "\\n")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
