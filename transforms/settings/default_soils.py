"""The soil classes, and the properties that stand in for measurements.

The figures are the road study's table, after the 2002 Specifications for Highway Bridges.
"""

from typing import NamedTuple


class SoilDefaults(NamedTuple):
    name_ja: str
    unit_weight_below_water_kn_m3: float
    unit_weight_above_water_kn_m3: float
    d50_mm: float | None
    fines_pct: float
    judged: bool


SOIL_CLASSES = {
    "topsoil": SoilDefaults("表土", 17.0, 15.0, 0.02, 80, True),
    "silt": SoilDefaults("シルト", 17.5, 15.5, 0.025, 75, True),
    "sandy_silt": SoilDefaults("砂質シルト", 18.0, 16.0, 0.04, 65, True),
    "silty_fine_sand": SoilDefaults("シルト質細砂", 18.0, 16.0, 0.07, 50, True),
    "very_fine_sand": SoilDefaults("微細砂", 18.5, 16.5, 0.1, 40, True),
    "fine_sand": SoilDefaults("細砂", 19.5, 17.5, 0.15, 30, True),
    "medium_sand": SoilDefaults("中砂", 20.0, 18.0, 0.35, 10, True),
    "coarse_sand": SoilDefaults("粗砂", 20.0, 18.0, 0.6, 0, True),
    "sandy_gravel": SoilDefaults("砂れき", 21.0, 19.0, 2.0, 0, True),
    "hand_dug": SoilDefaults("素掘り", 18.0, 16.0, 0.07, 50, False),
    "clay": SoilDefaults("粘土", 16.5, 15.5, 0.002, 100, False),
    "clayey_silt": SoilDefaults("粘土質シルト", 17.5, 15.5, 0.025, 75, False),
    "bedrock": SoilDefaults("基岩盤", 21.0, 19.0, None, 0, False),
}
SILTS = ("silt", "sandy_silt")
CLAYS = ("clay", "clayey_silt")
UNCLASSED_WEIGHS_AS = "hand_dug"
