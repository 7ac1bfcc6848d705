"""Strong-motion records, and shaking by mesh cell, by station or on a grid."""

from dataclasses import replace

from transforms.base.columns import Column
from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.mesh_fields import MESH_CODE, MESH_CODE_FIELD
from transforms.sources.source import Field, Form, Source

MOTION_COLUMNS = (
    Column("station", "text", "Code of the station.", "観測点コード"),
    Column("origin_time", "text", "Origin time of the earthquake, as the record states it.", "地震発生時刻"),
    Column("magnitude", "float", "Magnitude, as the record states it.", "マグニチュード", None, -2, 10),
    Column(
        "component",
        "text",
        "Direction of the component.",
        "成分",
        values=("NS", "EW", "UD", "horizontal"),
        nullable=False,
    ),
    Column(
        "sensor", "text", "Where the sensor is; NULL if not stated.", "地震計の位置", values=("surface", "borehole")
    ),
    Column("peak_gal", "float", "Peak after removing the mean.", "最大加速度", "gal", 0.001, 10_000, nullable=False),
    Column("time_step_s", "float", "Time between samples.", "時間刻み", "s", 0, 1, nullable=False),
    Column("samples", "integer", "Number of samples.", "データ数", None, 1, nullable=False),
    c.LON.or_null().described("Longitude of the station.", "観測点の経度"),
    c.LAT.or_null().described("Latitude of the station.", "観測点の緯度"),
)

PGA = Column("pga_gal", "float", "PGA of the place.", "地表面最大加速度", "gal", 0, 3000)
INTENSITY = Column("intensity", "float", "JMA instrumental intensity of the cell.", "計測震度", None, -3, 8)
SHAKEMAP_EVENT = Column("shakemap_event", "text", "Earthquake and version of the ShakeMap.", "ShakeMap の地震と版")

PLACE_COLUMNS = (MESH_CODE.or_null(), c.LON.or_null(), c.LAT.or_null(), PGA, INTENSITY, SHAKEMAP_EVENT)
"""A cell has a code, with a PGA or an intensity. A station has a position, and a grid's node its event too."""

RECORD = Form("record", "motion_records", "record", tuple(Field(column) for column in MOTION_COLUMNS))

_PLACES = "mesh_pga_records"
_PGA = Field(PGA.not_null(), "最大加速度 地表面最大加速度 地表最大加速度 加速度 PGA")
# Not 震度, which is a class, nor SI, which is also the spectrum intensity.
_INTENSITY = Field(INTENSITY.not_null(), "AVE_SI 計測震度 地表計測震度 JMA_intensity")
# A station that recorded nothing is often listed with 0.
_STATION_PGA = replace(_PGA, column=replace(_PGA.column, minimum=0.001))

MESH = Form("motions", _PLACES, "table", (MESH_CODE_FIELD, _PGA), ("mesh_code", "pga_gal"))
INTENSITIES = Form(
    "intensities",
    _PLACES,
    "table",
    (MESH_CODE_FIELD, _INTENSITY),
    ("mesh_code", "intensity"),
    yields_to=("motions", "stations"),
)
STATIONS = Form(
    "stations",
    _PLACES,
    "table",
    (*f.POSITION, _STATION_PGA),
    (f.NEEDS_POSITION, "pga_gal"),
    "point",
    yields_to=("motions",),
)
SHAKEMAP = Form("shakemap", _PLACES, "record", tuple(map(Field, (c.LON, c.LAT, PGA, SHAKEMAP_EVENT))))

MOTIONS = Source("motions", (RECORD, MESH, INTENSITIES, STATIONS, SHAKEMAP))
