"""What a model may say: one SELECT that is a pure function of the tables that it names."""

from collections.abc import Iterator, Set
from functools import cache
from typing import Any

import duckdb

from transforms.messages.message import Message, say
from warehouse.models.sandbox import open_sandbox
from warehouse.models.source import Source
from warehouse.sql.trees import Node, arguments_of, nodes_in, parse, positions_in

_QUERIES = ("SELECT_NODE", "SET_OPERATION_NODE", "RECURSIVE_CTE_NODE", "CTE_NODE")
_TABLE_FUNCTIONS = ("range", "generate_series", "unnest", "json_each", "json_tree")
_CLOCK_WORDS = ("current_date", "current_time", "current_timestamp", "localtime", "localtimestamp")
# DuckDB calls these stable within a query, as it does `year`, or says nothing of them.
_IMPURE_PREFIXES = ("current_", "get_current_", "pg_", "duckdb_")
_IMPURE = ("now", "today", "ago", "transaction_timestamp", "txid_current", "getenv", "getvariable", "version")
_SAMPLING = ("reservoir_quantile", "list_reservoir_quantile")


def parse_model(connection: duckdb.DuckDBPyConnection, source: Source) -> Node:
    tree = parse(connection, source.text)
    if tree["error"] and tree["error_type"] == "parser":
        position = int(tree["position"]) if "position" in tree else None
        raise source.mistake(say("model.refused", detail=tree["error_message"]), position)
    if len(statements := tree.get("statements", ())) != 1:
        raise source.mistake(say("model.not_one_select"), next(iter(positions_in(statements[1:])), None))
    for node in nodes_in(statements[0]):
        if problem := _problem_of(node):
            raise source.mistake(problem, next(iter(positions_in(node)), None))
    return statements[0]["node"]


def tables_read(tree: Any, local: Set[str] = frozenset()) -> Iterator[tuple[str, int]]:
    """Each with its position. A name that a WITH has given is no table, from there on."""
    if isinstance(tree, list):
        for part in tree:
            yield from tables_read(part, local)
    elif isinstance(tree, dict) and tree.get("type") == "BASE_TABLE":
        path = [tree[key].lower() for key in ("catalog_name", "schema_name", "table_name") if tree.get(key)]
        if len(path) > 1 or path[0] not in local:
            yield ".".join(path).removeprefix("main."), tree["query_location"]
    elif isinstance(tree, dict):
        for entry in tree.get("cte_map", {}).get("map", ()):
            yield from tables_read(entry["value"], local)
            local = {*local, entry["key"].lower()}
        for key, part in tree.items():
            recursive = key == "right" and tree.get("type") == "RECURSIVE_CTE_NODE"
            if key != "cte_map":
                yield from tables_read(part, {*local, tree["cte_name"].lower()} if recursive else local)


def _problem_of(node: Node) -> Message | None:
    kind, function = str(node.get("type")), node.get("function_name", "").lower()
    if kind == "SHOW_REF" or (kind.endswith("_NODE") and kind not in _QUERIES):
        return say("model.not_one_select")
    if kind == "TABLE_FUNCTION" and (name := node["function"]["function_name"].lower()) not in _TABLE_FUNCTIONS:
        return say("model.reaches_out", name=name, allowed=_TABLE_FUNCTIONS)
    if kind == "COLUMN_REF" and (word := ".".join(node["column_names"]).lower()) in _CLOCK_WORDS:
        return say("model.impure", name=word)
    if function in (*_IMPURE, *_SAMPLING, *_volatile_functions()) or function.startswith(_IMPURE_PREFIXES):
        return say("model.impure", name=f"{function}()")
    if function == "age" and len(arguments_of(node)) < 2:  # counts from today
        return say("model.impure", name="age()")
    if node.get("sample"):
        return say("model.impure", name="SAMPLE")
    return None


@cache
def _volatile_functions() -> frozenset[str]:
    """`error` stays, so that a model can stop the release."""
    query = "SELECT function_name FROM duckdb_functions() WHERE stability = 'VOLATILE' AND function_name <> 'error'"
    with open_sandbox() as connection:
        return frozenset(name for (name,) in connection.execute(query).fetchall())
