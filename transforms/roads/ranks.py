"""The two damage ranks."""

import numpy as np
import pandas as pd

VERTICAL_KINDS = ("step", "heave", "manhole_uplift", "settlement")
ACTIONS_GRAVEST_FIRST = ("closure", "emergency_work", "repair", "lane_restriction")


def vertical_rank(has_vertical_damage: pd.Series, vertical_cm: pd.Series) -> pd.Series:
    """NULL where there is vertical damage of no known amount."""
    rank = pd.cut(vertical_cm.round(6), [0, 5, 10, np.inf], right=False, labels=["small", "medium", "large"])
    return rank.astype("str").where(has_vertical_damage, "none")


def traffic_rank(restriction: pd.Series, damage_action: pd.Series, damaged: pd.Series) -> pd.Series:
    def either(*actions: str) -> pd.Series:
        return restriction.isin(actions) | damage_action.isin(actions)

    conditions = [either("closure", "emergency_work"), either("repair"), damaged | restriction.notna()]
    return pd.Series(np.select(conditions, ["large", "medium", "small"], "none"), restriction.index, dtype="str")


def gravest(actions: pd.Series, segment: pd.Series) -> pd.Series:
    """The gravest action of each segment."""
    graded = actions.astype(pd.CategoricalDtype(ACTIONS_GRAVEST_FIRST, ordered=True))
    return graded.groupby(segment.to_numpy()).min().astype("str")
