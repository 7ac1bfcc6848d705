"""Countermeasure designs."""

from transforms.countermeasures.design_tables import DESIGN_TABLES
from warehouse.tables.table import Reference, Table

_RUN = ("design", "motion")
_CELL = (*_RUN, "wall_bottom_m", "cell")
_DESCRIBED = {
    "designs": (
        "One row per design and motion: how the record was scaled, and what the untreated ground does.",
        "対策設計の条件と無対策地盤の判定（設計・地震動ごとに 1 行）",
        _RUN,
    ),
    "site_response": (
        "One row per design, motion and depth: the equivalent-linear response of the untreated ground, and its FL.",
        "無対策地盤の等価線形地震応答と FL（設計・地震動・深度ごとに 1 行）",
        (*_RUN, "depth_m"),
    ),
    "grid_wall_cells": (
        "One row per design, motion, wall bottom (NULL: untreated) and cell: whether the grid walls do.",
        "格子状地中壁の判定（設計・地震動・壁の下端深度・格子ごとに 1 行。下端深度が NULL の行は無対策）",
        _CELL,
    ),
    "grid_wall_depths": (
        "One row per row of grid_wall_cells and depth: stress and FL down the centre of the cell.",
        "格子中央の深度ごとのせん断応力と FL",
        (*_CELL, "depth_m"),
    ),
    "bearing_checks": (
        "One row per design, motion and case: the bearing capacity of a house.",
        "住宅の支持力の検討（設計・地震動・ケースごとに 1 行）",
        (*_RUN, "case"),
    ),
}

TABLES: tuple[Table, ...] = tuple(
    Table(name, *described, DESIGN_TABLES[name], () if name == "designs" else (Reference(_RUN, "designs"),))
    for name, described in _DESCRIBED.items()
)
