"""The rows of `layer_styles`, the table in which QGIS looks for a layer's styles."""

from typing import Any

import pyarrow as pa

from ekijo.export.styles.classes import STYLED, classes_of
from ekijo.export.styles.qml import qml
from ekijo.words import Words

STYLE_TABLE = "layer_styles"
_BY_THEIR_BASIS = ("p_damage", "p_large")


def styles_of(
    layer: str, rows: pa.Table, geometry_type: str, geometry_column: str, words: Words
) -> list[dict[str, Any]]:
    """The default is the first that has anything to show, so that a study with no survey opens on PL."""
    columns = [name for name in STYLED.get(layer, ()) if name in rows.column_names and len(rows)]
    default = max(columns, key=lambda name: rows[name].null_count < len(rows), default=None)
    return [
        {
            **{
                "f_table_catalog": "",
                "f_table_schema": "",
                "f_table_name": layer,
                "f_geometry_column": geometry_column,
            },
            "styleName": name,
            "styleQML": qml(classes_of(name, rows.column_names, words), _headings(rows, name, words), geometry_type),
            "styleSLD": "",
            "useAsDefault": name == default,
            **{"description": words["style"][name], "owner": "", "ui": ""},
            "update_time": None,
        }
        for name in columns
    ]


def style_table(styles: list[dict[str, Any]]) -> pa.Table:
    rows = pa.Table.from_pylist(styles)
    return rows.cast(rows.schema.set(rows.num_columns - 1, pa.field("update_time", pa.timestamp("ms"))))


def _headings(rows: pa.Table, column: str, words: Words) -> dict[str, str]:
    basis = words["style_basis"][rows["basis"][0].as_py()] if column in _BY_THEIR_BASIS else ""
    return {name: f"{name}: {words['style'][column]}{basis}" for name in rows["scenario"].unique().to_pylist()}
