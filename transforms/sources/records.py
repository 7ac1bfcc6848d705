"""The record tables that the computing stages take, by name, once files are read, linked and validated."""

from transforms.base.columns import Column
from transforms.base.provenance import RECORD_COLUMNS
from transforms.sources import columns as c
from transforms.sources.designs import DESIGN_SETTINGS
from transforms.sources.ground.landforms import LANDFORM
from transforms.sources.ground.motions import MOTION_COLUMNS, PLACE_COLUMNS
from transforms.sources.ground.overrides import JUDGED, REASON, RESISTANCE_RATIO
from transforms.sources.mesh_fields import MESH_CODE

_CHAINAGE = (c.FROM, c.TO, c.BY_POST)

_OWN_COLUMNS: dict[str, tuple[Column, ...]] = {
    # water_table_m is the measured level, or NULL; total_depth_m is NULL only for a log with no depth at all.
    "sites": (c.BORING_ID, c.BORING, c.SURVEY, c.DISTRICT, c.LON, c.LAT, c.ELEVATION, c.TOTAL_DEPTH, c.WATER_TABLE),
    # Layers and tests come sorted by boring_id and depth; a boring's layers run on from 0 with no gap.
    "layers": (c.BORING_ID, c.TOP, c.BOTTOM, c.SOIL, c.STRATUM, c.UNIT_WEIGHT, c.VS, c.AGE),
    "tests": (c.BORING_ID, c.START_DEPTH, c.TEST_DEPTH, c.BLOWS, c.PENETRATION, c.N_VALUE),
    "samples": (c.BORING_ID, c.TOP, c.BOTTOM, c.FINES, c.CLAY, c.D50, c.D10, c.PLASTICITY, c.WET_DENSITY),
    "override_records": (c.BORING, c.SURVEY, c.TOP, c.BOTTOM, JUDGED, c.FINES, RESISTANCE_RATIO, REASON),
    # A line with no name has a NULL route here, and is named when it is cut.
    "road_lines": (c.ROUTE.or_null(), c.DISTRICT, c.SURVEYED, c.GEOMETRY),
    "post_records": (c.ROUTE, c.POST, c.LON, c.LAT),
    # pavement_cm is the sum of the courses where the file gives only those. NULL chainage is the route's own end.
    "pavement_records": (
        *(c.ROUTE.or_null(), *_CHAINAGE, c.PAVEMENT, c.SURFACE, c.BINDER, c.BASE, c.SUBBASE),
        *(c.BASE_MATERIAL, c.CROSS_SECTION, c.SUBGRADE_IMPROVED, c.DESIGN_CBR, c.GEOMETRY),
    ),
    # Damage has a shape, with lon and lat a point on it, or else a route and from_m.
    "damage_records": (
        *(c.DAMAGE_KIND, c.ALL_KINDS, c.DISPLACEMENT, c.QUALIFIER, c.SEVERITY, c.ROUTE.or_null(), *_CHAINAGE),
        *(c.ACTION, c.SOURCE_NOTE, c.EVENT, c.DAMAGE_DATE, c.LON.or_null(), c.LAT.or_null(), c.GEOMETRY),
    ),
    # A restriction has a shape, or a route with chainage.
    "restriction_records": (
        *(c.RESTRICTION_KIND, c.ROUTE.or_null(), *_CHAINAGE),
        *(c.EVENT, c.START_DATE, c.END_DATE, c.GEOMETRY),
    ),
    "survey_polygons": (c.EVENT, c.GEOMETRY),
    "pipe_lines": (c.PIPE_DEPTH, c.DIAMETER, c.GEOMETRY),
    "landfill_polygons": (c.LANDFILL_YEAR, c.GEOMETRY),
    "surrounding_features": (c.SURROUNDING_KIND, c.GEOMETRY),
    "district_polygons": (c.DISTRICT.not_null(), c.GEOMETRY),
    "motion_records": MOTION_COLUMNS,
    "mesh_pga_records": PLACE_COLUMNS,
    "design_records": (DESIGN_SETTINGS,),
    "landform_records": (MESH_CODE, LANDFORM.not_null()),
}

LOG_RECORDS = ("sites", "layers", "tests", "samples")
OTHER_RECORDS = tuple(name for name in _OWN_COLUMNS if name not in LOG_RECORDS)

# Those that are published a row for a record, and so can carry the further columns that a study keeps.
WITH_ATTRIBUTES = (
    *("post_records", "pavement_records", "damage_records", "restriction_records", "survey_polygons"),
    *("pipe_lines", "landfill_polygons", "surrounding_features", "district_polygons"),
)

RECORD_TABLES: dict[str, tuple[Column, ...]] = {
    name: (*own, *[c.ATTRIBUTES] * (name in WITH_ATTRIBUTES), *RECORD_COLUMNS) for name, own in _OWN_COLUMNS.items()
}
