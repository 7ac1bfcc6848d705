"""Which soil is judged, and why the rest is not."""

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from transforms.base.frames import Booleans
from transforms.ground.layers import by_name
from transforms.ground.properties import first_label
from transforms.liquefaction.methods.method import Method
from transforms.settings.default_soils import CLAYS, SILTS, SOIL_CLASSES
from transforms.settings.ground import GroundSettings, setting_key

LEAST_EFFECTIVE_STRESS_KPA = 0.001
SOFT_FILL_N = 2
"""Clayey fill below water is no crust up to this N."""
UNJUDGEABLE = ("unclassed_soil", "no_effective_stress", "no_shaking")
"""Reasons that say nothing of safety: such soil counts as untested."""
_NOT_JUDGED_CLASSES = tuple(name for name, defaults in SOIL_CLASSES.items() if not defaults.judged)


def skip_reasons(slices: pd.DataFrame, method: Method, settings: GroundSettings) -> ExtensionArray:
    """NULL for soil to judge. Grading and plasticity must be measured or overridden values alone."""
    fines, clay, plasticity = (slices[name].to_numpy() for name in ("fines_pct", "clay_pct", "plasticity_index"))
    d50_mm, d10_mm, water_m = (slices[name].to_numpy() for name in ("d50_mm", "d10_mm", "water_table_m"))
    soil_class = slices["soil_class"]

    admitted = method.admits(fines, clay, plasticity)
    # Silt and clay are over half fines by definition, so for them a plasticity test settles it with no sieve.
    too_fine = ~np.isnan(fines) | _is_one_of(soil_class, (*SILTS, *CLAYS))
    skipped = {setting_key(stratum) for stratum in settings.skip_strata}
    rules = {
        "deep_water_table": water_m > method.deepest_water_table_m,
        "skipped_stratum": by_name(slices["stratum"], lambda stratum: setting_key(stratum) in skipped, False),
        "too_coarse": (d50_mm > method.greatest_d50_mm) | (d10_mm > method.greatest_d10_mm),
        "too_clayey": clay > method.greatest_clay_pct,
        "plastic": ~admitted & too_fine & ~np.isnan(plasticity),
        "class_not_judged": ~admitted & _is_one_of(soil_class, _NOT_JUDGED_CLASSES),
        "silt_not_judged": ~admitted & _is_one_of(soil_class, () if settings.judge_silt else SILTS),
    }
    if "is_skipped_age" in slices:
        rules["skipped_age"] = slices["is_skipped_age"].to_numpy()
    if "override_judged" in slices:
        judged = slices["override_judged"].to_numpy()
        rules = {reason: holds & (judged != 1) for reason, holds in rules.items()} | {"overridden": judged == 0}
        admitted = admitted | (judged == 1)
    return first_label(
        {
            "no_layer": slices["layer"].to_numpy() < 0,
            "above_water_table": slices["top_m"].isna().to_numpy(),
            **rules,
            "unclassed_soil": soil_class.isna().to_numpy() & ~(admitted & ~np.isnan(fines)),
            "no_effective_stress": slices["effective_stress_kpa"].to_numpy() < LEAST_EFFECTIVE_STRESS_KPA,
        }
    )


def is_screened_out(reasons: pd.Series) -> Booleans:
    """Whether the soil is known not to need judging."""
    return (reasons.notna() & ~reasons.isin(UNJUDGEABLE)).to_numpy()


def is_clayey_fill(slices: pd.DataFrame) -> Booleans:
    """Below water. Silt is clayey where it is left out as cohesive."""
    cohesive = slices["skip_reason"].isin(["too_clayey", "plastic", "silt_not_judged"]).to_numpy()
    clayey = _is_one_of(slices["soil_class"], CLAYS) | cohesive
    return clayey & (slices["is_fill"] & slices["top_m"].notna()).to_numpy()


def _is_one_of(soil_class: pd.Series, classes: tuple[str, ...]) -> Booleans:
    return by_name(soil_class, classes.__contains__, False)
