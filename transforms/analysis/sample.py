"""The surveyed segments as numbers, each in its stretch of road."""

import numpy as np
import pandas as pd

from transforms.analysis.factors import NAMED_FACTORS, ORDERED_FACTORS
from transforms.base.frames import in_order, positions_among

OUTCOMES = ("damage_count", "max_vertical_cm", "max_horizontal_cm", "sand_boil", "traffic_rank", "vertical_rank")
SAMPLED_COLUMNS = (
    *("scenario", "district", "route", "from_m", "segment_id", "surveyed", "crack", "pipe_damage_count"),
    *(*ORDERED_FACTORS, *NAMED_FACTORS, *OUTCOMES),
)
RANK_SCORES = {"none": 0, "small": 1, "medium": 2, "large": 3}
# A flat surface carries rounding noise, which ranks would turn into a trend.
_DECIMALS = 9


def surveyed_sample(overlay: pd.DataFrame, stretch_m: float) -> pd.DataFrame:
    """Factors and outcomes, NaN only where unknown. A scenario's rows are in the order of their `stretch`."""
    rows = in_order(overlay[overlay["surveyed"]], ["route", "from_m", "segment_id"]).reset_index(drop=True)
    amounts = ["damage_count", "pipe_damage_count", "sand_boil", "max_vertical_cm", "max_horizontal_cm"]
    sample = rows[[*ORDERED_FACTORS, *amounts]].astype(float).round(_DECIMALS)
    for rank in ("traffic_rank", "vertical_rank"):
        sample[rank] = np.array([*RANK_SCORES.values(), np.nan])[positions_among(rows[rank], pd.Series([*RANK_SCORES]))]

    # The overlay has no amount both where nothing moved and where nobody measured; only the first is 0.
    sample.loc[~rows["crack"].fillna(True), "max_horizontal_cm"] = 0.0
    sample.loc[rows["vertical_rank"] == "none", "max_vertical_cm"] = 0.0

    along = np.floor((rows["from_m"] / stretch_m).round(_DECIMALS))
    sample["stretch"] = rows.groupby([rows["route"], along]).ngroup()
    return sample.join(rows[["scenario", "district", *NAMED_FACTORS]])
