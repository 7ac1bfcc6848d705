"""Rules for the verdicts on designs."""

from expectations.agreement.audit import Audit, Rules, is_true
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
AUDITS = (
    Audit("grid_wall_cells", "design", {"grid_wall_cells": [*_VERDICT, *_CELL, "criterion", "chosen"]}, _of_cells),
    Audit("bearing_checks", "design", {"bearing_checks": [*_VERDICT, *_HOUSE]}, _of_houses),
)
