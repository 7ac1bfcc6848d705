"""A model's comments: the leading one is about the table, and one beside or above a column is about that."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from warehouse.models.source import Source
from warehouse.sql.trees import LEXEME, Node, positions_in

_CLAUSES = (b"from", b"where", b"group", b"having", b"qualify", b"order", b"limit", b"union", b"except", b"intersect")


class Comment(NamedTuple):
    position: int
    follows_code: bool
    """On its line."""
    lines: list[str]


def leading_lines(source: Source) -> list[str]:
    start = source.start
    return [line for comment in _comments(source) if comment.position < start for line in comment.lines]


def column_items(query: Node) -> dict[str, Node]:
    """The items of the SELECT that names the columns, by name in lower case. A star has none."""
    items = _naming_select(query).get("select_list", ())
    return {(item["alias"] or item.get("column_names", [""])[-1]).lower(): item for item in items}


def column_comments(source: Source, query: Node) -> dict[str, str]:
    """By name in lower case."""
    select = _naming_select(query)
    names = {id(item): name for name, item in column_items(query).items()}
    items = [
        (names.get(id(item), ""), found) for item in select.get("select_list", ()) if (found := positions_in(item))
    ]
    if not items:
        return {}
    words = [(found.start(), found[0].lower()) for found in LEXEME.finditer(source.text.encode())]
    first = max((start for start, word in words if word == b"select" and start < items[0][1][0]), default=0)
    last = min(
        (start for start, word in words if word in _CLAUSES and start > items[-1][1][-1]), default=words[-1][0] + 1
    )
    lines: dict[str, list[str]] = defaultdict(list)
    for comment in _comments(source):
        begun = [name for name, positions in items if positions[0] < comment.position]
        unended = [name for name, positions in items if positions[-1] > comment.position]
        if first < comment.position < last and (owners := begun[-1:] if comment.follows_code else unended[:1]):
            lines[owners[0]] += comment.lines
    return {name: " ".join(found) for name, found in lines.items() if found}


def _naming_select(query: Node) -> Node:
    while query["type"] == "SET_OPERATION_NODE":
        query = query.get("left") or query["children"][0]
    return query


def _comments(source: Source) -> Iterator[Comment]:
    text = source.text.encode()
    for found in LEXEME.finditer(text):
        if comment := (found["comment"] or b"").decode():
            body = comment.lstrip("-") if comment.startswith("--") else comment[2:-2]
            lines = [line for line in (line.strip().lstrip("*").strip() for line in body.splitlines()) if line]
            yield Comment(found.start(), bool(text[: found.start()].rpartition(b"\n")[2].strip()), lines)
