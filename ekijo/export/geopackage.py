"""A GeoPackage: every table that has a place as a layer, contour lines, the small tables, and QGIS styles."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyogrio
import shapely
from duckdb import DuckDBPyConnection

from ekijo.export.styles.classes import STYLED, style_words
from ekijo.export.styles.table import STYLE_TABLE, style_table, styles_of
from transforms.geo.coordinates import GEOGRAPHIC_CRS
from transforms.messages.message import Message, say
from transforms.surfaces.contours import LEVELS, contour_lines

_PLACED = {
    **{
        table: f"SELECT o.*, s.geometry FROM {table} o JOIN road_segments s USING (segment_id) "
        "ORDER BY o.scenario, o.segment_id"
        for table in ("segment_overlay", "segment_forecast")
    },
    "liquefaction_borings": "SELECT r.*, b.lon, b.lat FROM liquefaction_borings r JOIN borings b USING (boring_id) "
    "ORDER BY r.scenario, r.boring_id",
}
_ONLY_IF_NAMED = ("mesh_probability", "mesh_columns", "validation_results")
_MULTIPLE = {1: ("MultiLineString", shapely.multilinestrings), 3: ("MultiPolygon", shapely.multipolygons)}


def write_geopackage(
    connection: DuckDBPyConnection, path: Path, tables: list[str], lang: str, named: bool
) -> list[Message]:
    lines, styles, words = [], [], style_words(lang)
    for name, rows in _layers(connection, tables, named):
        rows, kind = _with_geometry(rows)
        shapes = {"geometry_name": "geometry", "geometry_type": kind, "crs": GEOGRAPHIC_CRS} if kind else {}
        # Version 1.2 opens without a warning in the older QGIS that offices keep.
        options = {"dataset_options": {"VERSION": "1.2"}, "layer_options": _own_columns(rows)}
        pyogrio.write_arrow(rows, path, layer=name, driver="GPKG", **options, **shapes)
        lines.append(say("export_rows", name=name, count=len(rows)))
        if kind and name in STYLED:
            styles += styles_of(name, rows, kind, pyogrio.read_info(path, name)["geometry_name"], words)
    if styles and STYLE_TABLE not in tables:  # a study's own model of that name brings its own
        pyogrio.write_arrow(style_table(styles), path, layer=STYLE_TABLE, driver="GPKG", layer_options={"FID": "id"})
    return lines


def _layers(connection: DuckDBPyConnection, tables: list[str], named: bool) -> Iterator[tuple[str, pa.Table]]:
    for table in (table for table in tables if named or table not in _ONLY_IF_NAMED):
        rows = _ranks_as_text(pa.table(connection.sql(_PLACED.get(table, f'FROM "{table}"'))))
        if len(rows) or named:
            yield table, rows
        if table == "ground_grid" and len(rows):
            grid = rows.to_pandas()
            found = (contour_lines(grid, quantity) for quantity in LEVELS)
            parts = [lines.assign(geometry=shapely.to_wkb(lines["geometry"])) for lines in found if len(lines)]
            if parts:
                yield "contours", pa.concat_tables(pa.Table.from_pandas(part, preserve_index=False) for part in parts)


def _own_columns(rows: pa.Table) -> dict[str, str]:
    """The names of the columns that GDAL adds, where a model has taken the usual ones."""
    taken = {name.lower() for name in rows.column_names}
    return {option: f"{name} (gpkg)" for option, name in (("FID", "fid"), ("GEOMETRY_NAME", "geom")) if name in taken}


def _ranks_as_text(rows: pa.Table) -> pa.Table:
    """GDAL would write the codes of an ENUM, and a filter on 'large' would find nothing."""
    fields = (field.with_type(pa.string()) if pa.types.is_dictionary(field.type) else field for field in rows.schema)
    return rows.cast(pa.schema(fields))


def _with_geometry(rows: pa.Table) -> tuple[pa.Table, str | None]:
    """QGIS wants one kind of shape in a layer, so single parts join the multiple ones."""
    if "geometry" not in rows.column_names:
        if not all(pa.field(name, pa.float64()) in rows.schema for name in ("lon", "lat")):
            return rows, None
        points = shapely.points(rows["lon"].to_numpy(), rows["lat"].to_numpy())
        wkb = pa.array(
            shapely.to_wkb(points), pa.binary(), mask=~np.isfinite(shapely.get_x(points) + shapely.get_y(points))
        )
        return rows.append_column("geometry", wkb), "Point"
    shapes = shapely.from_wkb(rows["geometry"].to_numpy())
    types = shapely.get_type_id(shapes)
    if set(types) - {-1} == {shapely.GeometryType.POINT}:
        return rows, "Point"
    for single, (kind, join) in _MULTIPLE.items():
        if set(types) - {-1} <= {single, shapely.GeometryType[kind.upper()]}:
            shapes[types == single] = join(shapes[types == single, None]) if single in types else []
            position = rows.column_names.index("geometry")
            return rows.set_column(position, "geometry", pa.array(shapely.to_wkb(shapes), pa.binary())), kind
    return rows, "Unknown"
