"""The stage that gives each layer its means of FL and R, and from them DE."""

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans, Floats, Tables, empty_frame, positions_among, typed_frame
from transforms.ground import per_log
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.ground.logs import in_log_order, layer_at
from transforms.ground.properties import first_label
from transforms.liquefaction.columns import MOST_UNTESTED_M
from transforms.liquefaction.de import SHALLOW_TO_M, reduction_factor
from transforms.liquefaction.design_columns import LAYER_COLUMNS
from transforms.liquefaction.slicing.screening import is_screened_out
from transforms.settings.choices.design_motions import LEVEL_2

GREATEST_FL_IN_A_MEAN = 2.0
_BANDS_M = ((0.0, SHALLOW_TO_M), (SHALLOW_TO_M, JUDGED_DEPTH_M))
_OF_A_BORING = ["scenario", "boring_id", "water_table_m", "test_reach_m", "design_motion"]
_OF_A_SLICE = ["boring_id", "depth_m", "top_m", "bottom_m", "fl", "resistance_ratio", "skip_reason"]


def average_layers(
    liquefaction_borings: pd.DataFrame, liquefaction_depths: pd.DataFrame, soil_layers: pd.DataFrame
) -> Tables:
    """Rows come in the order of `liquefaction_borings`, each boring's from the top down."""
    parts = [empty_frame(LAYER_COLUMNS)]
    for scenario, borings in liquefaction_borings[_OF_A_BORING].groupby("scenario", sort=False):
        is_slice = (liquefaction_depths["scenario"] == scenario) & liquefaction_depths["top_m"].notna()
        layers = in_log_order(soil_layers[["boring_id", "top_m", "bottom_m", "soil"]], borings["boring_id"], "bottom_m")
        slices = liquefaction_depths.loc[is_slice, _OF_A_SLICE]
        log = positions_among(slices["boring_id"], borings["boring_id"])
        slices = slices.assign(
            layer=layer_at(layers, log, slices["depth_m"].to_numpy()),
            reach_m=borings["test_reach_m"].to_numpy()[log],
            is_screened_out=is_screened_out(slices["skip_reason"]),
        )
        layers = layers.assign(
            scenario=scenario,
            top_m=np.maximum(layers["top_m"], borings["water_table_m"].to_numpy()[layers["log"]]),
            gives_de=borings["design_motion"].isin(LEVEL_2).to_numpy()[layers["log"]],
        )
        bands = pd.concat(_within(layers, slices, *band) for band in _BANDS_M)
        parts.append(typed_frame(bands.sort_index(kind="stable"), LAYER_COLUMNS))
    return {"liquefaction_layers": pd.concat(parts, ignore_index=True)}


def _within(layers: pd.DataFrame, slices: pd.DataFrame, from_m: float, to_m: float) -> pd.DataFrame:
    """The part of each layer that lies between these depths."""
    layer, depth_m, reach_m, fl = (slices[name].to_numpy() for name in ("layer", "depth_m", "reach_m", "fl"))
    top_m, bottom_m = (slices[name].to_numpy().clip(from_m, to_m) for name in ("top_m", "bottom_m"))
    judged, screened_out = ~np.isnan(fl), slices["is_screened_out"].to_numpy()
    thickness_m = bottom_m - top_m
    reached_m = np.maximum(np.minimum(bottom_m, depth_m + reach_m) - np.maximum(top_m, depth_m - reach_m), 0)

    def total(values: Floats, among: Booleans) -> Floats:
        return per_log.total(len(layers), layer[among], values[among])

    judged_m = total(thickness_m, judged)
    mean_fl, mean_r = (
        total(values * thickness_m, judged) / np.where(judged_m > 0, judged_m, np.nan)
        for values in (np.minimum(fl, GREATEST_FL_IN_A_MEAN), slices["resistance_ratio"].to_numpy())
    )
    parts = layers.assign(top_m=layers["top_m"].clip(from_m, to_m), bottom_m=layers["bottom_m"].clip(from_m, to_m))
    whole_m = (parts["bottom_m"] - parts["top_m"]).to_numpy()
    tested_m = per_log.tidy(total(reached_m, judged))
    untested_m = per_log.tidy(np.maximum(whole_m - tested_m - total(thickness_m, screened_out), 0))
    de = reduction_factor(mean_fl, mean_r, parts["bottom_m"].to_numpy())
    reason = first_label(
        {
            "not_judged": (tested_m == 0) & (untested_m == 0),
            "untested": (tested_m == 0) | ((de == 1) & (untested_m > MOST_UNTESTED_M)),
            "not_level_2": ~parts["gives_de"].to_numpy(),
        }
    )
    return parts.assign(
        judged_m=per_log.tidy(judged_m),
        untested_m=untested_m,
        mean_fl=np.minimum(mean_fl, GREATEST_FL_IN_A_MEAN),
        mean_resistance_ratio=mean_r,
        de=np.where(reason.isna(), de, np.nan),
        no_de_reason=reason,
    )[whole_m > 0]
