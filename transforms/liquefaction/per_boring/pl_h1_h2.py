"""From a calculation sheet to the figures of each boring: PL, H1, H2, Dcy, settlement, ranks and the critical PGA."""

from typing import Any

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from transforms.base.frames import Booleans, Floats, Integers
from transforms.ground import per_log
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.ground.firm_ground import ends_in_firm_ground
from transforms.ground.layers import by_name
from transforms.ground.logs import micrometres
from transforms.ground.properties import first_label
from transforms.liquefaction.columns import MOST_UNTESTED_M
from transforms.liquefaction.dcy import dcy_grade
from transforms.liquefaction.land_rank import THICK_CRUST_M, rank_logs
from transforms.liquefaction.methods.registry import METHODS
from transforms.liquefaction.per_boring.critical_pga import pga_at_pl
from transforms.liquefaction.per_boring.surface_damage import surface_damage
from transforms.liquefaction.per_boring.untested import Spans, untested_spans
from transforms.settings.ground import GroundSettings, setting_key
from transforms.settings.scenario import Judgement

_UNSETTLED = dict.fromkeys(("settlement_cm", "settlement_is_lower_bound", "lsn"), np.nan)


def summarise_logs(
    pga_gal: Floats,
    sheet: pd.DataFrame,
    layers: pd.DataFrame,
    tests: pd.DataFrame,
    ground: GroundSettings,
    judgement: Judgement,
) -> pd.DataFrame:
    """One row for each log, as `pga_gal` has."""
    count, method, has_strains = len(pga_gal), METHODS[judgement.method], judgement.magnitude is not None
    log, top, bottom, fl = (sheet[name].to_numpy() for name in ("log", "top_m", "bottom_m", "fl"))
    judged, liquefied = ~np.isnan(fl), fl <= 1
    needs_test, is_clayey_fill = sheet["needs_test"].to_numpy(), sheet["is_clayey_fill"].to_numpy()
    has_n, screened_out = sheet["n_value"].notna().to_numpy(), sheet["is_screened_out"].to_numpy()
    has_test = judged | (has_n & screened_out)
    untested = untested_spans(sheet, needs_test, has_test, ground.test_reach_m)
    untested_m = untested.thickness_above(np.full(count, JUDGED_DEPTH_M))

    length_m = np.nan_to_num(per_log.last(count, layers["log"].to_numpy(), layers["bottom_m"].to_numpy()))
    firm = ends_in_firm_ground(count, layers, tests, ground)
    stops_short = (length_m < JUDGED_DEPTH_M) & ~firm

    ends_crust = liquefied | sheet["is_soft_fill"].to_numpy()
    crust_m = per_log.least(count, log[ends_crust], top[ends_crust])
    h1_is_lower_bound = np.isnan(crust_m) & stops_short
    h1_m = per_log.tidy(np.where(h1_is_lower_bound, length_m, np.fmin(crust_m, JUDGED_DEPTH_M)))

    runs = _liquefied_runs(log[liquefied], top[liquefied], bottom[liquefied], ground.h2_gap_m)
    liquefied_m = _first_thickness(count, runs)
    h2_m = per_log.tidy(_stratum_thickness(count, layers, ground.h2_stratum) if ground.h2_stratum else liquefied_m)

    pl, pl_assumed_share = _pl(count, sheet, liquefied)
    pl_is_lower_bound = (untested_m > MOST_UNTESTED_M) | stops_short
    strained_cm = sheet["cyclic_strain_pct"].to_numpy()[liquefied] * (bottom - top)[liquefied]
    dcy_cm = per_log.tidy(per_log.total(count, log[liquefied], strained_cm) if method.gives_dcy else pl * np.nan)

    could_end_crust = needs_test | is_clayey_fill  # only its N tells whether clayey fill is crust
    unknown_crust = untested_spans(sheet, could_end_crust, has_test, ground.test_reach_m)
    ranks = rank_logs(
        h1_m,
        dcy_cm if method.gives_dcy else pl,
        h1_is_lower_bound=h1_is_lower_bound,
        pl_is_lower_bound=pl_is_lower_bound,
        untested_crust_m=unknown_crust.thickness_above(np.minimum(h1_m, THICK_CRUST_M)),
        unproven_from_m=_first_below_the_tests(count, sheet, could_end_crust, tests),
    )
    first_end_m, last_top_m = per_log.least(count, runs.log, runs.bottom_m), per_log.last(count, runs.log, runs.top_m)
    runs_may_join = untested.thickness_above(last_top_m) > untested.thickness_above(first_end_m)
    ishihara = surface_damage(
        h1_m,
        h2_m,
        pga_gal,
        h1_is_lower_bound=h1_is_lower_bound,
        liquefied_m=liquefied_m,
        runs=runs,
        unseen_m=np.where(pl_is_lower_bound | runs_may_join, JUDGED_DEPTH_M, untested_m),
        untested_above=unknown_crust.thickness_above,
    )

    # Stricter than for PL: the 2 m of loose sand that PL lets pass would settle by 10 cm.
    settlement = _settlement(count, sheet, judged, pl_is_lower_bound | (untested_m > 0)) if has_strains else _UNSETTLED

    nothing_judged = (untested_m > 0) & ~per_log.has_any(count, log[judged])
    skip_reason = first_label(
        {
            "no_layers": length_m == 0,
            # Also with nothing to judge: the logs of clay alone would make a map that is safe all over.
            "no_shaking": np.isnan(pga_gal),
            "no_usable_tests": nothing_judged & per_log.has_any(count, log[has_n & ~screened_out]),
            "no_tests": nothing_judged,
        }
    )
    results = pd.DataFrame(
        {
            "pl": pl,
            "pl_is_lower_bound": pd.array(pl_is_lower_bound, dtype="boolean"),
            "pl_assumed_share": pl_assumed_share,
            "pl_class": pl_class(pl),
            "min_fl": per_log.least(count, log[judged], fl[judged]),
            "h1_m": h1_m,
            "h1_is_lower_bound": pd.array(h1_is_lower_bound, dtype="boolean"),
            "h2_m": h2_m,
            "untested_in_crust_m": untested.thickness_above(h1_m),
            "dcy_cm": dcy_cm,
            "dcy_grade": dcy_grade(dcy_cm),
            **ranks,
            **ishihara,
            **settlement,
            **_critical_pgas(count, sheet, judged),
        }
    )
    if not (has_results := skip_reason.isna()).all():
        results = results[has_results].reindex(results.index)
    return results.assign(
        untested_m=np.where(length_m > 0, untested_m, np.nan),
        judged_depth_m=np.minimum(length_m, JUDGED_DEPTH_M),
        ends_in_firm_ground=firm,
        skip_reason=skip_reason,
    )


def pl_class(pl: Floats) -> ExtensionArray:
    return first_label({"very_low": pl == 0, "low": pl <= 5, "high": pl <= 15, "very_high": pl > 15})


def _pl(count: int, sheet: pd.DataFrame, liquefied: Booleans) -> tuple[Floats, Floats]:
    """PL, and the share of it from slices whose fines content was neither measured nor given."""
    log, increment = sheet["log"].to_numpy()[liquefied], sheet["pl_increment"].to_numpy()[liquefied]
    assumed = (sheet["property_source"] != "measured").to_numpy()[liquefied]
    if "override_fines_pct" in sheet:
        assumed &= sheet["override_fines_pct"].isna().to_numpy()[liquefied]
    pl = per_log.total(count, log, increment)
    share = per_log.total(count, log[assumed], increment[assumed]) / np.where(pl > 0, pl, np.nan)
    # A shallow test that stands for a thick slice carries its large weight all the way down, and can pass 100.
    return np.minimum(pl, 100), share


def _settlement(count: int, sheet: pd.DataFrame, judged: Booleans, is_lower_bound: Booleans) -> dict[str, Any]:
    """Of every judged slice, since soil settles somewhat at a safety factor of up to 2."""
    names = ("log", "volumetric_strain", "depth_m", "top_m", "bottom_m")
    log, strain, depth_m, top_m, bottom_m = (sheet[name].to_numpy()[judged] for name in names)
    settled_m = strain * (bottom_m - top_m)
    return {
        "settlement_cm": 100 * per_log.total(count, log, settled_m),
        "settlement_is_lower_bound": pd.array(is_lower_bound, dtype="boolean"),
        "lsn": 1000 * per_log.total(count, log, settled_m / depth_m),
    }


def _first_below_the_tests(count: int, sheet: pd.DataFrame, among: Booleans, tests: pd.DataFrame) -> Floats:
    """The depth at which these slices begin below each log's deepest test; NaN where none lies below it."""
    deepest_m = np.nan_to_num(per_log.last(count, tests["log"].to_numpy(), tests["depth_m"].to_numpy()))
    log, top_m, bottom_m = (sheet[name].to_numpy() for name in ("log", "top_m", "bottom_m"))
    below = among & (bottom_m > deepest_m[log])
    return per_log.least(count, log[below], np.maximum(top_m[below], deepest_m[log[below]]))


def _critical_pgas(count: int, sheet: pd.DataFrame, judged: Booleans) -> dict[str, Floats]:
    names = ("log", "fl", "pga_gal", "pl_weight", "top_m", "bottom_m")
    log, fl, pga_gal, pl_weight, top_m, bottom_m = (sheet[name].to_numpy()[judged] for name in names)
    liquefies_at_gal, weight = fl * pga_gal, pl_weight * (bottom_m - top_m)
    return {
        "critical_pga_gal": per_log.least(count, log, liquefies_at_gal),
        **{f"critical_pga_pl{pl}_gal": pga_at_pl(count, log, liquefies_at_gal, weight, pl) for pl in (5, 15)},
    }


def _liquefied_thickness(count: int, log: Integers, top_m: Floats, bottom_m: Floats, gap_m: float) -> Floats:
    """From the first liquefied slice down to the first gap of `gap_m`. The slices come in log order."""
    return _first_thickness(count, _liquefied_runs(log, top_m, bottom_m, gap_m))


def _first_thickness(count: int, runs: Spans) -> Floats:
    return np.nan_to_num(per_log.least(count, runs.log, runs.bottom_m) - per_log.least(count, runs.log, runs.top_m))


def _liquefied_runs(log: Integers, top_m: Floats, bottom_m: Floats, gap_m: float) -> Spans:
    """The liquefied layers, which a gap of `gap_m` parts. The first of a log is its H2. Slices come in log order."""
    ends_a_run = np.ones(len(log), bool)
    ends_a_run[:-1] = (log[1:] != log[:-1]) | (micrometres(top_m[1:] - bottom_m[:-1]) >= round(gap_m * 1e6))
    return Spans(log[ends_a_run], top_m[np.roll(ends_a_run, 1)], bottom_m[ends_a_run])


def _stratum_thickness(count: int, layers: pd.DataFrame, stratum: str) -> Floats:
    """0 where a log's strata do not include it, and unknown where the log names no strata."""
    log, thickness_m = layers["log"].to_numpy(), (layers["bottom_m"] - layers["top_m"]).to_numpy()
    within = by_name(layers["stratum"], lambda name: setting_key(name) == setting_key(stratum), False)
    names_strata = per_log.has_any(count, log[layers["stratum"].notna().to_numpy()])
    return np.where(names_strata, per_log.total(count, log[within], thickness_m[within]), np.nan)
