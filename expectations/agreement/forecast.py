"""Rules for the forecast: unknown ground gets none, sums follow from segments, and a model has earned its use."""

import numpy as np
import pandas as pd

from expectations.agreement.audit import Audit, Rules, is_same, is_true
from transforms.base.frames import Booleans, Tables
from transforms.settings.study import Settings

SUM_TOLERANCE_M = 0.01
_RISING = (
    ("p_pl_over_15", "p_pl_over_5"),
    ("p_large", "p_damage"),
    ("p_damage_low", "p_damage", "p_damage_high"),
    ("p_large_low", "p_large", "p_large_high"),
)
_RISING_TOTALS = (
    ("damaged_low_m", "expected_damaged_m", "damaged_high_m", "assessed_m", "length_m"),
    ("large_low_m", "expected_large_m", "large_high_m", "assessed_m"),
)
_EXPECTED = {"expected_damaged_m": "p_damage", "expected_large_m": "p_large", "expected_pl_over_15_m": "p_pl_over_15"}


def _of_chances(tables: Tables, _: Settings) -> Rules:
    segments = tables["segment_forecast"]
    ground = segments[["scenario", "segment_id"]].merge(tables["segment_ground"], how="left").set_axis(segments.index)
    has_ground, is_assessed = ground["skip_reason"].isna(), segments["skip_reason"].isna()
    by_hazus = segments["basis"] == "hazus"
    is_unsettled = has_ground & by_hazus & segments["settlement_cm"].isna()
    known = segments[["p_pl_over_5", "p_pl_over_15"]].notna()
    return {
        "null_has_a_reason": (segments["p_damage"].notna() == is_assessed)
        & np.where(segments["p_large"].notna(), is_assessed, ~(is_assessed & by_hazus)),
        "reason_agrees": is_same(segments["skip_reason"], ground["skip_reason"].mask(is_unsettled, "no_settlement")),
        "known_where_ground_is": known.eq(has_ground, axis="index").all(axis="columns")
        & (has_ground | segments["settlement_cm"].isna()),
        "chances_are_in_order": _rise(segments, _RISING, 0),
        "basis_agrees": segments["basis"].isin(tables["forecast_basis"]["basis"]),
    }


def _of_routes(tables: Tables, _: Settings) -> Rules:
    return _add_up(tables["route_forecast"], tables["segment_forecast"], ["scenario", "route"])


def _of_all_roads(tables: Tables, _: Settings) -> Rules:
    return _add_up(tables["scenario_forecast"], tables["segment_forecast"], ["scenario"])


def _of_rows(tables: Tables, _: Settings) -> Rules:
    """The other rules pass on an empty table."""
    overlay = tables["segment_overlay"]
    counts = {"segment_forecast": len(overlay), "route_forecast": len(overlay.drop_duplicates())}
    counts["scenario_forecast"] = overlay["scenario"].nunique()
    is_whole = all(len(tables[name]) == count for name, count in counts.items())
    return {"every_road_is_forecast": np.full(len(tables["forecast_basis"]), is_whole)}


def _of_skill(tables: Tables, _: Settings) -> Rules:
    skill = tables["damage_model_skill"]
    is_used, is_learnt = is_true(skill["used"]), (tables["forecast_basis"]["basis"] == "learnt").any()
    return {
        "used_only_if_better": ~is_used | is_true((skill["brier"] < skill["plain_brier"]) & (skill["gain_low"] > 0)),
        "basis_agrees": np.where(skill["outcome"] == "damage", is_used == is_learnt, is_learnt | ~is_used),
    }


def _add_up(totals: pd.DataFrame, segments: pd.DataFrame, key: list[str]) -> Rules:
    length_m = segments["length_m"]
    lengths = {"length_m": length_m, "assessed_m": length_m.where(segments["p_damage"].notna(), 0)}
    lengths |= {name: length_m * segments[chance] for name, chance in _EXPECTED.items()}
    sums = totals[key].join(segments[key].assign(**lengths).groupby(key).sum(min_count=1), on=key)
    is_sum = np.isclose(totals[list(lengths)], sums[list(lengths)], rtol=0, atol=SUM_TOLERANCE_M, equal_nan=True)
    return {
        "segments_add_up": is_sum.all(axis=1),
        "lengths_are_in_order": _rise(totals, _RISING_TOTALS, SUM_TOLERANCE_M),
    }


def _rise(rows: pd.DataFrame, chains: tuple[tuple[str, ...], ...], tolerance: float) -> Booleans:
    """Whether no value of a chain is greater than the next, where both are known."""
    steps = np.hstack([np.diff(rows[list(chain)].to_numpy(float)) for chain in chains])
    return np.asarray(~(steps < -tolerance).any(axis=1))


def _columns(*groups: tuple[str, ...]) -> list[str]:
    return list(dict.fromkeys(name for group in groups for name in group))


_SUMMED = ["scenario", "route", "length_m", *_EXPECTED.values()]
_TOTALS = _columns(("scenario", *_EXPECTED), *_RISING_TOTALS)
AUDITS = (
    Audit(
        "segment_forecast",
        "segment_id",
        {
            "segment_forecast": _columns(("scenario", "segment_id", "basis", "skip_reason", "settlement_cm"), *_RISING),
            "segment_ground": ["scenario", "segment_id", "skip_reason"],
            "forecast_basis": ["basis"],
        },
        _of_chances,
    ),
    Audit("route_forecast", "route", {"route_forecast": ["route", *_TOTALS], "segment_forecast": _SUMMED}, _of_routes),
    Audit("scenario_forecast", "scenario", {"scenario_forecast": _TOTALS, "segment_forecast": _SUMMED}, _of_all_roads),
    Audit(
        "forecast_basis",
        "basis",
        {name: ["basis"] for name in ("forecast_basis", "segment_forecast", "route_forecast", "scenario_forecast")}
        | {"segment_overlay": ["scenario", "route"]},
        _of_rows,
    ),
    Audit(
        "damage_model_skill",
        "outcome",
        {"damage_model_skill": ["outcome", "used", "brier", "plain_brier", "gain_low"], "forecast_basis": ["basis"]},
        _of_skill,
    ),
)
