"""A boring's log as a column of ground that waves can be sent through."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from pydantic import ValidationError

from transforms.base.errors import UsageError
from transforms.base.frames import Floats
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.ground.layers import GRAVITY_M_S2
from transforms.ground.logs import Logs
from transforms.ground.stresses import WATER_KN_M3
from transforms.ground.velocities import is_clayey, vs_from_n
from transforms.liquefaction.fl import describe_slices
from transforms.liquefaction.per_boring.untested import untested_spans
from transforms.liquefaction.slicing.screening import UNJUDGEABLE
from transforms.messages.message import say
from transforms.settings.design import Layer
from transforms.settings.ground import GroundSettings

LAYER_INPUTS = (
    *("bottom_m", "stratum", "soil_class", "vs_m_s"),
    *("unit_weight_above_water_kn_m3", "unit_weight_below_water_kn_m3"),
)
UNTESTED_ROCK_N = 50
SAND_STRAIN_PCT, CLAY_STRAIN_PCT = 0.1, 0.2
LEAST_STRENGTH_RATIO = 0.3
COHESION_KPA_PER_N = 6.25
GREATEST_FRICTION_DEG = 45


def layers_of_boring(logs: Logs, ground: GroundSettings) -> list[Layer]:
    """For the logs of one boring. Each slice that `aij2001` would judge has its test's N and fines content."""
    water_m = logs.borings["water_table_m"].to_numpy()
    slices = _slices(logs, ground)
    judged = slices[slices["skip_reason"].isna() & slices["n_value"].notna()]
    top_m, bottom_m, n_value, fines_pct = judged[["top_m", "bottom_m", "n_value", "fines_pct"]].to_numpy(float).T
    pieces = _pieces(logs.layers, logs.tests, water_m[0], np.append(top_m, bottom_m))

    middle_m = pieces["bottom_m"] - np.diff(pieces["bottom_m"], prepend=0) / 2
    own = np.searchsorted(bottom_m, middle_m)
    own[np.append(top_m, np.inf)[own] > middle_m] = -1
    n_value, fines_pct = (np.append(of_slice, np.nan)[own] for of_slice in (n_value, fines_pct))
    strength_n = np.where(own < 0, pieces["near_n"], n_value)
    is_cohesive = pieces["is_clay"] & (own < 0)  # silt that can liquefy must not keep a cohesion when it does
    friction_deg = np.minimum(np.sqrt(20 * strength_n) + 15, GREATEST_FRICTION_DEG)
    return _as_layers(
        pieces
        | {
            "n_value": n_value,
            "fines_pct": fines_pct,
            "friction_deg": np.where(is_cohesive & ~np.isnan(strength_n), 0, friction_deg),
            "cohesion_kpa": np.where(is_cohesive, COHESION_KPA_PER_N * np.minimum(strength_n, 50), 0),
        }
    )


def untested_thickness_m(logs: Logs, ground: GroundSettings) -> float:
    """Of the soil that `layers_of_boring` should judge, and that has no usable test within reach."""
    slices = _slices(logs, ground)
    has_test = (slices["n_value"].notna() & ~slices["skip_reason"].isin(UNJUDGEABLE)).to_numpy()
    untested = untested_spans(slices, slices["needs_test"].to_numpy(), has_test, ground.test_reach_m)
    return float(untested.thickness_above(np.array([JUDGED_DEPTH_M]))[0])


def layers_for_waves(layers: pd.DataFrame, tests: pd.DataFrame, water_m: float) -> list[Layer]:
    """The same column, without what only a judgement or a footing needs. `layers` has `LAYER_INPUTS`."""
    return _as_layers(_pieces(layers, tests, water_m, np.empty(0)))


def _slices(logs: Logs, ground: GroundSettings) -> pd.DataFrame:
    water_m = logs.borings["water_table_m"].to_numpy()
    return describe_slices(logs.layers, logs.tests, logs.samples, water_m, "aij2001", ground)


def _pieces(layers: pd.DataFrame, tests: pd.DataFrame, water_m: float, cuts_m: Floats) -> dict[str, np.ndarray]:
    """The layers, cut at the water table and halfway between the tests of each."""
    if layers.empty:
        raise UsageError(say("design_unusable.no_layers"))
    ends_m, test_m = layers["bottom_m"].to_numpy(), tests["depth_m"].to_numpy()
    test_layer = np.searchsorted(ends_m.round(6), test_m.round(6))
    halfway_m = ((test_m[:-1] + test_m[1:]) / 2)[test_layer[:-1] == test_layer[1:]]
    bottom_m = np.unique(np.concatenate([ends_m, halfway_m, cuts_m, [water_m]]).round(6))
    bottom_m = bottom_m[(bottom_m > 0) & (bottom_m <= ends_m[-1].round(6))]
    thickness_m = np.diff(bottom_m, prepend=0)
    middle_m = bottom_m - thickness_m / 2
    layer = np.searchsorted(ends_m, middle_m)

    near_n = np.full(len(layer), np.nan)
    in_own_layer = test_layer == layer[:, None]
    if len(test_m):  # the nearest test of the piece's own layer, else of the log
        distance_m = np.abs(test_m - middle_m[:, None]) + ~in_own_layer * (test_m[-1] + ends_m[-1])
        near_n = tests["n_value"].to_numpy()[distance_m.argmin(axis=1)]
    is_rock = (layers["soil_class"] == "bedrock").to_numpy()[layer]
    near_n = np.where(is_rock & ~in_own_layer.any(axis=1), UNTESTED_ROCK_N, near_n)
    is_clay = is_clayey(layers["soil_class"])[layer]
    logged_m_s = layers["vs_m_s"].to_numpy()[layer]
    vs_m_s = np.where(np.isnan(logged_m_s), vs_from_n(near_n, is_clay), logged_m_s)
    if np.isnan(vs_m_s).any():
        raise UsageError(say("design_unusable.no_velocity"))

    above, below = (layers[f"unit_weight_{side}_water_kn_m3"].to_numpy()[layer] for side in ("above", "below"))
    weight = np.where(middle_m > water_m, below, above)
    total_kpa = np.cumsum(weight * thickness_m) - weight * thickness_m / 2
    strength_kpa = LEAST_STRENGTH_RATIO * (total_kpa - WATER_KN_M3 * np.maximum(middle_m - water_m, 0))
    # The hyperbola carries at most G0 γr. Deep soil of N = 0 would else be so weak as to shield all above it.
    least_strain_pct = 100 * strength_kpa / (weight / GRAVITY_M_S2 * vs_m_s**2)
    return {
        "stratum": layers["stratum"].to_numpy(object)[layer],
        "bottom_m": bottom_m,
        "unit_weight_kn_m3": weight,
        "vs_m_s": vs_m_s,
        "reference_strain_pct": np.maximum(np.where(is_clay, CLAY_STRAIN_PCT, SAND_STRAIN_PCT), least_strain_pct),
        "near_n": near_n,
        "is_clay": is_clay,
    }


def _as_layers(pieces: Mapping[str, np.ndarray]) -> list[Layer]:
    names = [name for name in pieces if name in Layer.model_fields]
    rows = zip(*(pieces[name].tolist() for name in names), strict=True)
    try:
        return [Layer(**{k: v for k, v in zip(names, row, strict=True) if pd.notna(v)}) for row in rows]
    except ValidationError as error:
        fault = error.errors()[0]
        raise UsageError(
            say("design_unusable.layer_out_of_range", name=fault["loc"][0], value=fault["input"])
        ) from None
