"""Names and values as SQL, and the ordered type as the dictionary spells it."""

import glob
import re
from collections.abc import Iterable
from pathlib import Path


def quoted_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def quoted_text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def quoted_path(path: Path) -> str:
    """For DuckDB's readers of files, which would take a name with [ or * for a pattern."""
    return quoted_text(glob.escape(str(path)))


def enum_type(labels: Iterable[str]) -> str:
    return f"ENUM({', '.join(map(quoted_text, labels))})"


def enum_labels(sql_type: str) -> tuple[str, ...]:
    """The lowest first; none for another type."""
    labels = re.findall(r"'((?:[^']|'')*)'", sql_type) if sql_type.startswith("ENUM(") and sql_type[-1] == ")" else ()
    return tuple(label.replace("''", "'") for label in labels)
