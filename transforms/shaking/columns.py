"""Columns that say which scenario shakes a place, and how hard."""

import numpy as np

from transforms.base.columns import Column
from transforms.base.frames import Floats
from transforms.sources.columns import BORING_ID

SCENARIO = Column("scenario", "text", "Name of the scenario.", "シナリオ名", nullable=False)
PGA = Column("pga_gal", "float", "Peak acceleration at the surface.", "地表面最大加速度", "gal", 0)

SHAKING_SOURCE_COLUMNS = (
    Column("pga_source", "text", "File or fault that gave the PGA; NULL where it is a setting.", "最大加速度の出典"),
    Column(
        "pga_station_km",
        "float",
        "Distance to the record's station, to a table's nearest station, or to the fault.",
        "観測点または断層までの距離",
        "km",
        0,
    ),
)
SHAKING_COLUMNS = (SCENARIO, BORING_ID, PGA, *SHAKING_SOURCE_COLUMNS)

LEAST_JUDGED_GAL = 0.1  # far below what can be felt; under no shaking at all FL would be infinite


def gal_from_log(log_gal: Floats) -> Floats:
    """To 0.1 gal, as a sheet prints it, and never 0."""
    return np.maximum((10**log_gal).round(1), LEAST_JUDGED_GAL)
