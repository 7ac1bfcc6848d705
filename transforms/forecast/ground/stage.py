"""The stages that work on the ground alone, so that a new record of damage does not make them run again."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transforms.base.findings import join_findings, study_finding
from transforms.base.frames import Tables, empty_frame, typed_frame
from transforms.forecast.ground.borings import BOUND_FLAGS, Borings, borings_of
from transforms.forecast.ground.estimate import fit_field
from transforms.forecast.ground.spread import BOUNDED, QUANTITIES, chance_of_pl_over
from transforms.forecast.ground.unused import contradictions, unused_in_bad_ground
from transforms.geo.coordinates import to_metres
from transforms.hazard.pl_map import usable_borings, why_assumed
from transforms.hazard.variogram import FALLBACK_RANGE_M, Variogram
from transforms.messages.message import say
from transforms.settings.forecast import ForecastSettings
from transforms.shaking.columns import SCENARIO

PL_LIMITS = (5, 15)
_WITH_NO_BORING = Variogram(0.5, 0.5, FALLBACK_RANGE_M)


def plan_forecast(
    scenario_events: pd.DataFrame, varying_scenarios: pd.DataFrame, forecast_settings: ForecastSettings | None
) -> Tables:
    """The scenarios to forecast, those that need the logs, and the one to learn from. None without [forecast]."""
    rows = slice(None if forecast_settings else 0)
    scenarios = typed_frame(scenario_events[rows], [SCENARIO])
    learn_from = forecast_settings.learn_from if forecast_settings else None
    return {
        "forecast_scenarios": scenarios,
        "forecast_varying_scenarios": varying_scenarios[rows],
        "forecast_surveyed_scenario": scenarios[scenarios["scenario"].isin([learn_from])],
    }


def spread_ground(
    forecast_scenarios: pd.DataFrame,
    borings: pd.DataFrame,
    liquefaction_borings: pd.DataFrame,
    boring_curves: pd.DataFrame,
    settling_slices: pd.DataFrame,
    road_segments: pd.DataFrame,
    segment_ground: pd.DataFrame,
    crs: str,
) -> Tables:
    """`segment_spread` has a row for each scenario and segment. `spread_under` says what it holds."""
    if forecast_scenarios.empty or road_segments.empty:
        idle = [study_finding(say("forecast_no_roads"))] if len(forecast_scenarios) else []
        return {"segment_spread": empty_frame([SCENARIO]), "findings": join_findings(idle)}
    usable = usable_borings(borings, liquefaction_borings, crs)
    usable = usable.merge(liquefaction_borings[["scenario", "boring_id", *QUANTITIES[1:], *BOUND_FLAGS]])
    unused = unused_in_bad_ground(borings, liquefaction_borings, usable, crs)
    east_m, north_m = to_metres(road_segments["lon"], road_segments["lat"], crs).T
    places = road_segments[["segment_id", "route", "length_m", "lon", "lat"]].assign(east_m=east_m, north_m=north_m)
    ground = segment_ground[["scenario", "segment_id", "pga_gal", "nearest_boring_m", "reach_m", "skip_reason"]]
    parts = []
    findings: list[pd.DataFrame] = []
    for name in sorted(forecast_scenarios["scenario"]):
        known = borings_of(name, usable[usable["scenario"] == name], boring_curves, settling_slices)
        spread, shape = spread_under(known, places.merge(ground[ground["scenario"] == name]))
        parts.append(spread)
        findings += _doubts(name, spread, shape)
        findings += contradictions(name, spread, unused[unused["scenario"] == name])
    return {"segment_spread": pd.concat(parts, ignore_index=True), "findings": join_findings(findings)}


def spread_under(borings: Borings, segments: pd.DataFrame) -> tuple[pd.DataFrame, Variogram]:
    """Segments with `east_m`, `north_m`, `pga_gal` and `skip_reason` gain:

    - each quantity's `_centre` and `_sd` on its scale, and the chances of PL: NaN where there is a `skip_reason`;
    - `pl_lower_bound_share` and `settlement_lower_bound_share`: NaN where their quantity is;
    - `doubt` about the class of PL, from 0 to 1, also beyond reach: NaN where the shaking is unknown;
    - `reducible`, the share of the error's variance that is no nugget, and the variogram's `range_m`;
    - `shaking_gal`: its PGA or, where that would need a log, the median of the borings'.
    """
    pga_gal, points_m = segments["pga_gal"].to_numpy(), segments[["east_m", "north_m"]].to_numpy()
    assessed = segments["skip_reason"].isna().to_numpy()
    centre, sd = np.full((2, len(QUANTITIES), len(segments)), np.nan)
    share = np.full((len(BOUNDED), len(segments)), np.nan)
    unit_variance, shape, is_shaken = np.ones(len(segments)), _WITH_NO_BORING, assessed | ~np.isnan(pga_gal)
    if len(borings.points_m):
        field = fit_field(borings, pd.Series(pga_gal).max())
        centre, sd, unit_variance, share = field.at_large(pga_gal)
        if assessed.any():
            near = field.at(points_m[assessed], pga_gal[assessed])
            centre[:, assessed], sd[:, assessed], unit_variance[assessed], share[:, assessed] = near
        shape, is_shaken = field.shape, is_shaken | (borings.varying is None)
    chances = {f"p_pl_over_{limit}": chance_of_pl_over(limit, centre[0], sd[0]) for limit in PL_LIMITS}
    doubt = np.mean([4 * chance * (1 - chance) for chance in chances.values()], axis=0)
    values = chances | {
        f"{name}_{part}": row
        for part, rows in (("centre", centre), ("sd", sd))
        for name, row in zip(QUANTITIES, rows, strict=True)
    }
    share[-1, np.isnan(centre[-1])] = np.nan
    values |= {f"{name}_lower_bound_share": row for name, row in zip(BOUNDED, share, strict=True)}
    # Rounded, as the last bits of a solution differ between processors.
    spread = segments.assign(
        **{name: np.where(assessed, own, np.nan).round(6) for name, own in values.items()},
        doubt=np.where(is_shaken, np.nan_to_num(doubt, nan=1.0), np.nan).round(6),
        reducible=np.maximum(1 - shape.nugget / unit_variance, 0).round(6),
        range_m=shape.range_m,
        shaking_gal=segments["pga_gal"].fillna(pd.Series(borings.pga_gal, dtype=float).median()),
    )
    return spread, shape


def _doubts(scenario: str, spread: pd.DataFrame, shape: Variogram) -> Iterator[pd.DataFrame]:
    if shape.fallback and spread["skip_reason"].isna().any():
        yield study_finding(say("forecast_error_assumed", reason=why_assumed(shape.fallback)), scenario)
