"""Which rows a `row_condition` selects.

Great Expectations gives every condition to `DataFrame.query`, which can call any function and cannot compare dates.
So each of its forms is put into one text here, which is parsed and never executed.
"""

import ast
import keyword
import operator
import re
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from expectations.own.syntax import Slip, as_json
from expectations.own.values import column_named, possible_value_for, value_for
from transforms.base.columns import Column
from transforms.base.frames import Booleans
from transforms.messages.message import say
from warehouse.tables.table import Table

Selection = Callable[[pd.DataFrame], Booleans]

_OPERATORS = {"IN": "in", "NOT_IN": "not in"} | {sign: sign for sign in ("==", "!=", "<", "<=", ">", ">=")}
_COMPARISONS = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_IS_NULL = {"isnull": True, "isna": True, "notnull": False, "notna": False}
# In a query of pandas these bind as loosely as the words do.
_WORDS = {"&": " and ", "|": " or "}
_TOKEN = re.compile(r"""("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|`([^`]*)`|([&|])""")


def condition_text(condition: Any) -> str:
    match condition:
        case str(text) | {"type": "pass_through", "pass_through_filter": str(text)}:
            return text
        case {"type": "and" | "or" as word, "conditions": [_, *_] as parts}:
            return f" {word} ".join(f"({condition_text(part)})" for part in parts)
        case {"type": "nullity", "column": {"name": str(name)}, "is_null": bool(is_null)}:
            return f"{_named(name)}.{'isnull' if is_null else 'notnull'}()"
        case {"type": kind, "column": {"name": str(name)}, "operator": str(sign)} if sign in _OPERATORS:
            match kind, condition:
                case "comparison", {"parameter": value}:
                    return f"{_named(name)} {_OPERATORS[sign]} {value!r}"
                case "column_comparison", {"other_column": {"name": str(other)}}:
                    return f"{_named(name)} {_OPERATORS[sign]} {_named(other)}"
    raise Slip(say("suite.wrong_condition", text=as_json(condition)))


def parse_condition(text: str, table: Table) -> Selection:
    python = _TOKEN.sub(lambda found: found[1] or _WORDS.get(found[3]) or f"col({found[2]!r})", text)
    try:
        tree = ast.parse(f"({python}\n)", mode="eval").body
    except (SyntaxError, ValueError, MemoryError):
        raise Slip(say("suite.wrong_condition", text=text)) from None
    return _selection(tree, table)


def _named(name: str) -> str:
    return name if name.isidentifier() and not keyword.iskeyword(name) else f"col({name!r})"


def _selection(node: ast.expr, table: Table) -> Selection:
    match node:
        case ast.BoolOp(word, parts):
            return _joined(np.logical_and if isinstance(word, ast.And) else np.logical_or, parts, table)
        case ast.UnaryOp(ast.Not() | ast.Invert(), part):
            inner = _selection(part, table)
            return lambda frame: ~inner(frame)
        case ast.Compare(left, [sign], [right]):
            return _comparison(node, left, sign, right, table)
        case ast.Compare(left, signs, rights):
            links = zip([left, *rights], signs, rights, strict=False)
            return _joined(np.logical_and, [ast.Compare(a, [sign], [b]) for a, sign, b in links], table)
        case ast.Call(ast.Attribute(subject, "isin"), [values], []):
            return _comparison(node, subject, ast.In(), values, table)
        case ast.Call(ast.Attribute(subject, method), [], []) if method.lower() in _IS_NULL:
            if column := _column(subject, table):
                return lambda frame: frame[column.name].isna().to_numpy() == _IS_NULL[method.lower()]
        case _ if (flag := _column(node, table)) and flag.type == "boolean":
            return lambda frame: _true(frame[flag.name])
    raise Slip(say("suite.wrong_condition", text=ast.unparse(node)))


def _joined(join: np.ufunc, parts: list[ast.expr], table: Table) -> Selection:
    selections = [_selection(part, table) for part in parts]
    return lambda frame: reduce(join, (selection(frame) for selection in selections))


def _comparison(whole: ast.expr, left: ast.expr, sign: ast.cmpop, right: ast.expr, table: Table) -> Selection:
    """As in the library, a NULL differs from every value, and is left out where two columns are compared."""
    first, second = _column(left, table), _column(right, table)
    compare = _COMPARISONS.get(type(sign))
    if (
        first
        and second
        and compare
        and (first.type == second.type or {first.type, second.type} == {"float", "integer"})
    ):
        names = [first.name, second.name]
        return lambda frame: _true(compare(frame[names[0]], frame[names[1]])) & _true(frame[names].notna().all(axis=1))
    if (column := first or second) and not (first and second):
        given = _literal(right if first else left)
        if isinstance(sign, ast.Eq | ast.NotEq) and not isinstance(given, list | tuple):
            return _among(column, [given], isinstance(sign, ast.Eq))
        if isinstance(sign, ast.Eq | ast.NotEq | ast.In | ast.NotIn):
            if first and isinstance(given, list | tuple) and given:
                return _among(column, list(given), isinstance(sign, ast.Eq | ast.In))
        elif compare and column.values:  # "large" < "small"
            raise Slip(say("suite.codes_unordered", column=column.name))
        elif compare:
            value = value_for(column, given)
            return lambda frame: _true(
                compare(frame[column.name], value) if first else compare(value, frame[column.name])
            )
    raise Slip(say("suite.wrong_condition", text=ast.unparse(whole)))


def _among(column: Column, given: list[Any], wanted: bool) -> Selection:
    values = [possible_value_for(column, value) for value in given]
    return lambda frame: _true(frame[column.name].isin(values)) == wanted


def _column(node: ast.expr, table: Table) -> Column | None:
    match node:
        case ast.Name(name) if name not in ("true", "false"):
            return column_named(name, table)
        case ast.Call(ast.Name("col"), [ast.Constant(name)], []):
            return column_named(name, table)
    return None


def _literal(node: ast.expr) -> Any:
    match node:
        case ast.Call(ast.Name("date"), [ast.Constant(text)], []):
            return text
        case ast.Name("true" | "false" as word):
            return word == "true"
    try:
        return ast.literal_eval(node)
    except (ValueError, TypeError):
        raise Slip(say("suite.wrong_condition", text=ast.unparse(node))) from None


def _true(holds: pd.Series) -> Booleans:
    return holds.to_numpy(bool, na_value=False)
