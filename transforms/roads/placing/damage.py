"""Damage records: their ids, their segments, and what they add up to on each segment."""

from hashlib import sha256

import numpy as np
import pandas as pd
import shapely

from transforms.coordinates import to_metres
from transforms.findings import findings_for, join_findings
from transforms.frames import is_among
from transforms.names import name_key
from transforms.roads.nearness import Shapes, pairs_within
from transforms.roads.placing.alongside import on_named_route
from transforms.roads.ranks import VERTICAL_KINDS, gravest, vertical_rank
from transforms.settings.roads import RoadSettings


def match_damage(
    records: pd.DataFrame, segments: pd.DataFrame, pipes_m: Shapes, settings: RoadSettings, crs: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `damage_points`, and findings. At equal distances the first route, then the lower chainage, wins."""
    points_m = shapely.points(to_metres(records["lon"], records["lat"], crs))
    near = pairs_within(points_m, segments["shape_m"].to_numpy(object), settings.match_m)
    near = near.join(segments[["segment_id", "route", "from_m"]], on="other")
    near = near[on_named_route(records["route"].iloc[near["shape"]], near["route"])]
    nearest = near.sort_values(["distance_m", "route", "from_m"]).drop_duplicates("shape").set_index("shape")

    over_pipe = records.index.isin(pairs_within(points_m, pipes_m, settings.pipe_buffer_m)["shape"])
    content = _content_digest(records)
    damage = records.join(nearest[["segment_id", "distance_m"]]).assign(
        damage_id=content + "-" + (content.groupby(content).cumcount() + 1).astype("str"),
        vertical_rank=vertical_rank(records["kind"].isin(VERTICAL_KINDS), records["displacement_cm"].abs()),
        over_pipe=pd.Series(over_pipe if len(pipes_m) else pd.NA, records.index, dtype="boolean"),
    )
    return damage, join_findings([_repeats(damage, content), _unmatched(damage, segments, settings.match_m)])


def damage_figures(damage: pd.DataFrame, segments: pd.DataFrame) -> pd.DataFrame:
    """One row for each segment, damaged or not."""
    damage = damage[damage["segment_id"].notna()]
    segment = pd.Series(pd.Index(segments["segment_id"]).get_indexer(damage["segment_id"]), damage.index)
    size_cm = damage["displacement_cm"].abs()
    vertical = damage["kind"].isin(VERTICAL_KINDS)

    def anywhere(holds: pd.Series) -> pd.Series:
        return pd.Series(segments.index.isin(segment[holds]), segments.index)

    figures = pd.DataFrame(index=segments.index).assign(damage_count=np.bincount(segment, minlength=len(segments)))
    figures = figures.join(
        pd.DataFrame(
            {
                "mean_severity": damage["severity"].astype(float).groupby(segment).mean(),
                "max_horizontal_cm": size_cm.where(damage["kind"] == "crack").groupby(segment).max(),
                "max_vertical_cm": size_cm.where(vertical).groupby(segment).max(),
                "damage_action": gravest(damage["action"], segment),
            }
        )
    )
    return figures.assign(
        sand_boil=anywhere(damage["kind"] == "sand_boil"),
        vertical_rank=vertical_rank(anywhere(vertical), figures["max_vertical_cm"]),
    )


def _content_digest(records: pd.DataFrame) -> pd.Series:
    """The same for the same record in any row of any file. Positions count to about a centimetre."""
    fields = [records[name].round(7) for name in ("lon", "lat", "displacement_cm")]
    fields += [
        records["kind"],
        records["severity"],
        name_key(records["route"]),
        records["action"],
        records["source_note"],
    ]
    texts = zip(*(field.astype("str").fillna("").tolist() for field in fields), strict=True)
    return pd.Series(
        [sha256("\x1f".join(text).encode()).hexdigest()[:16] for text in texts], records.index, dtype="str"
    )


def _repeats(damage: pd.DataFrame, content: pd.Series) -> pd.DataFrame:
    place = damage["source_file"] + (", " + damage["source_place"]).fillna("")
    message = (
        "This repeats the record in " + place.groupby(content).transform("first") + ", and both are counted. "
        "Delete one if they are the same damage."
    )
    return findings_for(damage[content.duplicated()], "warning", "damage_repeated", message, damage["damage_id"])


def _unmatched(damage: pd.DataFrame, segments: pd.DataFrame, match_m: float) -> pd.DataFrame:
    lost = damage[damage["segment_id"].isna()]
    unknown = lost["route"].notna() & ~is_among(lost["route"], segments["route"])
    outcome = "so the record is kept but counts on no segment."
    road = ("segment of route " + lost["route"]).fillna("road")
    return join_findings(
        [
            findings_for(
                lost[unknown],
                "warning",
                "damage_route_unknown",
                f"No road has this route name, {outcome} Correct the name, or leave it blank to take the nearest road.",
                lost["route"],
            ),
            findings_for(
                lost[~unknown],
                "warning",
                "damage_unmatched",
                "No " + road + f" lies within {match_m:g} m, {outcome} Check its position, or raise [roads] match_m.",
                lost["lon"].round(6).astype("str") + ", " + lost["lat"].round(6).astype("str"),
            ),
        ]
    )
