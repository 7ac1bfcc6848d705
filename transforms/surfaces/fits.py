"""`surface_fits`: how well each surface predicts a boring that it has not seen."""

from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from transforms.base.frames import DTYPES, Booleans, Floats, empty_frame
from transforms.surfaces.columns import FIT_COLUMNS
from transforms.surfaces.scales import LINEAR_H1, from_scale
from transforms.surfaces.spline.interpolation import Surface

THIN_CRUST_M, THICK_CRUST_M = 3.0, 5.0  # the limits between the land ranks
_SHARES = ["thin_crust_missed_share", "thick_crust_alarm_share"]
_SUMS = ["borings", "squares", "idw_squares", "thin_crust_borings", "missed", "thick_crust_borings", "alarms"]


def score(quantity: str, observed: Floats, surface: Surface, scored: Booleans) -> dict[str, object]:
    """Sums over the `scored` borings, which add up over the parts of an area. `observed` is in the quantity's unit."""
    own, idw = (from_scale(quantity, values[scored]) for values in (surface.left_out, surface.idw_left_out))
    observed = observed[scored]
    row: dict[str, object] = {
        "quantity": quantity,
        "smoothing": surface.smoothing,
        "tension_length_m": surface.tension_length_m,
        "borings": len(observed),
        "squares": np.sum((own - observed) ** 2),
        "idw_squares": np.sum((idw - observed) ** 2),
    }
    return row | crust_mistakes(observed, own) if quantity in ("h1_m", LINEAR_H1) else row


def score_table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Each row is a `score`, with its `scenario` and `area_key`."""
    types = {"scenario": "str", "area_key": "int64", "quantity": "str"}
    types |= dict.fromkeys(["smoothing", "tension_length_m", *_SUMS], "float")
    return pd.DataFrame({name: pd.array([row.get(name) for row in rows], dtype) for name, dtype in types.items()})


def crust_mistakes(observed_m: Floats, predicted_m: Floats) -> dict[str, float]:
    """How many thin crusts are put in a safer class (`missed`), and thick ones in a graver class (`alarms`)."""
    of_thin, of_thick = predicted_m[observed_m <= THIN_CRUST_M], predicted_m[observed_m > THICK_CRUST_M]
    is_predicted = np.isfinite(predicted_m).all()
    return {
        "thin_crust_borings": len(of_thin),
        "missed": float(np.sum(of_thin.round(6) > THIN_CRUST_M)) if is_predicted else np.nan,
        "thick_crust_borings": len(of_thick),
        "alarms": float(np.sum(of_thick.round(6) <= THICK_CRUST_M)) if is_predicted else np.nan,
    }


def describe_fits(scores: pd.DataFrame, areas: pd.DataFrame) -> pd.DataFrame:
    """`areas` has a row for each scenario and area, with its number, `district` and `uses_default_water`."""
    if scores.empty:
        return empty_frame(FIT_COLUMNS)
    sums: dict[tuple, Floats] = {}
    weights, about = {}, {(row.scenario, row.area_key): row for row in areas.itertuples()}
    for scenario, area_key, quantity, smoothing, length_m, *own in scores.itertuples(index=False):
        sums[scenario, area_key, quantity] = sums.get((scenario, area_key, quantity), 0) + np.array(own)
        weights[scenario, area_key, quantity] = {"smoothing": smoothing, "tension_length_m": length_m}
    rows = []
    for (scenario, area_key, quantity), own in sums.items():
        if quantity != LINEAR_H1:
            area, fit = about[scenario, area_key], _errors(own)
            fit |= {"scenario": scenario, "area": area.area, "quantity": quantity, "district": area.district}
            if quantity == "h1_m":
                linear = _errors(sums[scenario, area_key, LINEAR_H1])
                fit |= {"scale": "reciprocal"} | {f"linear_{name}": linear[name] for name in _SHARES}
            elif quantity == "water_table_m":
                fit["uses_default_water"] = area.uses_default_water
                if area.uses_default_water:  # defaults predict each other perfectly, which says nothing of the ground
                    fit |= {"cv_rmse": np.nan, "idw_cv_rmse": np.nan}
            rows.append({"scale": "linear"} | fit | weights[scenario, area_key, quantity])
    rows.sort(key=itemgetter("scenario", "area", "quantity"))
    return pd.DataFrame(
        {one.name: pd.Series([row.get(one.name) for row in rows], dtype=DTYPES[one.type]) for one in FIT_COLUMNS}
    )


def _errors(sums: Floats) -> dict[str, object]:
    borings, squares, idw_squares, thin, missed, thick, alarms = sums.tolist()
    return {
        "borings": borings,
        "cv_rmse": np.sqrt(squares / borings),
        "idw_cv_rmse": np.sqrt(idw_squares / borings),
        "thin_crust_borings": thin,
        "thin_crust_missed_share": missed / thin if thin else np.nan,
        "thick_crust_borings": thick,
        "thick_crust_alarm_share": alarms / thick if thick else np.nan,
    }
