"""Boring logs: exchange XML, or tables of sites, layers and tests."""

from dataclasses import replace

from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.ground import logged
from transforms.sources.ground.soil_tests import XML_SAMPLES
from transforms.sources.source import Field, Form, Source

_ELEVATION = Field(c.ELEVATION, "孔口標高 標高 地盤高 地盤標高 孔口高")
_TOTAL_DEPTH = Field(c.TOTAL_DEPTH, "総掘進長 掘進長 総削孔長 削孔長")
_WATER_TABLE = Field(logged.STATED_WATER_TABLE, "地下水位 孔内水位 水位 water_level groundwater_level")
_SOIL = Field(c.SOIL, "土質 土質名 土質区分 現場土質名 soil_name")
_STRATUM = Field(c.STRATUM, "地層 地層名 地層区分 地層記号")
_AGE = Field(c.AGE, "地質時代 地質時代名 地質年代 geological_age")
_UNIT_WEIGHT = Field(c.UNIT_WEIGHT, "単位体積重量 湿潤単位体積重量")
_VS = Field(c.VS, "S波速度 せん断波速度 vs")
_START_DEPTH = Field(c.START_DEPTH, "開始深度 試験開始深度 貫入開始深度")
_N_VALUE = Field(
    logged.STATED_N_VALUE,
    "N値 N spt_n",
    words={"0": "自沈 ハンマー自沈 モンケン自沈", "300": "貫入不能 反発"},
    strict=True,
)
_BLOWS = Field(c.BLOWS, "打撃回数 合計打撃回数 10cmごとの打撃回数 10cm毎の打撃回数", strict=True)
_PENETRATION = Field(c.PENETRATION, "貫入量 合計貫入量 10cmごとの貫入量 10cm毎の貫入量", strict=True)
_OUTCOME = Field(
    logged.OUTCOME, "備考 remark remarks", patterns={"sank": "自沈|sank", "refusal": "貫入不能|反発|refusal"}
)
_INTERVAL = (Field(c.TOP.or_null(), strict=True), Field(c.BOTTOM.or_null(), strict=True))
# The cell is the two-digit kind code, a bar, and the remark.
_WATER_KIND = Field(logged.WATER_KIND, patterns={"no_water": r"^\d1\||水位?(無|なし)", "confined": r"^\d3\||被圧"})
_WATER_DATED = Field(logged.WATER_DATED, patterns={"true": "[1-9]"})

SITES = Form(
    "sites",
    "logged_sites",
    "table",
    (f.BORING, *f.POSITION, f.SURVEY, _ELEVATION, _WATER_TABLE, f.DISTRICT, _TOTAL_DEPTH),
    needs=("boring", f.NEEDS_POSITION),
    geometry="point",
)
LAYERS = Form(
    "layers",
    "logged_layers",
    "table",
    (
        f.BORING,
        f.BOTTOM,
        _SOIL,
        f.SURVEY,
        _STRATUM,
        _UNIT_WEIGHT,
        Field(c.TOP.or_null(), f.TOP.aliases, strict=True),
        _VS,
        _AGE,
    ),
    needs=("boring", "bottom_m", "soil"),
    seldom=("age",),
    ordered=(("top_m", "bottom_m"),),
)
TESTS = Form(
    "tests",
    "logged_tests",
    "table",
    (f.BORING, _START_DEPTH, _N_VALUE, _BLOWS, _PENETRATION, f.SURVEY, _OUTCOME),
    needs=("boring", "start_depth_m", "n_value | blows penetration_cm"),
)
# Beside layers and tests, a plain 標高 is their own and not the collar's.
COLLAR = Form(
    "collar",
    "logged_sites",
    "table",
    (Field(replace(c.ELEVATION, name="collar_elevation_m"), "孔口標高 孔口高 地盤高 地盤標高"),),
)

XML_SITE = Form(
    "site",
    "logged_sites",
    "xml",
    (
        Field(c.BORING),
        f.SURVEY,
        f.LON,
        f.LAT,
        f.DATUM,
        _ELEVATION,
        _TOTAL_DEPTH,
        Field(logged.INCLINATION),
    ),
    geometry="point",
)
XML_LAYERS = Form("layer", "logged_layers", "xml", (f.BOTTOM, _SOIL, Field(logged.SYMBOL)))
XML_TESTS = Form("test", "logged_tests", "xml", (_START_DEPTH, _BLOWS, _PENETRATION, _OUTCOME))
XML_WATER = Form(
    "water level", "logged_water_levels", "xml", (Field(logged.WATER_LEVEL, strict=True), _WATER_KIND, _WATER_DATED)
)
XML_FORMATIONS = Form(
    "formation",
    "logged_formations",
    "xml",
    (*_INTERVAL, _STRATUM),
    ordered=(("top_m", "bottom_m"),),
)
XML_AGES = Form("age", "logged_ages", "xml", (*_INTERVAL, _AGE), ordered=(("top_m", "bottom_m"),))
XML_VELOCITIES = Form(
    "S-wave interval",
    "logged_velocities",
    "xml",
    (*_INTERVAL, _VS),
    ordered=(("top_m", "bottom_m"),),
)

_XML_FORMS = (XML_SITE, XML_LAYERS, XML_TESTS, XML_WATER, XML_FORMATIONS, XML_AGES, XML_VELOCITIES, XML_SAMPLES)
BORINGS = Source("borings", (SITES, LAYERS, TESTS, *_XML_FORMS))
