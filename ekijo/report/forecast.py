"""A release's forecast, as the report needs it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ekijo.words import Words


@dataclass(frozen=True)
class Forecast:
    """Each list has an entry for each scenario."""

    basis: dict[str, Any]
    """The row of `forecast_basis`."""
    skill: dict[str, dict[str, Any]]
    """The rows of `damage_model_skill` by outcome; none for Hazus, or for a model from a file."""
    totals: list[dict[str, Any]]
    routes: list[pd.DataFrame]
    segments: list[pd.DataFrame]
    """In the order of `Release.segments`."""
    next_borings: list[pd.DataFrame]
    """Each with its `chainage_m`."""

    def caption(self, words: Words) -> str:
        """What must stand wherever a chance of damage shows."""
        return str(words["forecast_captions"][self.basis["basis"]])
