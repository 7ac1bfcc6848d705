"""Laboratory tests of samples from the borings."""

from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.ground import logged
from transforms.sources.source import Field, Form, Source

_FIELDS = (
    f.BORING,
    f.TOP,
    f.BOTTOM,
    f.SURVEY,
    Field(c.FINES, "細粒分含有率 細粒分 Fc fines_content"),
    Field(c.CLAY, "粘土分含有率 粘土分 clay_content"),
    Field(c.D50, "50%粒径 平均粒径"),
    Field(c.D10, "10%粒径 有効径"),
    Field(c.PLASTICITY, "塑性指数 Ip PI", words={"0": "NP N.P. 非塑性 -1"}),
    Field(c.WET_DENSITY, "湿潤密度"),
)
_TABLE = Form(
    "soil_tests", "logged_samples", "table", _FIELDS, ("boring", "top_m", "bottom_m"), ordered=(("top_m", "bottom_m"),)
)

_XML_ONLY = (c.BORING, logged.FOLDER, logged.LOGGED_EAST, logged.LOGGED_NORTH, logged.GRAVEL, logged.SAND, logged.SILT)
XML_SAMPLES = Form(
    "sample",
    "logged_samples",
    "xml",
    (*(field for field in _FIELDS if field is not f.BORING), *map(Field, _XML_ONLY)),
    ordered=(("top_m", "bottom_m"),),
)

SOIL_TESTS = Source("soil_tests", (_TABLE, XML_SAMPLES))
