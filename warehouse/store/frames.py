"""Frames to and from stored Parquet. A published table is stored in its declared schema and in the order of its key."""

import hashlib
import json
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import shapely
from pandas.api.extensions import ExtensionDtype
from pyproj import CRS

from transforms.base.frames import DTYPES, in_order, typed_frame
from transforms.geo.coordinates import GEOGRAPHIC_CRS
from warehouse.store.blobs import keep_object, object_path, read_blob
from warehouse.store.study import Study
from warehouse.tables.registry import TABLES

SCENARIO = "scenario"
SMALL_BYTES = 32 * 1024
_PANDAS_TYPES = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype(), pa.date32(): DTYPES["date"]}


def save_frame(study: Study, name: str, frame: pd.DataFrame) -> str:
    """Gives the checksum, which is the same whenever the rows are."""
    if (table := TABLES.get(name)) is None:
        return save_arrow(study, _to_arrow(frame))
    rows = _to_arrow(in_order(typed_frame(frame, table.columns), table.key))
    return save_arrow(study, rows, _scenario_starts(rows) if table.key[:1] == (SCENARIO,) else ())


def save_arrow(study: Study, table: pa.Table, breaks: Sequence[int] = ()) -> str:
    """A new row group starts at each of the `breaks`."""
    table = table.combine_chunks()  # how it happens to be chunked would otherwise show in the bytes
    repetitive = [field.name for field in table.schema if field.type not in (pa.float64(), pa.binary())]
    sink = pa.BufferOutputStream()
    with pq.ParquetWriter(
        sink, table.schema, compression="zstd", use_dictionary=repetitive, write_page_index=False
    ) as writer:
        for start, end in pairwise([0, *breaks, table.num_rows]):
            writer.write_table(table.slice(start, end - start))
    return keep_object(study, sink.getvalue().to_pybytes())


def load_arrow(study: Study, sha256: str, columns: Sequence[str] | None = None) -> pa.Table:
    return _decoded(read_blob(object_path(study, sha256)), columns)


def count_rows(study: Study, sha256: str) -> int:
    return pq.read_metadata(object_path(study, sha256)).num_rows


def column_names(study: Study, sha256: str) -> list[str]:
    return pq.read_metadata(object_path(study, sha256)).schema.names


def checksum_of_columns(study: Study, sha256: str, columns: Sequence[str]) -> str:
    """The same for two stored tables only if these columns are. Nothing is decoded."""
    data = read_blob(object_path(study, sha256))
    metadata, found = pq.read_metadata(pa.BufferReader(data)), hashlib.sha256()
    for name in columns:
        number = metadata.schema.names.index(name)
        found.update(str(metadata.schema.column(number)).encode())
        for group in range(metadata.num_row_groups):
            chunk = metadata.row_group(group).column(number)
            start = chunk.dictionary_page_offset or chunk.data_page_offset
            found.update(data[start : start + chunk.total_compressed_size])
    return found.hexdigest()


def load_frame(study: Study, sha256: str, *, shapes: bool = True, columns: Sequence[str] | None = None) -> pd.DataFrame:
    """With `shapes=False` a geometry stays WKB."""
    data = read_blob(object_path(study, sha256))
    if len(data) <= SMALL_BYTES:
        frame = _small_frame(data).copy(deep=False) if columns is None else _small_frame(data)[list(columns)]
    else:
        frame = to_frame(_decoded(data, columns))
    if shapes and "geometry" in frame:
        frame["geometry"] = pd.Series(shapely.from_wkb(frame["geometry"].to_numpy()), dtype=object)
    return frame


def to_frame(table: pa.Table) -> pd.DataFrame:
    return table.to_pandas(types_mapper=_PANDAS_TYPES.get, use_threads=table.num_rows > 1000)


def with_geo_metadata(table: pa.Table) -> pa.Table:
    return table.replace_schema_metadata({"geo": _geoparquet_metadata()}) if "geometry" in table.column_names else table


def _decoded(data: bytes, columns: Sequence[str] | None = None) -> pa.Table:
    file = pq.ParquetFile(pa.BufferReader(data))
    names = file.schema_arrow.names if columns is None else list(columns)
    return file.read(names, use_threads=len(data) > SMALL_BYTES).select(names)  # `read` passes over an unknown name


@lru_cache(128)
def _small_frame(data: bytes) -> pd.DataFrame:
    """Stage after stage loads the same small or empty table, and decoding costs by the column, not by the row."""
    return to_frame(_decoded(data))


def _scenario_starts(rows: pa.Table) -> list[int]:
    """With a row group for each scenario, the parts of a table can be joined in the order of its key."""
    scenarios = rows[SCENARIO]
    differs = pc.not_equal(scenarios[1:], scenarios[:-1]).fill_null(True)
    return (np.flatnonzero(differs.to_numpy()) + 1).tolist()


def _to_arrow(frame: pd.DataFrame) -> pa.Table:
    return with_geo_metadata(pa.table({str(name): _array(str(name), values) for name, values in frame.items()}))


def _array(name: str, values: pd.Series) -> pa.Array:
    if name == "geometry":
        shapes = values.where(values.notna(), None).to_numpy(object)
        is_encoded = isinstance(next((shape for shape in shapes if shape is not None), None), bytes)
        return pa.array(shapes if is_encoded else shapely.to_wkb(shapes), pa.binary())
    array = pa.array(values.array if isinstance(values.dtype, ExtensionDtype) else values.to_numpy(), from_pandas=True)
    return array.cast(pa.string()) if array.type in (pa.large_string(), pa.null()) else array


@cache
def _geoparquet_metadata() -> str:
    column = {"encoding": "WKB", "geometry_types": [], "crs": CRS(GEOGRAPHIC_CRS).to_json_dict()}
    return json.dumps({"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": column}})
