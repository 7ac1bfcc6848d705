"""The terms of the learnt model. Each is written so that more of it means more damage, which fixes its sign."""

import numpy as np
import pandas as pd

from transforms.base.frames import Floats
from transforms.forecast.ground.spread import Z_NODES, value_at
from transforms.settings.forecast import TermName

OLDEST_LANDFILL_YEAR = 1940
SETTING_COLUMNS = ["pavement_cm", "subgrade_improved_cm", "reclaimed", "landfill_year", "has_pipe"]
MEANINGS: dict[TermName, str] = {
    "sqrt_pl": "√PL",
    "thin_crust": "1 / (H1 + 1 m)",
    "thin_crust_with_pavement": "1 / (H1 + pavement + improved subgrade + 1 m)",
    "h2_m": "H2, m",
    "reclaimed": "1 on landfill, else 0",
    "landfill_decades": f"max(0, landfill_year - {OLDEST_LANDFILL_YEAR}) / 10 on landfill, else 0",
    "has_pipe": "1 with a pipe, else 0",
}


def pavement_m(segments: pd.DataFrame) -> pd.Series:
    return (segments["pavement_cm"] + segments["subgrade_improved_cm"].fillna(0)) / 100


def term_values(segments: pd.DataFrame, pavement_if_unknown_m: float) -> dict[TermName, Floats]:
    """Each as (segment, node of z), or with one column where it has no error. NaN where unknown."""
    h1_m = value_at(segments, "h1_m", Z_NODES)
    above_m = pavement_m(segments).fillna(pavement_if_unknown_m).to_numpy()[:, None]
    reclaimed, year, has_pipe = (
        segments[[name]].astype(float).to_numpy() for name in ("reclaimed", "landfill_year", "has_pipe")
    )
    return {
        "sqrt_pl": np.sqrt(value_at(segments, "pl", Z_NODES)),
        "thin_crust": 1 / (h1_m + 1),
        "thin_crust_with_pavement": 1 / (h1_m + above_m + 1),
        "h2_m": value_at(segments, "h2_m", Z_NODES),
        "reclaimed": reclaimed,
        "landfill_decades": np.where(reclaimed == 0, 0, np.maximum(year - OLDEST_LANDFILL_YEAR, 0) / 10),
        "has_pipe": has_pipe,
    }
