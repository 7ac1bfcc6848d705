"""A query as the parser of DuckDB sees it. Every position is in bytes of UTF-8."""

import json
import re
from collections.abc import Iterator
from typing import Any

from duckdb import DuckDBPyConnection

Node = dict[str, Any]

# The parser says where a string starts but not where it ends, and drops comments.
LEXEME = re.compile(
    rb"""(?P<comment>--[^\n]*|/\*.*?\*/)
    |(?P<string>[eE]'(?:[^'\\]|\\.|'')*'|'(?:[^']|'')*'|\$(?P<tag>\w*)\$.*?\$(?P=tag)\$)
    |"(?:[^"]|"")*"|\w+|\S""",
    re.DOTALL | re.VERBOSE,
)
_NOWHERE = 2**64 - 1


def parse(connection: DuckDBPyConnection, query: str) -> Node:
    """Has `statements`, or `error_message` for a wrong query and for anything but SELECT."""
    return json.loads(connection.execute("SELECT json_serialize_sql(?::VARCHAR)", [query]).fetchall()[0][0])


def as_sql(connection: DuckDBPyConnection, expression: Node) -> str:
    tree = parse(connection, "SELECT 1")
    tree["statements"][0]["node"]["select_list"] = [expression | {"alias": ""}]
    [(query,)] = connection.execute("SELECT json_deserialize_sql(?::JSON)", [json.dumps(tree)]).fetchall()
    return query.removeprefix("SELECT ")


def nodes_in(tree: Any) -> Iterator[Node]:
    """At any depth, itself included."""
    waiting = [tree]
    while waiting:
        if isinstance(part := waiting.pop(), dict):
            yield part
            waiting += reversed(part.values())
        elif isinstance(part, list):
            waiting += reversed(part)


def positions_in(tree: Any) -> list[int]:
    return sorted({node.get("query_location", _NOWHERE) for node in nodes_in(tree)} - {_NOWHERE})


def arguments_of(function: Node) -> list[Node]:
    """DuckDB 1.x calls them children."""
    return function.get("children") or [argument["expression"] for argument in function.get("arguments", ())]


def line_at(query: str, position: int) -> int:
    return query.encode()[:position].count(b"\n") + 1
