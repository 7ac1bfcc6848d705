"""Fines content and D50 at a depth: measured, else from a regression on N, else the class's default."""

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from transforms.base.frames import Booleans, Floats
from transforms.ground.layers import by_name, class_default
from transforms.settings.ground import GroundSettings, setting_key


def grading_at(points: pd.DataFrame, settings: GroundSettings) -> dict[str, Floats | ExtensionArray]:
    """Fines content and D50 with their sources, for points that hold the measured values, N and effective stress."""
    fines, d50 = points["fines_pct"].to_numpy(), points["d50_mm"].to_numpy()
    n1, regressed = _regression(points, settings)
    default_fines, default_d50 = (class_default(points["soil_class"], name) for name in ("fines_pct", "d50_mm"))
    fines_sources = {"measured": fines, "regression": regressed, "default": default_fines}
    if "override_fines_pct" in points:
        fines_sources = {"override": points["override_fines_pct"].to_numpy()} | fines_sources
    return {
        "fines_pct": _first_known(fines_sources),
        "property_source": first_label({source: ~np.isnan(values) for source, values in fines_sources.items()}),
        "regression_n1": np.where(np.isnan(fines) & ~np.isnan(regressed), n1, np.nan),
        "d50_mm": np.where(np.isnan(d50), default_d50, d50),
        "d50_source": first_label({"measured": ~np.isnan(d50), "default": ~np.isnan(default_d50)}),
    }


def first_label(conditions: dict[str, Booleans]) -> ExtensionArray:
    """For each row the first label whose condition holds, else NULL."""
    codes = np.select(list(conditions.values()), range(len(conditions)), -1)
    return pd.array(list(conditions), dtype="str").take(codes, allow_fill=True)


def _first_known(sources: dict[str, Floats]) -> Floats:
    return np.select([~np.isnan(values) for values in sources.values()], list(sources.values()), np.nan)


def _regression(points: pd.DataFrame, settings: GroundSettings) -> tuple[Floats, Floats]:
    """N1 and Fc = a / (N1 + b) + c. N1 is AIJ's under every method, so that the soil is the same under all of them."""
    regressions = {setting_key(stratum): terms for stratum, terms in settings.fines_from_n1.items()}
    if not regressions:
        return (np.full(len(points), np.nan),) * 2
    none = (np.nan, np.nan, np.nan)
    a, b, c = by_name(points["stratum"], lambda stratum: regressions.get(setting_key(stratum), none), none).T
    effective_kpa = points["effective_stress_kpa"].to_numpy()
    n1 = points["n_value"].to_numpy() * np.sqrt(98 / np.where(effective_kpa > 0, effective_kpa, np.nan))
    return n1, np.clip(a / (n1 + b) + c, 0, 100)
