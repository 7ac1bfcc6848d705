"""Grading and plasticity at a depth: measured, else from a regression on N, else the class's default."""

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from transforms.frames import Booleans, Floats, Integers
from transforms.ground.layers import by_name, class_default
from transforms.ground.logs import layer_at, micrometres, sample_middles
from transforms.settings.ground import GroundSettings, setting_key

MEASURED = ("fines_pct", "clay_pct", "d50_mm", "d10_mm", "plasticity_index")


def measured_at(layers: pd.DataFrame, samples: pd.DataFrame, layer: Integers, depth_m: Floats) -> dict[str, Floats]:
    """Each property from the layer's nearest sample that has it (the shallower of two), else NaN."""
    middle = sample_middles(samples)
    sample_layer = layer_at(layers, samples["log"].to_numpy(), middle)
    measured = {}
    for name in MEASURED:
        values = samples[name].to_numpy()
        usable = (sample_layer >= 0) & ~np.isnan(values)
        measured[name] = _nearest(sample_layer[usable], middle[usable], values[usable], layer, depth_m)
    return measured


def grading_at(points: pd.DataFrame, settings: GroundSettings) -> dict[str, Floats | ExtensionArray]:
    """Fines content and D50 with their sources, for points that hold the measured values, N and effective stress."""
    fines, d50 = points["fines_pct"].to_numpy(), points["d50_mm"].to_numpy()
    n1, regressed = _regression(points, settings)
    default_fines, default_d50 = (class_default(points["soil_class"], name) for name in ("fines_pct", "d50_mm"))
    fines_sources = {"measured": fines, "regression": regressed, "default": default_fines}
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


def _nearest(sample_layer: Integers, middle_m: Floats, values: Floats, layer: Integers, depth_m: Floats) -> Floats:
    nearest = np.full(len(layer), np.nan)
    sampled = np.flatnonzero(np.isin(layer, sample_layer))
    if len(sampled):
        # Samples that share a depth are averaged, so that the order of the rows decides nothing.
        samples = pd.DataFrame({"at": micrometres(middle_m), "layer": sample_layer, "value": values})
        samples = samples.groupby(["at", "layer"], as_index=False).mean()
        points = pd.DataFrame({"at": micrometres(depth_m[sampled]), "layer": layer[sampled], "point": sampled})
        matched = pd.merge_asof(points.sort_values("at"), samples, on="at", by="layer", direction="nearest")
        nearest[matched["point"].to_numpy()] = matched["value"].to_numpy()
    return nearest
