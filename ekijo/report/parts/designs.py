"""Countermeasure designs: the verdict on the walls, its figures, and the bearing checks."""

from typing import Any

import pandas as pd

from ekijo.plots.block_view import BlockView
from ekijo.plots.design_view import DesignView, design_views
from ekijo.report.release import Part, Release, columns, records
from ekijo.report.wording import number
from ekijo.words import Words
from transforms.countermeasures.walls.criteria import GREATEST_DCY_CM, LEAST_H1_M

_ORDERS = {
    "designs": ", motion",
    "site_response": ", motion, depth_m",
    "bearing_checks": ', motion, "case"',
    "grid_wall_cells": ", motion, wall_bottom_m, cell",
    "grid_wall_depths": ", motion, wall_bottom_m, cell, depth_m",
}
_ORDERS_WHERE_PRESENT = {
    **{"blocks": "", "block_lots": ", lot", "block_walls": ", wall", "block_checks": ", motion, lot"},
    **{"block_depths": ", motion, lot, direction, depth_m", "wall_remedies": ", step"},
}


def build(release: Release, words: Words) -> Part | None:
    if not release.has_rows("designs"):
        return None
    orders = _ORDERS | {name: order for name, order in _ORDERS_WHERE_PRESENT.items() if release.has_rows(name)}
    tables = {
        name: release.frame(f"SELECT * FROM {release.table(name)} ORDER BY design{order}")
        for name, order in orders.items()
    }
    views = list(design_views(tables))
    return Part(
        view={
            "sheets": [_text(view, release.is_first_version, words) for view in views],
            "one_way": release.is_first_version,
        },
        data={"sheets": list(map(_figures, views))},
    )


def _text(view: DesignView, is_first_version: bool, words: Words) -> dict[str, Any]:
    summary, wall = view.summary, view.design.grid_wall
    facts = {"motion": summary.motion, "magnitude": f"{summary.magnitude:.1f}", "pga": number(summary.surface_pga_gal)}
    untreated = {"fl": number(summary.min_fl, 2), "dcy": number(summary.dcy_cm, 1), "h1": number(summary.h1_m, 1)}
    cells = view.shown_cells
    sheet = {
        "name": summary.design,
        "boring": None if pd.isna(summary.boring) else summary.boring,
        "note": view.design.note,
        "motion": words["motion"].format(level=words["levels"][summary.level], **facts),
        "untreated": words["not_judged"] if pd.isna(summary.min_fl) else words["untreated_ground"].format(**untreated),
        "converged": view.converged,
        "remedies": records(view.remedies),
        "cells": records(cells),
        "bearing": records(view.bearing),
        "no_strength_m": max(view.bearing["no_strength_m"].dropna(), default=0),
    }
    if wall and len(cells):
        verdict = ("given" if wall.bottom_m else "found") + ("_passes" if view.is_chosen else "_fails")
        sheet["verdict"] = words["verdicts"][verdict].format(bottom=f"{view.wall_bottom_m:g}")
        sheet["walls"] = words["walls"].format(
            top=f"{wall.top_m:g}",
            bottom=f"{view.wall_bottom_m:g}",
            thickness=f"{wall.thickness_m:g}",
            length=f"{wall.length_m:g}",
            volume=number(cells["improved_volume_m3"].iloc[0]),
        )
        either = is_first_version or wall.criterion == "settlement"
        criterion = "either" if summary.level == "target" and either else summary.level
        sheet["criterion"] = words["criteria"][criterion].format(dcy=GREATEST_DCY_CM, h1=LEAST_H1_M)
        sheet["leaves_liquefaction"] = view.passes_by_settlement and words["by_choice" if either else "by_need"]
    if view.block:
        either = summary.level == "target" and view.block.block.criterion == "settlement"
        sheet["criterion"] = words["criteria"]["either" if either else summary.level].format(
            dcy=GREATEST_DCY_CM, h1=LEAST_H1_M
        )
        sheet |= _block_text(view.block, words)
    return sheet


def _block_text(view: BlockView, words: Words) -> dict[str, Any]:
    block, summary, depths_m = view.block, view.summary, view.lots["wall_bottom_m"]
    said = words["block"]
    if summary.passes:
        verdict = said["passes"].format(lots=summary.lots, deepest=f"{depths_m.max():g}")
        sizes = {"top": f"{block.top_m:g}", "thickness": f"{block.thickness_m:g}"}
        walls = said["walls"].format(volume=number(summary.improved_volume_m3), **sizes)
    else:
        verdict = said["fails"].format(failing=summary.lots - summary.lots_passing, lots=summary.lots)
        walls = said["no_volume"]
    return {
        "verdict": verdict,
        "walls": walls,
        "leaves_liquefaction": (view.lots["criterion"] == "dcy_h1").any() and said["settles"],
        "block": {
            **{"x_m": sum(block.x_m), "y_m": sum(block.y_m), "shortest_m": min(*block.x_m, *block.y_m)},
            **{"lots": records(view.placed_lots), "walls": records(view.walls), "has_rows": bool(block.rows)},
        },
    }


def _block_figures(view: BlockView) -> dict[str, Any]:
    lines = [
        {"lot": int(lot), "direction": direction, "passes": bool(rows["chosen"].all())}
        | columns(rows, ("depth_m", "fl", "parallel_wall_kpa"), 3)
        for (lot, direction), rows in view.depths.groupby(["lot", "direction"])
    ]
    return {"lines": lines, "limit_kpa": view.checks["wall_limit_kpa"].max(), "has_rows": bool(view.block.rows)}


def _figures(view: DesignView) -> dict[str, Any]:
    wall, walled = view.design.grid_wall, view.cells[view.cells["wall_bottom_m"].notna()]
    untreated = view.untreated.assign(liquefies=view.untreated["fl"] <= 1)
    walls = None
    if wall and view.wall_bottom_m is not None:
        walls = {"top_m": wall.top_m, "bottom_m": view.wall_bottom_m, "thickness_m": wall.thickness_m}
    return {
        "deepest_m": view.deepest_m,
        "water_table_m": view.summary.water_table_m,
        "min_fl": None if pd.isna(view.summary.min_fl) else view.summary.min_fl,
        "layers": [{"name": layer.stratum or "", "bottom_m": layer.bottom_m} for layer in view.design.layers],
        "untreated": columns(untreated, ("top_m", "bottom_m", "depth_m", "fl", "liquefies"), 3),
        "walls": walls,
        "block": _block_figures(view.block) if view.block else None,
        "centres_m": view.wall_centres_m.round(2).tolist(),
        "treated": [columns(rows, ("depth_m", "fl", "fl_across"), 3) for _, rows in view.treated.groupby("cell")],
        "search": [
            columns(rows, ("wall_bottom_m", "min_fl", "min_fl_across"), 3) for _, rows in walled.groupby("cell")
        ],
    }
