"""What holds for a whole layer: its class, its stratum and its unit weight."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from transforms.base.frames import Floats
from transforms.ground.logs import layer_at, sample_middles
from transforms.ground.soil_names import classify, says_fill
from transforms.settings.default_soils import SOIL_CLASSES, UNCLASSED_WEIGHS_AS
from transforms.settings.ground import GroundSettings, setting_key

GRAVITY_M_S2 = 9.8
_FILL_SYMBOL = re.compile(r"(?:[BF][cms]?|FI|BS)-?\d*")


def describe_layers(layers: pd.DataFrame, samples: pd.DataFrame, settings: GroundSettings) -> pd.DataFrame:
    """Takes layers, with `logged_stratum`, and samples in log order."""
    classed = layers.assign(**_classes(layers["soil"], settings), stratum=_strata(layers["logged_stratum"], settings))
    in_fill = [by_name(classed[name], _is_fill_stratum, False) for name in ("stratum", "logged_stratum")]
    boulders = ((classed["stratum"] == "B") & (classed["soil_class"] == "sandy_gravel")).to_numpy()  # also written B
    is_fill = by_name(classed["soil"], says_fill, False) | (np.logical_or(*in_fill) & ~boulders)
    return classed.assign(is_fill=is_fill, **_unit_weights(classed, samples))


def by_name(names: pd.Series, value_of: Callable[[str], object], unnamed: object) -> np.ndarray:
    """A value for each row, worked out once for each distinct name."""
    if isinstance(names.dtype, pd.CategoricalDtype):
        codes, distinct = names.array.codes, names.dtype.categories
    else:
        codes, distinct = pd.factorize(names)
    return np.array([*(value_of(name) for name in distinct), unnamed])[codes]


def class_default(soil_class: pd.Series, name: str, unclassed: float = np.nan) -> Floats:
    return by_name(soil_class, lambda kind: np.float64(getattr(SOIL_CLASSES[kind], name)), unclassed)


def _classes(soil: pd.Series, settings: GroundSettings) -> dict[str, pd.Series]:
    overrides = {setting_key(name): soil_class for name, soil_class in settings.soil_names.items()}

    def class_and_source(name: str) -> tuple[str | None, str | None]:
        if setting_key(name) in overrides:
            return overrides[setting_key(name)], "setting"
        soil_class, assumed = classify(name)
        return soil_class, soil_class and ("assumed" if assumed else "name")

    codes, names = pd.factorize(soil.fillna(""))
    distinct = pd.DataFrame(map(class_and_source, names), columns=["soil_class", "soil_class_source"], dtype="str")
    return {column: distinct[column].take(codes).set_axis(soil.index) for column in distinct.columns}


def _strata(logged: pd.Series, settings: GroundSettings) -> pd.Series:
    renames = {setting_key(name): stratum for stratum, names in settings.strata.items() for name in names}
    codes, names = pd.factorize(logged)
    distinct = pd.array([renames.get(setting_key(name), name) for name in names], dtype="str")
    return pd.Series(distinct.take(codes, allow_fill=True), logged.index)


def _is_fill_stratum(stratum: str) -> bool:
    return says_fill(stratum) or "埋立" in stratum or _FILL_SYMBOL.fullmatch(stratum) is not None


def _unit_weights(layers: pd.DataFrame, samples: pd.DataFrame) -> dict[str, np.ndarray]:
    layer = layer_at(layers, samples["log"].to_numpy(), sample_middles(samples))
    density = samples["wet_density_g_cm3"].groupby(layer).mean().reindex(layers.index).to_numpy()
    given = layers["unit_weight_kn_m3"].to_numpy()
    known = np.where(np.isnan(given), density * GRAVITY_M_S2, given)
    weighs_as = layers["soil_class"].fillna(UNCLASSED_WEIGHS_AS)
    weights = {
        name: np.where(np.isnan(known), class_default(weighs_as, name), known)
        for name in ("unit_weight_above_water_kn_m3", "unit_weight_below_water_kn_m3")
    }
    source = np.select([~np.isnan(given), ~np.isnan(density)], ["given", "measured"], "default")
    return weights | {"unit_weight_source": source}
