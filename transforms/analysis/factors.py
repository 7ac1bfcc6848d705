"""The factors, and the fixed classes into which each is cut."""

from itertools import pairwise

import numpy as np
import pandas as pd

from transforms.liquefaction.columns import PL_CLASS
from transforms.liquefaction.per_boring.pl_h1_h2 import pl_class

CLASS_EDGES = {
    "water_table_m": (1, 2, 3),
    "h1_m": (2, 3, 5, 10),
    "h1_with_pavement_m": (2, 3, 5, 10),
    "h2_m": (1, 3, 5, 10),
    "pavement_cm": (20, 40, 60, 80),
    "design_cbr_pct": (3, 4, 6, 8, 12),
    "landfill_year": (1945, 1960, 1970, 1980, 1990),
}
YES_OR_NO_FACTORS = ("reclaimed", "has_pipe")
ORDERED_FACTORS = ("pl", *CLASS_EDGES, *YES_OR_NO_FACTORS)
NAMED_FACTORS = ("base_material", "cross_section")
FACTORS = (*ORDERED_FACTORS, *NAMED_FACTORS)


def classes_of(factor: str, values: pd.Series) -> pd.Categorical:
    """Each segment's class, missing where the factor is unknown. The categories are in their natural order."""
    if factor == "pl":
        return pd.Categorical(pl_class(values.to_numpy()), PL_CLASS.values)
    if factor in NAMED_FACTORS:
        return pd.Categorical(values)
    if factor in YES_OR_NO_FACTORS:
        return pd.Categorical.from_codes(values.fillna(-1).astype(int), pd.Index(["false", "true"]))
    edges = CLASS_EDGES[factor]
    last_year = int(factor == "landfill_year")  # a decade reads as 1960–1969
    labels = [f"< {edges[0]}", *(f"{low}–{high - last_year}" for low, high in pairwise(edges)), f"≥ {edges[-1]}"]
    return pd.cut(values, [-np.inf, *edges, np.inf], right=False, labels=labels).array
