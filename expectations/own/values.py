"""The columns and values that a suite names, held to the table's declaration."""

from contextlib import suppress
from datetime import date
from typing import Any

from expectations.own.syntax import Slip, as_json
from transforms.base.columns import Column
from transforms.base.hints import nearest_hint
from transforms.messages.message import say
from warehouse.tables.table import Table

_JSON_TYPES = {"text": (str,), "geometry": (str,), "float": (int, float), "integer": (int, float), "boolean": (bool,)}


def column_named(name: Any, table: Table) -> Column:
    columns = {column.name: column for column in table.columns}
    if not isinstance(name, str) or name not in columns:
        raise Slip(say("suite.unknown_column", name=name, table=table.name, hint=nearest_hint(str(name), columns)))
    return columns[name]


def value_for(column: Column, value: Any) -> Any:
    """A value of another type would never be equal to any, and so could pass unseen. JSON has dates as text."""
    if column.type == "date" and isinstance(value, str):
        with suppress(ValueError):
            return date.fromisoformat(value.removesuffix("T00:00:00"))
    if type(value) in _JSON_TYPES.get(column.type, ()):
        return value
    example = {"date": "2024-01-31", "boolean": True, "float": 1.5, "integer": 1}.get(column.type, "abc")
    raise Slip(say("suite.wrong_type", value=as_json(value), column=column.name, example=as_json(example)))


def possible_value_for(column: Column, value: Any) -> Any:
    """For where a misspelt code would pass unseen."""
    value = value_for(column, value)
    if column.values and value not in column.values:
        raise Slip(say("suite.unknown_code", value=value, column=column.name, hint=nearest_hint(value, column.values)))
    return value
