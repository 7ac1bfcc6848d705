"""The arguments of one expectation: typed for their columns, and refused where they would check nothing."""

import re
from collections.abc import Iterator
from typing import Any

from expectations.own.syntax import Slip, as_json
from expectations.own.values import column_named, possible_value_for, value_for
from transforms.base.columns import Column
from transforms.messages.message import say
from warehouse.tables.table import Table

_BOUNDS = ("min_value", "max_value")
_BOUNDED_BY_VALUES = ("expect_column_values_to_be_between", "expect_column_min_", "expect_column_max_")
_ARITHMETIC = ("_mean_", "_median_", "_stdev_", "_sum_", "_quantile_", "_z_scores_", "_outliers")
_ON_TEXT = ("_regex", "_lengths_", "_parseable", "_json_schema", "_strftime_")
# The library lets these be absent or empty, and then passes every row.
_NEEDED = (
    "value_set",
    "value_pairs_set",
    "regex",
    "regex_list",
    "type_list",
    "json_schema",
    "column_set",
    "column_list",
    "partition_object",
    "threshold",
)
# A parameter is an expression that the library evaluates, and a reference in a JSON schema may be fetched.
_REACHING_OUT = ("$PARAMETER", "$ref", "$dynamicRef", "$recursiveRef")


def named_columns(arguments: dict[str, Any], table: Table) -> list[Column]:
    names = [arguments[key] for key in ("column", "column_A", "column_B") if key in arguments]
    for key in ("column_list", "column_set"):
        names += _listed(arguments, key)
    return [column_named(name, table) for name in names]


def typed_arguments(kind: str, fields: set[str], arguments: dict[str, Any], table: Table) -> dict[str, Any]:
    """`fields` are the arguments that this kind of expectation takes."""
    for key in _keys_within(arguments):
        if key in _REACHING_OUT:
            raise Slip(say("suite.not_allowed", name=key))
    columns = named_columns(arguments, table)
    _refuse_what_cannot_fail(kind, fields, arguments)
    _refuse_unfit_columns(kind, columns)
    for pattern in [*_listed(arguments, "regex_list"), arguments.get("regex", "")]:
        try:
            re.compile(pattern)
        except (re.error, TypeError) as error:
            raise Slip(say("suite.wrong_argument", name="regex", detail=str(error))) from None
    return arguments | (_typed_values(kind, arguments, columns) if columns else {})


def _typed_values(kind: str, arguments: dict[str, Any], columns: list[Column]) -> dict[str, Any]:
    typed: dict[str, Any] = {}
    if kind.startswith(_BOUNDED_BY_VALUES):
        typed = {key: value_for(columns[0], arguments[key]) for key in _BOUNDS if key in arguments}
        if len(typed) == 2 and typed["min_value"] > typed["max_value"]:
            raise Slip(say("suite.bounds_crossed"))
    if "value_set" in arguments:
        as_value = possible_value_for if "_not_" in kind else value_for
        typed["value_set"] = [as_value(columns[0], value) for value in _listed(arguments, "value_set")]
    if pairs := _listed(arguments, "value_pairs_set"):
        if not all(isinstance(pair, list) and len(pair) == len(columns) for pair in pairs):
            raise Slip(say("suite.not_a_list", name="value_pairs_set", value=as_json(pairs)))
        typed["value_pairs_set"] = [tuple(map(value_for, columns, pair)) for pair in pairs]
    return typed


def _refuse_what_cannot_fail(kind: str, fields: set[str], arguments: dict[str, Any]) -> None:
    for key in _NEEDED:
        if key in fields and arguments.get(key) in (None, "", [], {}):
            raise Slip(say("suite.checks_nothing", names=[key]))
    if kind.endswith("_between") and _BOUNDS[0] in fields and not arguments.keys() & set(_BOUNDS):
        raise Slip(say("suite.checks_nothing", names=list(_BOUNDS)))
    if isinstance(quantiles := arguments.get("quantile_ranges"), dict):
        ranges = _listed(quantiles, "value_ranges")
        if not ranges or [None, None] in ranges:
            raise Slip(say("suite.checks_nothing", names=["value_ranges"]))
    if "mostly" in arguments and not (type(arguments["mostly"]) in (int, float) and 0 < arguments["mostly"] <= 1):
        raise Slip(say("suite.wrong_mostly", value=as_json(arguments["mostly"])))
    if "column_A" in arguments and arguments["column_A"] == arguments.get("column_B"):
        raise Slip(say("suite.same_column", column=arguments["column_A"]))


def _refuse_unfit_columns(kind: str, columns: list[Column]) -> None:
    fitting: tuple[str, ...]
    if kind.startswith(_BOUNDED_BY_VALUES):
        fitting = ("float", "integer", "date")
    elif any(part in kind for part in _ARITHMETIC):
        fitting = ("float", "integer", "boolean")
    elif any(part in kind for part in _ON_TEXT):
        fitting = ("text", "geometry")
    else:
        return
    for column in columns:
        if column.type not in fitting:
            raise Slip(say("suite.unfit_column", column=column.name, type=column.type, fitting=fitting))


def _listed(arguments: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(items := arguments.get(key, []), list):
        raise Slip(say("suite.not_a_list", name=key, value=as_json(items)))
    return items


def _keys_within(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield from value
        value = list(value.values())
    for item in value if isinstance(value, list) else ():
        yield from _keys_within(item)
