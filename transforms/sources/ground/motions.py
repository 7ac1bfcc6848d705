"""Strong-motion records, and tables of PGA by mesh."""

from transforms.base.columns import Column
from transforms.sources import columns as c
from transforms.sources.mesh_fields import MESH_CODE_FIELD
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

MESH_PGA = Column("pga_gal", "float", "PGA of the cell.", "メッシュの地表面最大加速度", "gal", 0, 3000, nullable=False)

RECORD = Form("record", "motion_records", "record", tuple(Field(column) for column in MOTION_COLUMNS))

_PGA = Field(MESH_PGA, "最大加速度 地表面最大加速度 地表最大加速度 加速度 PGA")
MESH = Form("motions", "mesh_pga_records", "table", (MESH_CODE_FIELD, _PGA), ("mesh_code", "pga_gal"))

MOTIONS = Source("motions", (RECORD, MESH))
