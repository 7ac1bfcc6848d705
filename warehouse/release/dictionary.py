"""`data_dictionary`, from the declarations."""

from collections.abc import Iterable

import pandas as pd

from transforms.base.columns import Column, ColumnType
from warehouse.sql.quoting import enum_type
from warehouse.tables.table import Table

SQL_TYPES: dict[ColumnType, str] = {
    "text": "VARCHAR",
    "float": "DOUBLE",
    "integer": "BIGINT",
    "boolean": "BOOLEAN",
    "date": "DATE",
    "geometry": "BLOB",
}


def data_dictionary(tables: Iterable[Table]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "table_name": table.name,
            "column_name": column.name,
            "type": sql_type(column),
            "unit": column.unit,
            "description": column.description,
            "description_ja": column.description_ja,
            "allowed": allowed_values(column),
            "nullable": column.nullable,
            "is_key": column.name in table.key,
            "position": position,
            "table_description": table.description,
            "table_description_ja": table.description_ja,
        }
        for table in tables
        for position, column in enumerate(table.columns, 1)
    )


def sql_type(column: Column) -> str:
    return enum_type(column.order) if column.order else SQL_TYPES[column.type]


def allowed_values(column: Column) -> str | None:
    if column.values:
        return ", ".join(column.values)
    if column.minimum is not None and column.maximum is not None:
        return f"{column.minimum:g} to {column.maximum:g}"
    if column.minimum is not None:
        return f"at least {column.minimum:g}"
    return None if column.maximum is None else f"at most {column.maximum:g}"
