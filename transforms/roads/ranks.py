"""The two damage ranks."""

import re

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from transforms.base.frames import Booleans, Floats, Integers, positions_among
from transforms.sources.columns import UNKNOWN_KIND

VERTICAL_KINDS = ("step", "heave", "manhole_uplift", "settlement")
# A restriction of unknown kind may be a closure, so a lane restriction beside it settles nothing.
ACTIONS_GRAVEST_FIRST = ("closure", "emergency_work", "repair", UNKNOWN_KIND, "lane_restriction")
ACTION_ORDER = ACTIONS_GRAVEST_FIRST[::-1]
RANK_ORDER = ("none", "small", "medium", "large")


def has_kind(damage: pd.DataFrame, *kinds: str) -> Booleans:
    number, listed = pd.factorize(damage["kinds"])
    return np.array([not set(kinds).isdisjoint(re.findall(r"\w+", one)) for one in listed] + [False])[number]


def greatest(values: Floats, owner: Integers, owners: int) -> Floats:
    """Of each owner's known values; NaN if it has none."""
    found = np.full(owners, np.nan)
    np.fmax.at(found, owner, values)
    return found


def vertical_rank(damage: pd.DataFrame, owner: Integers, owners: int) -> ExtensionArray:
    """The rank of each owner's records. NULL where some may be vertical and no known amount settles it."""
    size_cm = damage["displacement_cm"].abs().round(6).to_numpy(float)
    grade = np.where(np.isfinite(size_cm), 1 + np.searchsorted([5, 10], size_cm, "right"), np.nan)
    vertical, unknown = has_kind(damage, *VERTICAL_KINDS), has_kind(damage, UNKNOWN_KIND)
    known, possible = (greatest(grade[mask], owner[mask], owners) for mask in (vertical, unknown))
    may_have_moved = np.bincount(owner[vertical | unknown], minlength=owners) > 0
    return _named(np.select([~may_have_moved, possible > known], [0, np.nan], known), RANK_ORDER)


def traffic_rank(restriction: pd.Series, damage_action: pd.Series, damaged: pd.Series) -> ExtensionArray:
    def either(*actions: str) -> pd.Series:
        return restriction.isin(actions) | damage_action.isin(actions)

    conditions = [either("closure", "emergency_work"), either("repair"), either(UNKNOWN_KIND)]
    return _named(np.select([*conditions, damaged | restriction.notna()], [3, 2, np.nan, 1], 0), RANK_ORDER)


def gravest(actions: pd.Series, segment: Integers, segments: int) -> ExtensionArray:
    """The gravest action of each segment."""
    grade = positions_among(actions, pd.Series(ACTION_ORDER))
    return _named(greatest(np.where(grade < 0, np.nan, grade), segment, segments), ACTION_ORDER)


def _named(numbers: Floats, names: tuple[str, ...]) -> ExtensionArray:
    return pd.array(list(names), "str").take(np.nan_to_num(numbers, nan=-1).astype(int), allow_fill=True)
