"""The columns of the tables that describe the ground."""

from dataclasses import replace

from transforms.base.columns import Column
from transforms.base.provenance import SOURCE_FILE, SOURCE_PLACE
from transforms.settings.default_soils import SOIL_CLASSES
from transforms.sources import columns as c

JUDGED_DEPTH_M = 20.0

WATER_TABLE_SOURCE = Column(
    "water_table_source",
    "text",
    "measured: from the log. default: the setting default_water_table_m.",
    "地下水位の根拠（measured は実測、default は設定値）",
    values=("measured", "default"),
    nullable=False,
)
SOIL_CLASS = Column(
    "soil_class",
    "text",
    "Class of the soil; NULL where its name could not be classed.",
    "土質分類（分類できない場合は NULL）",
    values=tuple(SOIL_CLASSES),
)
SOIL_CLASS_SOURCE = Column(
    "soil_class_source",
    "text",
    "name: the logged name says it. assumed: the name only suggests it. setting: from soil_names.",
    "土質分類の根拠（name は土質名、assumed は推定、setting は設定）",
    values=("name", "assumed", "setting"),
)
LOGGED_STRATUM = Column(
    "logged_stratum", "text", "Stratum as logged, before any renaming.", "柱状図の地層名（読み替え前）"
)
IS_FILL = Column(
    "is_fill", "boolean", "Whether the soil's name or its stratum says fill.", "盛土・埋土かどうか", nullable=False
)
UNIT_WEIGHT_ABOVE = Column(
    "unit_weight_above_water_kn_m3",
    "float",
    "Unit weight used above the water table.",
    "地下水位以浅の単位体積重量",
    "kN/m3",
    7,
    32,
    nullable=False,
)
UNIT_WEIGHT_BELOW = replace(UNIT_WEIGHT_ABOVE, name="unit_weight_below_water_kn_m3").described(
    "Unit weight used below the water table.", "地下水位以深の単位体積重量"
)
UNIT_WEIGHT_SOURCE = Column(
    "unit_weight_source",
    "text",
    "given: in the layers table. measured: mean wet density of the layer's samples. default: the class's.",
    "単位体積重量の根拠（given は入力値、measured は湿潤密度の平均、default は土質分類の代表値）",
    values=("given", "measured", "default"),
    nullable=False,
)

_ORIGIN = (SOURCE_FILE, SOURCE_PLACE)
BORING_COLUMNS = (
    *(c.BORING_ID, c.BORING, c.SURVEY, c.DISTRICT, c.LON, c.LAT, c.ELEVATION, c.TOTAL_DEPTH),
    *(c.WATER_TABLE.not_null(), WATER_TABLE_SOURCE, *_ORIGIN),
)
LAYER_COLUMNS = (
    *(c.BORING_ID, c.TOP, c.BOTTOM, c.SOIL, SOIL_CLASS, SOIL_CLASS_SOURCE, c.STRATUM, LOGGED_STRATUM, IS_FILL),
    *(c.UNIT_WEIGHT, UNIT_WEIGHT_ABOVE, UNIT_WEIGHT_BELOW, UNIT_WEIGHT_SOURCE, c.VS, *_ORIGIN, c.AGE),
)
SPT_COLUMNS = (c.BORING_ID, c.START_DEPTH, c.TEST_DEPTH, c.BLOWS, c.PENETRATION, c.N_VALUE, *_ORIGIN)
SAMPLE_COLUMNS = (c.BORING_ID, c.TOP, c.BOTTOM, c.FINES, c.CLAY, c.D50, c.D10, c.PLASTICITY, c.WET_DENSITY, *_ORIGIN)
