"""What each table of a release is to be in PostgreSQL. It follows from the release's own `data_dictionary`."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from transforms.base.errors import EkijoError
from transforms.messages.message import Message, say
from warehouse.sql.quoting import enum_labels, quoted_name
from warehouse.store.sealed import digest

SRID = 6668
"""JGD2011 in degrees, as every stored position is."""
LONGEST_NAME_BYTES = 63
ROW_ID = "ekijo_row"

_TYPES = {"DOUBLE": "double precision", "BIGINT": "bigint", "BOOLEAN": "boolean", "DATE": "date"}


@dataclass(frozen=True)
class Field:
    name: str
    type: str
    value: str
    """DuckDB's expression for it, on the stored table."""
    comment: str
    labels: tuple[str, ...] = ()
    """Those of an ordered type, which `type` then names."""


@dataclass
class Layout:
    comment: str
    fields: list[Field]
    primary_key: tuple[str, ...]
    indexes: list[str] = field(default_factory=list)
    shapes: str | None = None
    """The stored column of WKB, if there is one."""


def layouts_of(dictionary: Iterable[dict[str, Any]]) -> dict[str, Layout]:
    tables = defaultdict(list)
    for column in sorted(dictionary, key=lambda column: column["position"]):
        for name in (column["table_name"], column["column_name"]):
            if len(name.encode()) > LONGEST_NAME_BYTES:  # PostgreSQL would cut it, perhaps to another's name
                raise EkijoError(say("not_pushed.long_name", table=column["table_name"], name=name))
        tables[column["table_name"]].append(column)
    keys = [[column["column_name"] for column in columns if column["is_key"]] for columns in tables.values()]
    joined_on = {key[0] for key in keys if len(key) == 1 and key[0].endswith("_id")}
    return {name: _layout(columns, joined_on) for name, columns in tables.items()}


def _layout(columns: list[dict[str, Any]], joined_on: Collection[str]) -> Layout:
    fields = [_field(column) for column in columns]
    types = {one.name: one.type for one in fields}
    key = tuple(column["column_name"] for column in columns if column["is_key"])
    comment = _words(columns[0]["table_description"], columns[0]["table_description_ja"])
    layout = Layout(comment, fields, key)
    indexed = [(name,) for name in types if name in joined_on and (name,) != key[:1]]
    if not key or any(column["nullable"] for column in columns if column["is_key"]):
        # QGIS and GDAL tell rows apart by the primary key, which cannot hold a NULL.
        fields.append(Field(ROW_ID, "bigint", "row_number() OVER ()", _in_both(say("outward.row_id"))))
        layout.primary_key = (ROW_ID,)
        indexed += [key] if key else []
    layout.indexes = [f"({', '.join(map(quoted_name, names))})" for names in indexed]
    if types.get("geometry", "").startswith("geometry"):
        layout.shapes = "geometry"
    elif "geometry" not in types and types.get("lon") == types.get("lat") == "double precision":
        point = f"CASE WHEN isfinite(lon + lat) THEN 'SRID={SRID};POINT(' || lon || ' ' || lat || ')' END"
        fields.append(Field("geometry", f"geometry(Point, {SRID})", point, _in_both(say("outward.point"))))
    layout.indexes += [f"USING gist ({quoted_name(one.name)})" for one in fields if one.type.startswith("geometry")]
    return layout


def _field(column: dict[str, Any]) -> Field:
    name, declared = column["column_name"], column["type"]
    stored = quoted_name(name)
    comment = _words(column["description"], column["unit"] and f"[{column['unit']}]", column["description_ja"])
    if (labels := enum_labels(declared)) and all(len(label.encode()) <= LONGEST_NAME_BYTES for label in labels):
        # Named by its labels, so that like ranks of different tables can be compared.
        return Field(name, f"ordered_{digest(labels)[:8]}", f"{stored}::VARCHAR", comment, labels)
    if declared == "BLOB":
        return Field(name, f"geometry(Geometry, {SRID})", f"hex({stored})", comment)
    if declared in _TYPES:
        return Field(name, _TYPES[declared], stored, comment)
    return Field(name, "text", f"replace({stored}::VARCHAR, chr(0), chr(65533))", comment)  # text cannot hold a NUL


def _words(*parts: str | None) -> str:
    return " ".join(dict.fromkeys(filter(None, parts)))


def _in_both(message: Message) -> str:
    return _words(message.text("en"), message.text("ja"))
