"""How a user with no study.toml gives a setting: by a flag of `ekijo judge`, or by a keyword in Python."""

from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Scenario

_FLAGS = {
    "pga_gal": "--pga",
    "default_water_table_m": "--water",
    "judge_silt": "--silt/--no-silt",
    "water_table_m": "--water-table",
    "water_table_change_m": "--lower-water",
    "skip_ages": "--skip-age",
}
_KEYWORDS = {"depths": "depths=True", "crs": "crs=...", "soil_tests": "soil_tests=..."}


def as_flag(setting: str) -> str:
    return _FLAGS.get(setting, "--" + setting.replace("_", "-"))


def as_keyword(setting: str) -> str:
    if setting in GroundSettings.model_fields:
        return f'ground={{"{setting}": ...}}'
    return f"Scenario({setting}=...)" if setting in Scenario.model_fields else _KEYWORDS.get(setting, setting)
