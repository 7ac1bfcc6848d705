"""Columns that say which scenario shakes a place, and how hard."""

from transforms.base.columns import Column

SCENARIO = Column("scenario", "text", "Name of the scenario.", "シナリオ名", nullable=False)
PGA = Column("pga_gal", "float", "Peak acceleration at the surface.", "地表面最大加速度", "gal", 0)

SHAKING_SOURCE_COLUMNS = (
    Column("pga_source", "text", "File that gave the PGA; NULL where it is a setting.", "最大加速度の出典ファイル"),
    Column("pga_station_km", "float", "Distance to that record's station.", "観測点までの距離", "km", 0),
)
