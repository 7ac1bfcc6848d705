"""What the damage records on a segment add up to."""

import numpy as np
import pandas as pd

from transforms.base.frames import positions_among
from transforms.roads.ranks import VERTICAL_KINDS, gravest, has_kind, vertical_rank
from transforms.sources.columns import UNKNOWN_KIND


def damage_figures(damage: pd.DataFrame, segment_ids: pd.Series) -> pd.DataFrame:
    """One row for each segment, damaged or not. `damage` has a row for each record and segment that it counts on."""
    segments = segment_ids.index
    segment = pd.Series(positions_among(damage["segment_id"], segment_ids), damage.index)
    size_cm, severity = damage["displacement_cm"].abs(), damage["severity"].astype(float).groupby(segment)

    def recorded(kind: str) -> pd.Series:
        """A record of unknown kind may be of this one."""
        found, maybe = (segments.isin(segment[has_kind(damage, one)]) for one in (kind, UNKNOWN_KIND))
        return pd.Series(found, segments, "boolean").where(found | ~maybe)

    figures = {
        "damage_count": np.bincount(segment, minlength=len(segments)),
        "mean_severity": severity.mean(),
        "max_severity": severity.max(),
        "sand_boil": recorded("sand_boil"),
        "crack": recorded("crack"),
        "max_horizontal_cm": size_cm.where(has_kind(damage, "crack")).groupby(segment).max(),
        "max_vertical_cm": size_cm.where(has_kind(damage, *VERTICAL_KINDS)).groupby(segment).max(),
        "vertical_rank": vertical_rank(damage, segment, segments),
        "damage_action": gravest(damage["action"], segment),
    }
    return pd.DataFrame(figures, segments)
