"""Which roads were surveyed. A road that nobody looked at is not an undamaged road."""

import numpy as np
import pandas as pd

from transforms.base.findings import study_finding
from transforms.geo.nearness import Shapes, nearest_within, polygons_over
from transforms.messages.message import say


def survey_extent(
    segments: pd.DataFrame, areas: pd.DataFrame, records_m: Shapes, found_nothing: bool, reach_m: float
) -> pd.DataFrame:
    """`surveyed` and `surveyed_source`, from the first of these that says.

    `segments` have `damaged`, and `stated`, their line's own value. `records_m` are the shapes of the damage and
    restrictions. `found_nothing` is a survey whose files have no rows.
    """
    if len(areas):
        source, covered = (
            "survey_area",
            segments.index.isin(polygons_over(segments["lon"], segments["lat"], areas).index),
        )
    elif found_nothing:
        source, covered = "empty_survey", np.ones(len(segments), bool)
    else:
        near = nearest_within(segments["centre_m"].to_numpy(object), records_m, reach_m)
        source, covered = "reach" if len(records_m) else "no_survey", segments.index.isin(near["shape"])
    stated, damaged = segments["stated"].astype("boolean"), segments["damaged"]
    return pd.DataFrame(
        {
            "surveyed": damaged | stated.fillna(pd.Series(covered, segments.index)),
            "surveyed_source": np.select([damaged, stated.notna()], ["damage", "road_line"], source),
        }
    )


def assumed_extent(survey: pd.DataFrame, reach_m: float) -> list[pd.DataFrame]:
    assumed = survey[survey["surveyed"] & (survey["surveyed_source"] == "reach")]
    return [
        study_finding(
            say("survey_extent_assumed", length_km=length_m / 1000, reach_m=reach_m),
            None if pd.isna(event) else str(event),
        )
        for event, length_m in assumed.groupby("event", dropna=False)["length_m"].sum().items()
    ]
