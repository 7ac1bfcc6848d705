"""Rules for the verdicts on designs."""

import pandas as pd

from expectations.agreement.audit import Audit, Rules, is_close, is_true
from transforms.base.frames import Tables
from transforms.settings.study import Settings


def _of_cells(tables: Tables, _: Settings) -> Rules:
    cells = tables["grid_wall_cells"]
    criterion, passes = cells["criterion"], is_true(cells["passes"])
    soil_passes = (
        ((criterion == "fl") & (cells["min_fl"] > 1) & (cells["min_fl_across"] > 1))
        | ((criterion == "dcy_h1") & (cells["level"] == "target") & (cells["dcy_cm"] <= 5) & (cells["h1_m"] >= 5))
        | ((criterion == "wall_shear") & (cells["level"] == "2"))
    )
    walls_pass = cells["wall_bottom_m"].isna() | (cells["wall_stress_kpa"] <= cells["wall_limit_kpa"])
    return {
        "a_pass_meets_its_criterion": ~passes | (soil_passes & walls_pass & cells["converged"]),
        "the_chosen_wall_passes": passes | ~cells["chosen"],
    }


def _of_lots(tables: Tables, _: Settings) -> Rules:
    lots, checks = tables["block_lots"], tables["block_checks"]
    soil_passes = (checks["level"] == "2") | (checks["min_fl"] > 1)
    soil_passes |= (checks["criterion"] == "dcy_h1") & (checks["dcy_cm"] <= 5) & (checks["h1_m"] >= 5)
    holds = is_true(soil_passes & checks["converged"] & (checks["wall_stress_kpa"] <= checks["wall_limit_kpa"]))
    runs = checks.assign(holds=holds).groupby(["design", "lot", "tried_bottom_m"])
    found = runs.agg(holds=("holds", "all"), directions=("direction", "nunique"))
    found = found.reindex(pd.MultiIndex.from_frame(lots[["design", "lot", "wall_bottom_m"]]))
    passes = is_true(lots["passes"])
    return {
        "only_a_pass_has_a_depth": (lots["wall_bottom_m"].notna() == passes) & (lots["criterion"].notna() == passes),
        "the_depth_passes_both_ways": ~passes | (is_true(found["holds"]) & is_true(found["directions"] == 2)),
    }


def _of_blocks(tables: Tables, _: Settings) -> Rules:
    blocks, walls = tables["blocks"], tables["block_walls"]
    passes = is_true(tables["block_lots"].groupby("design")["passes"].all().reindex(blocks["design"]))
    volume_m3 = walls.groupby("design")["improved_volume_m3"].sum(min_count=1).reindex(blocks["design"])
    return {
        "verdict_agrees": blocks["passes"] == passes,
        "only_a_pass_has_a_volume": blocks["improved_volume_m3"].notna() == passes,
        "volume_is_that_of_the_walls": is_close(blocks["improved_volume_m3"], volume_m3),
    }


def _of_houses(tables: Tables, _: Settings) -> Rules:
    checks = tables["bearing_checks"]
    allowed_kpa = checks[["local_shear_kpa", "punching_kpa"]].min(axis="columns")
    return {
        "null_has_a_reason": checks["punching_kpa"].notna() == (checks["min_fl"] <= 1),
        "verdict_agrees": checks["passes"] == (checks["converged"] & (allowed_kpa >= checks["pressure_kpa"])),
    }


_CELL = ["level", "wall_bottom_m", "min_fl", "min_fl_across", "dcy_cm", "h1_m", "wall_stress_kpa", "wall_limit_kpa"]
_HOUSE = ["min_fl", "local_shear_kpa", "punching_kpa", "pressure_kpa"]
_VERDICT = ["design", "converged", "passes"]
_CHECK = [
    "level",
    "direction",
    "criterion",
    "converged",
    "min_fl",
    "dcy_cm",
    "h1_m",
    "wall_stress_kpa",
    "wall_limit_kpa",
]
_LOT_READS = {
    "block_lots": ["design", "lot", "wall_bottom_m", "criterion", "passes"],
    "block_checks": ["design", "lot", "tried_bottom_m", *_CHECK],
}
_BLOCK_READS = {
    "blocks": ["design", "improved_volume_m3", "passes"],
    "block_lots": ["design", "passes"],
    "block_walls": ["design", "improved_volume_m3"],
}
AUDITS = (
    Audit("block_lots", "design", _LOT_READS, _of_lots),
    Audit("blocks", "design", _BLOCK_READS, _of_blocks),
    Audit("grid_wall_cells", "design", {"grid_wall_cells": [*_VERDICT, *_CELL, "criterion", "chosen"]}, _of_cells),
    Audit("bearing_checks", "design", {"bearing_checks": [*_VERDICT, *_HOUSE]}, _of_houses),
)
