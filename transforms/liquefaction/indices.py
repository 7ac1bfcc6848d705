"""From a calculation sheet to the figures of each boring: PL, H1, H2, Dcy, the land rank and the critical PGA."""

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from transforms.frames import Booleans, Floats, Integers
from transforms.ground.layers import by_name
from transforms.ground.logs import micrometres
from transforms.ground.properties import first_label
from transforms.liquefaction.columns import JUDGED_DEPTH_M
from transforms.liquefaction.critical import pga_at_pl
from transforms.liquefaction.methods.method import Method
from transforms.liquefaction.screening import UNJUDGEABLE
from transforms.liquefaction.settlement import dcy_grade, land_rank
from transforms.settings.ground import GroundSettings, setting_key


def summarise_logs(
    pga_gal: Floats,
    sheet: pd.DataFrame,
    layers: pd.DataFrame,
    tests: pd.DataFrame,
    ground: GroundSettings,
    method: Method,
) -> pd.DataFrame:
    """One row for each log, as `pga_gal` has."""
    count = len(pga_gal)
    log, top, bottom, fl = (sheet[name].to_numpy() for name in ("log", "top_m", "bottom_m", "fl"))
    judged, liquefied = ~np.isnan(fl), fl <= 1
    untested = (sheet["skip_reason"].isna() | sheet["skip_reason"].isin(UNJUDGEABLE)).to_numpy() & ~judged
    untested_m = _sum(count, log[untested], (bottom - top)[untested])

    length_m = np.nan_to_num(_last(count, layers, layers["bottom_m"].to_numpy()))
    firm = ends_in_firm_ground(count, layers, tests, ground)

    ends_crust = liquefied | sheet["is_soft_fill"].to_numpy()
    crust_m = _least(count, log[ends_crust], top[ends_crust])
    is_lower_bound = np.isnan(crust_m) & (length_m < JUDGED_DEPTH_M) & ~firm
    h1_m = _tidy(np.where(is_lower_bound, length_m, np.fmin(crust_m, JUDGED_DEPTH_M)))

    def untested_above(depth_m: Floats) -> Floats:
        reach_m = np.minimum(bottom[untested], depth_m[log[untested]])
        return _tidy(_sum(count, log[untested], np.maximum(reach_m - top[untested], 0)))

    if ground.h2_stratum:
        h2_m = _stratum_thickness(count, layers, ground.h2_stratum)
    else:
        h2_m = _liquefied_thickness(count, log[liquefied], top[liquefied], bottom[liquefied], ground.h2_gap_m)

    nothing_judged = _any(count, log[untested]) & ~_any(count, log[judged])
    skip_reason = first_label(
        {
            "no_layers": length_m == 0,
            # Also with nothing to judge: the logs of clay alone would make a map that is safe all over.
            "no_shaking": np.isnan(pga_gal),
            "no_usable_tests": nothing_judged & _any(count, log[untested & sheet["n_value"].notna().to_numpy()]),
            "no_tests": nothing_judged,
        }
    )
    # A shallow test that stands for a thick slice carries its large weight all the way down, and can pass 100.
    pl = np.minimum(_sum(count, log[judged], sheet["pl_increment"].to_numpy()[judged]), 100)
    strained_cm = sheet["cyclic_strain_pct"].to_numpy()[liquefied] * (bottom - top)[liquefied]
    dcy_cm = _tidy(_sum(count, log[liquefied], strained_cm)) if method.gives_dcy else np.full(count, np.nan)
    crust_is_known = ~(is_lower_bound & (h1_m <= 5)) & (untested_above(np.minimum(h1_m, 5)) <= 0.5)
    results = pd.DataFrame(
        {
            "pl": pl,
            "pl_class": pl_class(pl),
            "min_fl": _least(count, log[judged], fl[judged]),
            "h1_m": h1_m,
            "h1_is_lower_bound": pd.array(is_lower_bound, dtype="boolean"),
            "h2_m": _tidy(h2_m),
            "untested_in_crust_m": untested_above(h1_m),
            "dcy_cm": dcy_cm,
            "dcy_grade": dcy_grade(dcy_cm),
            "land_rank": land_rank(h1_m, dcy_cm if method.gives_dcy else pl, crust_is_known),
            **_critical_pgas(count, sheet, judged),
        }
    )
    if not (has_results := skip_reason.isna()).all():
        results = results[has_results].reindex(results.index)
    return results.assign(
        untested_m=np.where(length_m > 0, _tidy(untested_m), np.nan),
        judged_depth_m=np.minimum(length_m, JUDGED_DEPTH_M),
        ends_in_firm_ground=firm,
        skip_reason=skip_reason,
    )


def ends_in_firm_ground(count: int, layers: pd.DataFrame, tests: pd.DataFrame, ground: GroundSettings) -> Booleans:
    ends_in_rock = _last(count, layers, (layers["soil_class"] == "bedrock").to_numpy()) == 1
    return ends_in_rock | (_last(count, tests, tests["n_value"].to_numpy()) >= ground.firm_ground_n)


def pl_class(pl: Floats) -> ExtensionArray:
    return first_label({"very_low": pl == 0, "low": pl <= 5, "high": pl <= 15, "very_high": pl > 15})


def _critical_pgas(count: int, sheet: pd.DataFrame, judged: Booleans) -> dict[str, Floats]:
    names = ("log", "fl", "pga_gal", "pl_weight", "top_m", "bottom_m")
    log, fl, pga_gal, pl_weight, top_m, bottom_m = (sheet[name].to_numpy()[judged] for name in names)
    liquefies_at_gal, weight = fl * pga_gal, pl_weight * (bottom_m - top_m)
    return {
        "critical_pga_gal": _least(count, log, liquefies_at_gal),
        **{f"critical_pga_pl{pl}_gal": pga_at_pl(count, log, liquefies_at_gal, weight, pl) for pl in (5, 15)},
    }


def _liquefied_thickness(count: int, log: Integers, top_m: Floats, bottom_m: Floats, gap_m: float) -> Floats:
    """From the first liquefied slice down to the first gap of `gap_m`. The slices come in log order."""
    ends_a_run = np.ones(len(log), bool)
    ends_a_run[:-1] = (log[1:] != log[:-1]) | (micrometres(top_m[1:] - bottom_m[:-1]) >= round(gap_m * 1e6))
    return np.nan_to_num(_least(count, log[ends_a_run], bottom_m[ends_a_run]) - _least(count, log, top_m))


def _stratum_thickness(count: int, layers: pd.DataFrame, stratum: str) -> Floats:
    """0 where a log's strata do not include it, and unknown where the log names no strata."""
    log, thickness_m = layers["log"].to_numpy(), (layers["bottom_m"] - layers["top_m"]).to_numpy()
    within = by_name(layers["stratum"], lambda name: setting_key(name) == setting_key(stratum), False)
    names_strata = _any(count, log[layers["stratum"].notna().to_numpy()])
    return np.where(names_strata, _sum(count, log[within], thickness_m[within]), np.nan)


def _tidy(length_m: Floats) -> Floats:
    """Without round-off, so that 2 m untested is not "more than 2 m"."""
    return np.round(length_m, 6)


def _sum(count: int, log: Integers, values: Floats) -> Floats:
    return np.bincount(log, values, count).astype(float)


def _any(count: int, log: Integers) -> Booleans:
    return np.bincount(log, minlength=count) > 0


def _least(count: int, log: Integers, values: Floats) -> Floats:
    least = np.full(count, np.nan)
    np.fmin.at(least, log, values)
    return least


def _last(count: int, rows: pd.DataFrame, values: Floats | Booleans) -> Floats:
    log = rows["log"].to_numpy()
    is_last = np.diff(log, append=-1) != 0
    last = np.full(count, np.nan)
    last[log[is_last]] = values[is_last]
    return last
