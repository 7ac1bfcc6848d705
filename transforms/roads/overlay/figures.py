"""What the damage records on a segment add up to."""

import numpy as np
import pandas as pd

from transforms.base.frames import Floats, positions_among
from transforms.roads.ranks import VERTICAL_KINDS, gravest, greatest, has_kind, vertical_rank
from transforms.sources.columns import UNKNOWN_KIND


def damage_figures(damage: pd.DataFrame, segment_ids: pd.Series) -> pd.DataFrame:
    """One row for each segment, damaged or not. `damage` has a row for each record and segment that it counts on."""
    segment, segments = positions_among(damage["segment_id"], segment_ids), len(segment_ids)
    size_cm = damage["displacement_cm"].abs().to_numpy(float)
    severity = damage["severity"].to_numpy(float, na_value=np.nan)

    def recorded(kind: str) -> pd.arrays.BooleanArray:
        """A record of unknown kind may be of this one."""
        found, maybe = (np.bincount(segment, has_kind(damage, one), segments) > 0 for one in (kind, UNKNOWN_KIND))
        return pd.arrays.BooleanArray(found, maybe & ~found)

    def largest_cm(*kinds: str) -> Floats:
        return greatest(np.where(has_kind(damage, *kinds), size_cm, np.nan), segment, segments)

    rated = np.bincount(segment, ~np.isnan(severity), segments)
    figures = {
        "damage_count": np.bincount(segment, minlength=segments),
        "mean_severity": np.bincount(segment, np.nan_to_num(severity), segments) / np.where(rated, rated, np.nan),
        "max_severity": greatest(severity, segment, segments),
        "sand_boil": recorded("sand_boil"),
        "crack": recorded("crack"),
        "max_horizontal_cm": largest_cm("crack"),
        "max_vertical_cm": largest_cm(*VERTICAL_KINDS),
        "vertical_rank": vertical_rank(damage, segment, segments),
        "damage_action": gravest(damage["action"], segment, segments),
    }
    return pd.DataFrame(figures, segment_ids.index)
