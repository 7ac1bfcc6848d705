"""Making `traffic_rank >= 'medium'` compare by rank. DuckDB compares an ENUM with a bare string as text."""

import logging
import re
from collections.abc import Iterator

from duckdb import DuckDBPyConnection

from transforms.messages.message import say
from warehouse.sql.quoting import enum_labels
from warehouse.sql.trees import LEXEME, Node, arguments_of, as_sql, nodes_in, parse

log = logging.getLogger("ekijo")

_BY_ORDER = ("COMPARE_LESSTHAN", "COMPARE_GREATERTHAN")  # each also with OREQUALTO
_MAY_COMPARE = re.compile(r"[<>]|between|greatest|least", re.IGNORECASE)
_BARE_STRING = re.compile(r"(?:(?<!<)>=?|<=?|between)\s*'([^']*)'(?!\s*::)", re.IGNORECASE)
_ORDERED_COLUMNS = "SELECT lower(column_name), data_type FROM duckdb_columns() WHERE starts_with(data_type, 'ENUM(')"


def comparing_by_rank(connection: DuckDBPyConnection, query: str) -> str:
    """Gives each such string the type of what it is compared with, which changes nothing for text. Lines stay."""
    if "'" not in query or not _MAY_COMPARE.search(query):
        return query
    columns = connection.execute(_ORDERED_COLUMNS).fetchall()
    names = {name for name, _ in columns}
    labels = {label for _, sql_type in columns for label in enum_labels(sql_type)}
    tree = parse(connection, query)
    if tree["error"]:
        if tree["error_type"] != "parser" and labels & set(_BARE_STRING.findall(query)):
            log.warning(say("query.compared_as_text"))
        return query
    text = query.encode()
    strings = {found.start(): found[0] for found in LEXEME.finditer(text) if found["string"]}
    typed = {}
    for operands in _compared(tree):
        other = next((operand for operand in operands if operand["class"] != "CONSTANT"), None)
        named = {name.lower() for node in nodes_in(other) for name in node.get("column_names", ())}
        for start in (operand["query_location"] for operand in operands if other and operand["class"] == "CONSTANT"):
            if other and start in strings and (named & names or strings[start][1:-1].decode() in labels):
                typed[start] = b" cast_to_type(%s, %s)" % (strings[start], as_sql(connection, other).encode())
    for start in sorted(typed, reverse=True):
        text = text[:start] + typed[start] + text[start + len(strings[start]) :]
    return text.decode()


def _compared(tree: Node) -> Iterator[list[Node]]:
    for node in nodes_in(tree):
        if node.get("class") == "COMPARISON" and node["type"].startswith(_BY_ORDER):
            yield [node["left"], node["right"]]
        elif node.get("class") == "BETWEEN":
            yield [node["input"], node["lower"], node["upper"]]
        elif node.get("function_name", "").lower() in ("greatest", "least"):
            yield arguments_of(node)
