"""A stored table as the CSV that COPY takes."""

from collections.abc import Iterator

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq
import shapely

from warehouse.outward.postgis.layout import Layout
from warehouse.store.blobs import object_path, read_blob
from warehouse.store.study import Study

_BATCH_ROWS = 4096  # the server takes in one batch while the next is written
_KINDS = ("POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON", "GEOMETRYCOLLECTION")
_KIND_BY_HEAD = {b"\x01" + code.to_bytes(4, "little"): kind for code, kind in enumerate(_KINDS, 1)}
_JOINS = {"POINT": shapely.multipoints, "LINESTRING": shapely.multilinestrings, "POLYGON": shapely.multipolygons}


def stored_rows(study: Study, sha256: str) -> pa.Table:
    file = pq.ParquetFile(pa.BufferReader(read_blob(object_path(study, sha256))))
    return file.read().replace_schema_metadata()


def of_one_kind(rows: pa.Table, column: str) -> tuple[pa.Table, str | None]:
    """QGIS wants one kind of shape in a layer, so single parts join multiple ones. A mix is of the kind GEOMETRY."""
    heads = pc.unique(pc.binary_slice(rows[column], 0, 5)).drop_null().to_pylist()
    if not heads or (len(heads) == 1 and heads[0] in _KIND_BY_HEAD):
        return rows, _KIND_BY_HEAD[heads[0]] if heads else None
    shapes = shapely.force_2d(shapely.from_wkb(rows[column].to_numpy()))
    types = shapely.get_type_id(shapes)
    kinds = {shapely.GeometryType(code).name for code in np.unique(types[types >= 0])}
    for single, join in _JOINS.items():
        if kinds == {single, f"MULTI{single}"}:
            is_single = types == shapely.GeometryType[single]
            shapes[is_single] = join(shapes[is_single, None])
            kinds.remove(single)
    wkb = pa.array(shapely.to_wkb(shapes), pa.binary())
    return rows.set_column(rows.column_names.index(column), column, wkb), kinds.pop() if len(kinds) == 1 else "GEOMETRY"


def as_csv(engine: duckdb.DuckDBPyConnection, rows: pa.Table, layout: Layout) -> Iterator[memoryview]:
    """Text is always quoted, and NULL never."""
    engine.register("stored", rows)
    values = ", ".join(f"{one.value} AS c{at}" for at, one in enumerate(layout.fields))
    for batch in pa.RecordBatchReader.from_stream(engine.sql(f"SELECT {values} FROM stored")):
        for first in range(0, len(batch), _BATCH_ROWS):
            sink = pa.BufferOutputStream()
            pa.csv.write_csv(batch.slice(first, _BATCH_ROWS), sink, pa.csv.WriteOptions(include_header=False))
            yield memoryview(sink.getvalue()).cast("B")
