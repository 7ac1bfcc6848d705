"""Rules for settlement, LSN and Ishihara's boundary."""

import numpy as np
import pandas as pd

from expectations.agreement.audit import ROUND_OFF, Audit, Rules, is_close, is_true
from expectations.agreement.judgement import rows_among
from transforms.base.frames import Tables
from transforms.liquefaction.ishihara import GREATEST_PGA_GAL, LEAST_PGA_GAL, boundary_h1_m
from transforms.liquefaction.settlement import volumetric_strain
from transforms.settings.study import Settings


def _of_strains(tables: Tables, _: Settings) -> Rules:
    depths = tables["liquefaction_depths"]
    strain = volumetric_strain(depths["strain_n"].to_numpy(), depths["strain_fl"].to_numpy())
    return {
        "strain_follows_its_terms": is_close(depths["volumetric_strain"], np.where(depths["fl"].isna(), np.nan, strain))
    }


def _of_settlement(tables: Tables, _: Settings) -> Rules:
    borings, depths = tables["liquefaction_borings"], tables["liquefaction_depths"]
    settled_m = depths["volumetric_strain"] * (depths["bottom_m"] - depths["top_m"])
    terms = {"cm": 100 * settled_m, "lsn": 1000 * settled_m / depths["depth_m"]}
    terms["unstrained"] = depths["fl"].notna() & settled_m.isna()
    sums = pd.DataFrame(terms).groupby(rows_among(depths, borings)).sum().reindex(borings.index, fill_value=0)
    settles = borings["skip_reason"].isna() & borings["magnitude"].notna()
    is_incomplete, marked = (
        borings["pl_is_lower_bound"] | (borings["untested_m"] > 0),
        borings["settlement_is_lower_bound"],
    )
    return {
        "each_fl_has_a_strain": ~settles | (sums["unstrained"] == 0),
        "settlement_is_the_sum": is_close(borings["settlement_cm"], sums["cm"].where(settles)),
        "lsn_is_the_sum": is_close(borings["lsn"], sums["lsn"].where(settles)),
        "untested_settlement_is_marked": np.where(settles, is_true(marked == is_incomplete), marked.isna()),
    }


def _of_surface_damage(tables: Tables, _: Settings) -> Rules:
    borings = tables["liquefaction_borings"]
    h1_m, h2_m, pga_gal = (borings[name].to_numpy() for name in ("h1_m", "h2_m", "pga_gal"))
    damage, has_reason = borings["ishihara_damage"], borings["no_ishihara_reason"].notna()
    # Off the chart, only what holds for any stronger shaking, or for any weaker, may be said.
    reaches = h1_m < boundary_h1_m(h2_m, np.minimum(pga_gal, GREATEST_PGA_GAL)) + ROUND_OFF
    # Below a log that stops short, any thickness may liquefy.
    thickest_m = np.where(is_true(borings["pl_is_lower_bound"]), np.inf, h2_m)
    is_held = (h1_m > boundary_h1_m(thickest_m, np.maximum(pga_gal, LEAST_PGA_GAL)) - ROUND_OFF) | (thickest_m == 0)
    return {
        "ishihara_null_has_a_reason": damage.notna().astype(int) + has_reason == borings["skip_reason"].isna(),
        "ishihara_follows_the_chart": damage.isna() | np.where(is_true(damage), reaches, is_held),
    }


_STRAIN = ["boring_id", "fl", "volumetric_strain"]
_BORING = ["scenario", "boring_id", "boring", "skip_reason", "pl_is_lower_bound"]
AUDITS = (
    Audit(
        "liquefaction_depths", "boring_id", {"liquefaction_depths": [*_STRAIN, "strain_n", "strain_fl"]}, _of_strains
    ),
    Audit(
        "liquefaction_borings",
        "boring",
        {
            "liquefaction_borings": [
                *_BORING,
                "magnitude",
                "untested_m",
                "settlement_cm",
                "settlement_is_lower_bound",
                "lsn",
            ],
            "liquefaction_depths": ["scenario", *_STRAIN, "depth_m", "top_m", "bottom_m"],
        },
        _of_settlement,
    ),
    Audit(
        "liquefaction_borings",
        "boring",
        {"liquefaction_borings": [*_BORING, "pga_gal", "h1_m", "h2_m", "ishihara_damage", "no_ishihara_reason"]},
        _of_surface_damage,
    ),
)
