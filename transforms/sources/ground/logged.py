"""The tables of borings as they are read, before their rows are linked to one another."""

from dataclasses import replace

from transforms.base.columns import Column
from transforms.base.provenance import RECORD_COLUMNS
from transforms.sources import columns as c

FROM_XML = Column("from_xml", "boolean", "Whether the row is from exchange XML.", "XML 由来かどうか", nullable=False)
STATED_WATER_TABLE = replace(c.WATER_TABLE, minimum=-98.9, maximum=98.9)  # 99 m or more in size means "no water"
STATED_N_VALUE = replace(c.N_VALUE, maximum=3000, nullable=True)  # 60 blows for 1 cm is written 1800
SYMBOL = Column("symbol", "text", "Symbol of the soil.", "土質記号")
OUTCOME = Column("outcome", "text", "What the remark says of the test.", "試験の備考", values=("sank", "refusal"))
WATER_LEVEL = Column("level_m", "float", "Depth of water as logged, sentinels included.", "孔内水位", "m")
WATER_KIND = Column("kind", "text", "Kind of reading.", "水位種別", values=("no_water", "confined"))
WATER_DATED = Column("dated", "boolean", "True where the reading has a date.", "測定日の有無")
INCLINATION = Column("inclination_deg", "float", "Angle of the hole from the vertical.", "掘進角度")
LOGGED_EAST = Column("logged_east", "float", "Longitude or easting as written.", "記載どおりの経度または東距")
LOGGED_NORTH = Column("logged_north", "float", "Latitude or northing as written.", "記載どおりの緯度または北距")
FOLDER = Column("folder", "text", "Folder of the sample's site in its delivery, such as BRG0001.", "フォルダ名")
GRAVEL = Column("gravel_pct", "float", "Gravel content.", "礫分", "%", 0, 100)
SAND = Column("sand_pct", "float", "Sand content.", "砂分", "%", 0, 100)
SILT = Column("silt_pct", "float", "Silt content.", "シルト分", "%", 0, 100)

_NAMED = (c.BORING, c.SURVEY)

# A log's row belongs to the site with the same file_id and source_file; any other row names its boring.
_OWN_COLUMNS: dict[str, tuple[Column, ...]] = {
    "logged_sites": (
        *(*_NAMED, c.DISTRICT, c.LON, c.LAT, LOGGED_EAST, LOGGED_NORTH),
        *(c.ELEVATION, c.TOTAL_DEPTH, STATED_WATER_TABLE, INCLINATION),
    ),
    "logged_layers": (*_NAMED, c.TOP.or_null(), c.BOTTOM, c.SOIL, SYMBOL, c.STRATUM, c.UNIT_WEIGHT, c.VS, c.AGE),
    "logged_tests": (*_NAMED, c.START_DEPTH, STATED_N_VALUE, c.BLOWS, c.PENETRATION, OUTCOME),
    "logged_samples": (
        *(*_NAMED, FOLDER, LOGGED_EAST, LOGGED_NORTH, c.TOP, c.BOTTOM),
        *(c.FINES, c.CLAY, c.D50, c.D10, c.PLASTICITY, c.WET_DENSITY),
    ),
    "logged_water_levels": (WATER_LEVEL, WATER_KIND, WATER_DATED),
    "logged_formations": (c.TOP.or_null(), c.BOTTOM.or_null(), c.STRATUM),
    "logged_ages": (c.TOP.or_null(), c.BOTTOM.or_null(), c.AGE),
    "logged_velocities": (c.TOP.or_null(), c.BOTTOM.or_null(), c.VS),
}

LOGGED_TABLES = {name: (*own, FROM_XML, *RECORD_COLUMNS) for name, own in _OWN_COLUMNS.items()}
