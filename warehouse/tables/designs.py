"""Countermeasure designs."""

from transforms.countermeasures.design_tables import DESIGN_TABLES
from warehouse.tables.table import Reference, Table

_RUN = ("design", "motion")
_CELL = (*_RUN, "wall_bottom_m", "cell")
_LOT = ("design", "lot")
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
    "blocks": (
        "One row per design with a block of lots: whether it passes, and its improved volume.",
        "街区の判定と改良土量（設計ごとに 1 行）",
        ("design",),
    ),
    "block_lots": (
        "One row per design and lot: the depth of its walls, under all motions.",
        "宅地ごとの改良深度と判定（設計・宅地ごとに 1 行）",
        _LOT,
    ),
    "block_walls": (
        "One row per design and wall, from crossing to crossing: its place, depth and volume.",
        "街区の改良壁の位置・深度・改良土量（交差部の間の壁ごとに 1 行）",
        ("design", "wall"),
    ),
    "block_checks": (
        "One row per design, motion, lot, wall bottom that was tried and direction: the lot's check in that section.",
        "宅地の断面ごとの照査（設計・地震動・宅地・下端深度・加振方向ごとに 1 行）",
        (*_RUN, "lot", "tried_bottom_m", "direction"),
    ),
    "block_depths": (
        "One row per design, motion, lot, direction and depth: FL and the parallel wall's shear, with the lot's walls, "
        "or with the deepest tried where none passes.",
        "宅地中央の FL と平行壁のせん断応力の深度分布（満足する深度がない宅地は、検討した最も深い壁の結果）",
        (*_RUN, "lot", "direction", "depth_m"),
    ),
    "wall_remedies": (
        "One row per design for which no depth passes and remedy that was tried: whether it would work.",
        "満足する改良深度がない設計の追加対策（設計・追加対策ごとに 1 行）",
        ("design", "step"),
    ),
}
_OF_RUN, _OF_LOT, _OF_BLOCK = (
    Reference(_RUN, "designs"),
    Reference(_LOT, "block_lots"),
    Reference(("design",), "blocks"),
)
_REFERENCES: dict[str, tuple[Reference, ...]] = {
    **dict.fromkeys(("designs", "blocks", "wall_remedies"), ()),
    **dict.fromkeys(("block_lots", "block_walls"), (_OF_BLOCK,)),
    **dict.fromkeys(("block_checks", "block_depths"), (_OF_RUN, _OF_LOT)),
}

TABLES: tuple[Table, ...] = tuple(
    Table(name, *described, DESIGN_TABLES[name], _REFERENCES.get(name, (_OF_RUN,)))
    for name, described in _DESCRIBED.items()
)
