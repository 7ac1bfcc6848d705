"""`surface_fits`: how well each surface predicts a boring that it has not seen."""

import numpy as np
import pandas as pd

from transforms.base.frames import Floats, empty_frame, typed_frame
from transforms.surfaces.columns import FIT_COLUMNS
from transforms.surfaces.scales import LINEAR_H1, from_scale
from transforms.surfaces.spline.interpolation import Surface

THIN_CRUST_M, THICK_CRUST_M = 3.0, 5.0  # the limits between the land ranks
_SHARES = ["thin_crust_missed_share", "thick_crust_alarm_share"]


def score(quantity: str, observed: Floats, surface: Surface) -> dict[str, object]:
    """One row of fits. `observed` is in the quantity's own unit."""
    own, idw = (from_scale(quantity, values) for values in (surface.left_out, surface.idw_left_out))
    row: dict[str, object] = {
        "quantity": quantity,
        "borings": len(observed),
        "smoothing": surface.smoothing,
        "tension_length_m": surface.tension_length_m,
        "cv_rmse": np.sqrt(np.mean((own - observed) ** 2)),
        "idw_cv_rmse": np.sqrt(np.mean((idw - observed) ** 2)),
    }
    return row | crust_mistakes(observed, own) if quantity in ("h1_m", LINEAR_H1) else row


def crust_mistakes(observed_m: Floats, predicted_m: Floats) -> dict[str, float]:
    """How often a thin crust is put in a safer class, and a thick one in a graver class."""
    of_thin, of_thick = predicted_m[observed_m <= THIN_CRUST_M], predicted_m[observed_m > THICK_CRUST_M]

    def share(wrong: np.ndarray) -> float:
        return wrong.mean() if len(wrong) and np.isfinite(predicted_m).all() else np.nan

    return {
        "thin_crust_borings": len(of_thin),
        "thin_crust_missed_share": share(of_thin.round(6) > THIN_CRUST_M),
        "thick_crust_borings": len(of_thick),
        "thick_crust_alarm_share": share(of_thick.round(6) <= THICK_CRUST_M),
    }


def describe_fits(scores: list[dict[str, object]], sites: pd.DataFrame, usable: pd.DataFrame) -> pd.DataFrame:
    if not scores:
        return empty_frame(FIT_COLUMNS)
    fits = pd.DataFrame(scores)
    fits = fits.reindex(columns=fits.columns.union(["thin_crust_borings", "thick_crust_borings", *_SHARES]))
    is_linear = fits["quantity"] == LINEAR_H1
    linear = fits[is_linear].set_index(["scenario", "area"])[_SHARES].add_prefix("linear_").reset_index()
    by_size = sites.groupby(["area", "district"]).size().sort_values(ascending=False, kind="stable")
    districts = by_size.index.to_frame(index=False).drop_duplicates("area")
    water = usable[["scenario", "area", "uses_default_water"]].drop_duplicates().assign(quantity="water_table_m")
    described = fits[~is_linear].merge(linear.assign(quantity="h1_m"), how="left")
    described = described.merge(districts, how="left").merge(water, how="left")
    described["scale"] = np.where(described["quantity"] == "h1_m", "reciprocal", "linear")
    # Defaults predict each other perfectly, which says nothing about the ground.
    described.loc[described["uses_default_water"].eq(True), ["cv_rmse", "idw_cv_rmse"]] = np.nan
    return typed_frame(described.sort_values(["scenario", "area", "quantity"], ignore_index=True), FIT_COLUMNS)
