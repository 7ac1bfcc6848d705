"""The table of a model, declared from the types that DuckDB gives its query and from its comments."""

import re
from collections.abc import Sequence
from dataclasses import replace

from transforms.base.columns import Column, ColumnType
from transforms.base.hints import nearest_hint
from transforms.messages.message import say
from warehouse.models.comments import column_comments, column_items, leading_lines
from warehouse.models.source import Source
from warehouse.release.days import DAY_COLUMN
from warehouse.sql.quoting import enum_labels
from warehouse.sql.trees import Node, nodes_in, positions_in
from warehouse.tables.table import Table

# Only the types of the built-in tables, since every export, check and client must be able to take them.
_TYPES: dict[ColumnType, str] = {
    "text": r"VARCHAR( COLLATE .*)?|UUID|JSON|ENUM\(.*\)",
    "integer": r"U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)",
    "float": r"FLOAT|DOUBLE|DECIMAL\([\d, ]+\)",
    "boolean": r"BOOLEAN",
    "date": r"DATE",
}
_KEY_LINE = re.compile(r"key\s*:(.*)", re.IGNORECASE)


def declare_table(source: Source, query: Node, described: Sequence[tuple[str, str]], reads: Sequence[Table]) -> Table:
    """`described` are the names and types of the query's columns."""
    comments, items = column_comments(source, query), column_items(query)
    # A name that the query gives anywhere may hold anything, such as a sum.
    given = {str(name).lower() for node in nodes_in(query) for name in _names_given_by(node)}
    columns: dict[str, Column] = {}
    for name, sql_type in described:
        position = next(iter(positions_in(items.get(name.lower()))), None)
        if "(" in name or name != name.strip():
            raise source.mistake(say("model.unnamed_column", name=name), next(iter(positions_in(items.get(""))), None))
        if name.lower() in (*columns, DAY_COLUMN):
            raise source.mistake(say("model.column_taken", name=name), position)
        if (kind := _type_of(name, sql_type)) is None:
            problem = (
                say("model.not_a_shape") if name.lower() == "geometry" else say("model.type", name=name, type=sql_type)
            )
            raise source.mistake(problem, position)
        column = Column(name, kind, *_undescribed(source.path)).ordered(enum_labels(sql_type))
        origins = [old for table in reads for old in table.columns if old.name == name and name.lower() not in given]
        if len({(old.description, old.unit) for old in origins}) == 1:
            column = replace(column.described(origins[0].description, origins[0].description_ja), unit=origins[0].unit)
        if comment := comments.get(name.lower()):
            column = column.described(comment, comment)
        columns[name.lower()] = column
    lines = leading_lines(source)
    key = [name for line in lines if (found := _KEY_LINE.fullmatch(line)) for name in found[1].lower().split(",")]
    for name in map(str.strip, key):
        if name not in columns:
            raise source.mistake(say("model.unknown_key", name=name, hint=nearest_hint(name, columns)), 0)
    about = " ".join(line for line in lines if not _KEY_LINE.fullmatch(line))
    english, japanese = (about, about) if about else _undescribed(source.path)
    return Table(
        source.name, english, japanese, tuple(columns[name.strip()].name for name in key), (*columns.values(),)
    )


def _names_given_by(node: Node) -> list[object]:
    renamed = [entry["value"] for entry in node.get("rename_list", ())] + [
        e["key"] for e in node.get("replace_list", ())
    ]
    return [node.get("alias"), *node.get("aliases", ()), *node.get("column_name_alias", ()), *renamed]


def _type_of(name: str, sql_type: str) -> ColumnType | None:
    if name.lower() == "geometry":
        return "geometry" if (name, sql_type) == ("geometry", "BLOB") else None
    return next((kind for kind, pattern in _TYPES.items() if re.fullmatch(pattern, sql_type, re.DOTALL)), None)


def _undescribed(path: str) -> tuple[str, str]:
    message = say("model.no_comment", path=path)
    return message.text("en"), message.text("ja")
