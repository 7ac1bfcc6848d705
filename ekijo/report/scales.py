"""The classes that colours stand for. Darker is always graver, so they survive colour blindness and grey printing."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ekijo.words import Words

RANKS = ("none", "small", "medium", "large")
RANK_COLUMNS = ("traffic_rank", "vertical_rank")
DAMAGE_COLOURS = ("#a5d6c0", "#eda72c", "#d2521c", "#6e0f35")
# For all that is estimated, lest a high chance of any damage pass for large damage on the map beside it.
GROUND_COLOURS = ("#b4d9d9", "#62aec8", "#2f6fb0", "#22245f")
UNKNOWN = -1
# Grey is kept for what is unknown, and is darker than any mildest class.
UNKNOWN_COLOUR = "#6f7378"
# Damage or a restriction whose rank is unknown.
UNRANKED_COLOUR = "#8a4fc7"


@dataclass(frozen=True)
class GroundScale:
    limits: tuple[float, float, float]
    """As in `damage_rates`, each belongs to the class above it, except those of PL."""
    more_is_graver: bool


GROUND_SCALES = {
    "pl": GroundScale((0, 5, 15), True),
    "h1_m": GroundScale((2, 3, 5), False),
    "h1_with_pavement_m": GroundScale((2, 3, 5), False),
    "h2_m": GroundScale((1, 3, 5), True),
    "water_table_m": GroundScale((1, 2, 3), False),
    "nearest_boring_m": GroundScale((100, 250, 500), True),
}
DAMAGE_CHANCES = ("p_damage", "p_large")
_CHANCE_SCALE = GroundScale((0.05, 0.2, 0.5), True)
FORECAST_SCALES = {
    **dict.fromkeys((*DAMAGE_CHANCES, "p_pl_over_15", "p_pl_over_5"), _CHANCE_SCALE),
    "expected_settlement_cm": GroundScale((5, 10, 20), True),
}
SCALES = GROUND_SCALES | FORECAST_SCALES


def grades(values: pd.Series) -> list[int]:
    """From 0, the mildest class, to 3. Taken before any rounding, so that they agree with the tables."""
    if values.name in RANK_COLUMNS:
        return pd.Index(RANKS).get_indexer(values.astype(object)).tolist()
    scale, amounts = SCALES[str(values.name)], values.to_numpy(float, na_value=np.nan)
    rising = np.searchsorted(scale.limits, amounts, side="left" if values.name == "pl" else "right")
    return np.where(np.isnan(amounts), UNKNOWN, rising if scale.more_is_graver else 3 - rising).tolist()


def legends(words: Words) -> dict[str, dict[str, Any]]:
    """For each column, the label and colour of each grade, and what unknown means."""
    ranks = {
        name: {
            "labels": [words["rank_meanings"][name][rank] for rank in RANKS],
            "colours": DAMAGE_COLOURS,
            "unknown": words["not_surveyed"],
            "unranked": words["rank_meanings"][name]["unranked"],
            "assumed": words["rank_meanings"][name]["assumed"],
        }
        for name in RANK_COLUMNS
    }
    return ranks | {
        name: {
            "labels": _labels(name, scale, words),
            "colours": GROUND_COLOURS,
            "unknown": words["unknown_forecast" if name in FORECAST_SCALES else "unknown_ground"],
        }
        for name, scale in SCALES.items()
    }


def _labels(name: str, scale: GroundScale, words: Words) -> list[str]:
    if name == "pl":
        return list(words["pl_classes"].values())
    unit = "%" if name.startswith("p_") else f" {name.rpartition('_')[2]}"
    limits = [f"{100 * limit if unit == '%' else limit:g}" for limit in scale.limits]
    labels = [
        words["under"].format(high=limits[0], unit=unit),
        *(words["between"].format(low=low, high=high, unit=unit) for low, high in pairwise(limits)),
        words["at_least"].format(low=limits[-1], unit=unit),
    ]
    return labels if scale.more_is_graver else labels[::-1]
