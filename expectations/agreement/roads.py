"""Rules for the ranks of damage, and for the ground under road segments."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from expectations.agreement.audit import Audit, Rules, graded, is_same, is_true
from transforms.base.frames import Floats, Tables
from transforms.geo.coordinates import to_metres
from transforms.settings.study import Settings

VERTICAL_RANKS = {"small": 5, "medium": 10, "large": np.inf}
RANKS = pd.CategoricalDtype(["none", "small", "medium", "large"], ordered=True)
MOST_UNTESTED_M, SHORTEST_LOG_M = 2, 10
EDGE_OF_REACH_M = 0.01


def _of_records(tables: Tables, _: Settings) -> Rules:
    damage = tables["damage_points"]
    is_vertical = damage["kinds"].str.contains("step|heave|manhole_uplift|settlement")
    otherwise = pd.Series("none", damage.index).mask(damage["kinds"].str.contains("unknown"))
    expected = _by_size(damage["displacement_cm"]).where(is_vertical, otherwise)
    return {"vertical_rank_agrees": is_same(damage["vertical_rank"], expected)}


def _of_survey(tables: Tables, _: Settings) -> Rules:
    overlay = tables["segment_overlay"]
    surveyed, rank = is_true(overlay["surveyed"]), overlay["vertical_rank"]
    records = _records_on(overlay, tables["damage_segments"].merge(tables["damage_points"]))
    gravest = records["vertical_rank"].astype(RANKS).groupby(level=0).max().reindex(overlay.index).fillna("none")
    is_open = overlay.index.isin(records.index[records["vertical_rank"].isna()])
    # A record of unknown size or kind may leave the rank open, and never lets it be "none".
    follows_records = np.where(rank.isna(), is_open, is_same(rank, gravest) & ~(is_open & (rank == "none")))
    follows_size = is_same(rank, _by_size(overlay["max_vertical_cm"]).fillna("none")) | rank.isna()
    return {
        "null_has_a_reason": overlay["damage_count"].notna() == surveyed,
        "vertical_rank_agrees": np.where(surveyed, follows_records & follows_size, rank.isna()),
        "traffic_rank_agrees": is_same(overlay["traffic_rank"], _traffic_rank(overlay).where(surveyed)),
    }


def _of_ground(tables: Tables, settings: Settings) -> Rules:
    overlay, crs = tables["segment_overlay"], tables["study_area"]["crs"].iloc[0]
    judged = tables["liquefaction_borings"].merge(tables["borings"])
    is_whole = (judged["judged_depth_m"] >= SHORTEST_LOG_M) | is_true(judged["ends_in_firm_ground"])
    usable = judged[judged["pl"].notna() & (judged["untested_m"] <= MOST_UNTESTED_M) & is_whole]
    beyond_m = np.zeros(len(overlay))
    for scenario, rows in overlay.groupby("scenario").indices.items():
        nearest_m = _nearest_m(overlay.iloc[rows], usable[usable["scenario"] == scenario], crs)
        beyond_m[rows] = nearest_m - settings.surfaces.reach_m
    known = overlay[["pl", "h1_m"]].notna()
    # Only a mesh, a grid or a record can leave a place without shaking.
    may_lack = [one.name for one in settings.scenario if one.pga_gal is None or one.districts]
    skipped = tables["segment_ground"][tables["segment_ground"]["skip_reason"] == "no_shaking"]
    reasons = overlay.merge(skipped, how="left").set_axis(overlay.index)["skip_reason"]
    is_unshaken = reasons.isin(["no_shaking"]) & overlay["scenario"].isin(may_lack)
    return {
        "has_ground_within_reach": known.all(axis="columns") | (beyond_m > -EDGE_OF_REACH_M) | is_unshaken,
        "no_ground_beyond_reach": ~known.any(axis="columns") | (beyond_m < EDGE_OF_REACH_M),
    }


def _by_size(displacement_cm: pd.Series) -> pd.Series:
    return graded(displacement_cm.abs().round(6), VERTICAL_RANKS, limit_included=False)


def _records_on(overlay: pd.DataFrame, damage: pd.DataFrame) -> pd.DataFrame:
    """Indexed by the rows of `overlay` that they count on. A scenario that names no event takes all."""
    pairs = overlay[["segment_id", "event"]].reset_index().merge(damage, on="segment_id", suffixes=("_asked", ""))
    return pairs[pairs["event_asked"].isna() | (pairs["event_asked"] == pairs["event"])].set_index("index")


def _traffic_rank(overlay: pd.DataFrame) -> pd.Series:
    """Each line overrules those before it."""
    actions = overlay[["restriction", "damage_action"]]
    rank = pd.Series("none", overlay.index)
    rank[is_true(overlay["damage_count"] > 0) | overlay["restriction"].notna()] = "small"
    rank[actions.isin(["unknown"]).any(axis="columns")] = None
    rank[actions.isin(["repair"]).any(axis="columns")] = "medium"
    rank[actions.isin(["closure", "emergency_work"]).any(axis="columns")] = "large"
    return rank


def _nearest_m(places: pd.DataFrame, borings: pd.DataFrame, crs: str) -> Floats:
    """Infinite where there is no boring, or the coordinate system cannot place one of the two."""
    places_m, borings_m = (to_metres(rows["lon"], rows["lat"], crs) for rows in (places, borings))
    is_placed = np.isfinite(places_m).all(axis=1)
    nearest_m = np.full(len(places), np.inf)
    tree = KDTree(borings_m[np.isfinite(borings_m).all(axis=1)], balanced_tree=False)
    nearest_m[is_placed] = tree.query(places_m[is_placed])[0]
    return nearest_m


AUDITS = (
    Audit(
        "damage_points",
        "damage_id",
        {"damage_points": ["damage_id", "kinds", "displacement_cm", "vertical_rank"]},
        _of_records,
    ),
    Audit(
        "segment_overlay",
        "segment_id",
        {
            "segment_overlay": [
                *("segment_id", "event", "surveyed", "damage_count", "max_vertical_cm", "vertical_rank"),
                *("restriction", "damage_action", "traffic_rank"),
            ],
            "damage_segments": ["damage_id", "segment_id"],
            "damage_points": ["damage_id", "event", "vertical_rank"],
        },
        _of_survey,
    ),
    Audit(
        "segment_overlay",
        "segment_id",
        {
            "segment_overlay": ["scenario", "segment_id", "lon", "lat", "pl", "h1_m"],
            "segment_ground": ["scenario", "segment_id", "skip_reason"],
            "liquefaction_borings": [
                *("scenario", "boring_id", "pl", "untested_m", "judged_depth_m", "ends_in_firm_ground")
            ],
            "borings": ["boring_id", "lon", "lat"],
            "study_area": ["crs"],
        },
        _of_ground,
    ),
)
