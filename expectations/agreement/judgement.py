"""Rules for the judgement of borings, and for the classes of PL."""

import numpy as np
import pandas as pd

from expectations.agreement.audit import ROUND_OFF, Audit, Rules, graded, is_close, is_same
from transforms.base.frames import Integers, Tables, is_among, look_up, positions_among
from transforms.liquefaction.methods.registry import METHODS
from transforms.settings.study import Settings

PL_CLASSES = {"very_low": 0, "low": 5, "high": 15, "very_high": np.inf}
DCY_GRADES = {"none": 0, "slight": 5, "small": 10, "medium": 20, "large": 40, "severe": np.inf}
JUDGED_DEPTH_M, GREATEST_PL = 20, 100


def _of_depths(tables: Tables, _: Settings) -> Rules:
    depths = tables["liquefaction_depths"]
    return {
        "null_has_a_reason": depths["fl"].isna() == depths["skip_reason"].notna(),
        "fl_is_r_over_l": is_close(depths["fl"], depths["resistance_ratio"] / depths["stress_ratio"]),
        "increment_follows_fl": is_close(depths["pl_increment"], _pl_increment(depths)),
        "de_follows_fl": is_close(
            depths["de"], _de(depths, "fl", "resistance_ratio", "depth_m").where(depths["de"].notna())
        ),
    }


def _of_layers(tables: Tables, _: Settings) -> Rules:
    layers = tables["liquefaction_layers"]
    de = _de(layers, "mean_fl", "mean_resistance_ratio", "bottom_m")
    return {
        "null_has_a_reason": layers["de"].isna() == layers["no_de_reason"].notna(),
        "de_follows_fl": is_close(layers["de"], de.where(layers["de"].notna())),
    }


def _of_borings(tables: Tables, settings: Settings) -> Rules:
    borings, tests = tables["liquefaction_borings"], tables["spt_tests"]
    sums = _sums_over_depths(borings, tables["liquefaction_depths"])
    reason, has_result = borings["skip_reason"], borings["skip_reason"].isna()
    gives_dcy = borings["method"].isin([name for name, method in METHODS.items() if method.gives_dcy])
    pga_is_set = borings["scenario"].isin(
        [
            scenario.name
            for scenario in settings.scenario
            if all(one.pga_gal or one.design_motion or one.fault for one in scenario.judgements())
        ]
    )
    tests_to_judge = tests.loc[tests["depth_m"] <= JUDGED_DEPTH_M, "boring_id"].value_counts()
    reason_is_true = (
        ((reason == "no_layers") & ~is_among(borings["boring_id"], tables["soil_layers"]["boring_id"]))
        | ((reason == "no_shaking") & borings["pga_gal"].isna() & ~pga_is_set)
        | (reason.isin(["no_tests", "no_usable_tests"]) & (borings["untested_m"] > 0))
    )
    results = borings[["pl", "h1_m", "pl_is_lower_bound", "h1_is_lower_bound"]]
    return {
        "null_has_a_reason": results.notna().eq(has_result, axis="index").all(axis="columns"),
        "reason_is_true": has_result | (reason_is_true & sums["min_fl"].isna()),
        "each_test_has_a_row": sums["rows"] >= look_up(borings["boring_id"], tests_to_judge).fillna(0),
        "pga_follows_khgl": is_close(
            borings["khgl"], (borings["pga_gal"] / 980).where(borings["design_motion"].notna())
        ),
        "pl_is_the_sum": is_close(borings["pl"], sums["pl"].clip(upper=GREATEST_PL).where(has_result)),
        "dcy_is_the_sum": is_close(borings["dcy_cm"], sums["dcy_cm"].where(has_result & gives_dcy)),
        "min_fl_is_the_least": is_close(borings["min_fl"], sums["min_fl"]),
        "crust_does_not_liquefy": ~(borings["h1_m"] - sums["liquefies_from_m"] > ROUND_OFF),
        "pl_class_agrees": is_same(borings["pl_class"], graded(borings["pl"], PL_CLASSES, limit_included=True)),
        "dcy_grade_agrees": is_same(borings["dcy_grade"], graded(borings["dcy_cm"], DCY_GRADES, limit_included=True)),
        "land_rank_agrees": is_same(borings["land_rank"], _land_rank(borings).where(borings["no_rank_reason"].isna())),
    }


def _of_cells(tables: Tables, _: Settings) -> Rules:
    cells = tables["mesh_hazard"]
    return {"pl_class_agrees": is_same(cells["pl_class"], graded(cells["pl"], PL_CLASSES, limit_included=True))}


def _pl_increment(depths: pd.DataFrame) -> pd.Series:
    return (1 - depths["fl"]).clip(lower=0) * (10 - 0.5 * depths["depth_m"]) * (depths["bottom_m"] - depths["top_m"])


def _de(rows: pd.DataFrame, fl: str, resistance_ratio: str, depth_m: str) -> pd.Series:
    """The table of DE, in sixths."""
    is_deep, is_strong = rows[depth_m] > 10, rows[resistance_ratio] - 1e-12 > 0.3
    under = [rows[fl] - 1e-12 <= limit for limit in (1 / 3, 2 / 3, 1, np.inf)]
    sixths: list[Integers] = [
        np.where(is_deep, 2, is_strong),
        np.where(is_deep | is_strong, 4, 2),
        np.where(is_deep | is_strong, 6, 4),
        np.full(len(rows), 6),
    ]
    return pd.Series(np.select(under, sixths, np.nan) / 6, rows.index)


def _sums_over_depths(borings: pd.DataFrame, depths: pd.DataFrame) -> pd.DataFrame:
    """By row of `borings`."""
    liquefies = depths["fl"] <= 1
    terms = {
        "pl": _pl_increment(depths),
        "dcy_cm": (depths["cyclic_strain_pct"] * (depths["bottom_m"] - depths["top_m"])).where(liquefies),
        "min_fl": depths["fl"],
        "liquefies_from_m": depths["top_m"].where(liquefies),
    }
    by_boring = pd.DataFrame(terms).groupby(rows_among(depths, borings))
    totals = by_boring[["pl", "dcy_cm"]].sum().assign(rows=by_boring.size())
    least = by_boring[["min_fl", "liquefies_from_m"]].min()
    return totals.reindex(borings.index, fill_value=0).join(least)


def rows_among(depths: pd.DataFrame, borings: pd.DataFrame) -> Integers:
    return positions_among(*(rows["scenario"] + "\n" + rows["boring_id"] for rows in (depths, borings)))


def _land_rank(borings: pd.DataFrame) -> pd.Series:
    """MLIT's table: a column by Dcy, else by PL, and a row by H1."""
    if_slight = graded(borings["h1_m"], {"B3": 3, "B1": 5, "A": np.inf}, limit_included=True)
    otherwise = graded(borings["h1_m"], {"C": 3, "B2": 5, "A": np.inf}, limit_included=True)
    return if_slight.where(borings["dcy_cm"].fillna(borings["pl"]) < 5, otherwise)


_SLICE = ["boring_id", "depth_m", "top_m", "bottom_m", "fl"]
AUDITS = (
    Audit(
        "liquefaction_depths",
        "boring_id",
        {"liquefaction_depths": [*_SLICE, "skip_reason", "resistance_ratio", "stress_ratio", "pl_increment", "de"]},
        _of_depths,
    ),
    Audit(
        "liquefaction_borings",
        "boring",
        {
            "liquefaction_borings": [
                *("scenario", "boring_id", "boring", "method", "pga_gal", "skip_reason", "untested_m", "min_fl"),
                *("pl", "pl_is_lower_bound", "pl_class", "h1_m", "h1_is_lower_bound", "dcy_cm", "dcy_grade"),
                *("land_rank", "no_rank_reason", "design_motion", "khgl"),
            ],
            "liquefaction_depths": ["scenario", *_SLICE, "cyclic_strain_pct"],
            "soil_layers": ["boring_id"],
            "spt_tests": ["boring_id", "depth_m"],
        },
        _of_borings,
    ),
    Audit(
        "liquefaction_layers",
        "boring_id",
        {"liquefaction_layers": ["boring_id", "bottom_m", "mean_fl", "mean_resistance_ratio", "de", "no_de_reason"]},
        _of_layers,
    ),
    Audit("mesh_hazard", "mesh_code", {"mesh_hazard": ["mesh_code", "pl", "pl_class"]}, _of_cells),
)
