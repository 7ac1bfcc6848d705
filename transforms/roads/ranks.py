"""The two damage ranks."""

import numpy as np
import pandas as pd

from transforms.sources.columns import UNKNOWN_KIND

VERTICAL_KINDS = ("step", "heave", "manhole_uplift", "settlement")
# A restriction of unknown kind may be a closure, so a lane restriction beside it settles nothing.
ACTIONS_GRAVEST_FIRST = ("closure", "emergency_work", "repair", UNKNOWN_KIND, "lane_restriction")


def has_kind(damage: pd.DataFrame, *kinds: str) -> pd.Series:
    return damage["kinds"].str.contains(rf"\b(?:{'|'.join(kinds)})\b")


def vertical_rank(damage: pd.DataFrame, owner: pd.Series, owners: pd.Index) -> pd.Series:
    """The rank of each owner's records. NULL where some may be vertical and no known amount settles it."""
    size_cm = damage["displacement_cm"].abs().round(6)
    grade = pd.cut(size_cm, [0, 5, 10, np.inf], right=False, labels=False)
    vertical, unknown = has_kind(damage, *VERTICAL_KINDS), has_kind(damage, UNKNOWN_KIND)
    known, possible = (grade.where(mask).groupby(owner).max().reindex(owners) for mask in (vertical, unknown))
    rank = known.where(~(possible > known)).map({0: "small", 1: "medium", 2: "large"})
    return rank.astype("str").where(owners.isin(owner[vertical | unknown]), "none")


def traffic_rank(restriction: pd.Series, damage_action: pd.Series, damaged: pd.Series) -> pd.Series:
    def either(*actions: str) -> pd.Series:
        return restriction.isin(actions) | damage_action.isin(actions)

    conditions = [either("closure", "emergency_work"), either("repair"), either(UNKNOWN_KIND)]
    ranks = np.select([*conditions, damaged | restriction.notna()], ["large", "medium", "", "small"], "none")
    return pd.Series(ranks, restriction.index, dtype="str").where(ranks != "")


def gravest(actions: pd.Series, segment: pd.Series) -> pd.Series:
    """The gravest action of each segment."""
    graded = actions.astype(pd.CategoricalDtype(ACTIONS_GRAVEST_FIRST, ordered=True))
    return graded.groupby(segment.to_numpy()).min().astype("str")
