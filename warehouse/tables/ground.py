"""The boring logs, as they were understood."""

from transforms.ground import columns
from transforms.linking.overrides import OVERRIDE_COLUMNS
from warehouse.tables.table import Reference, Table

_OF_A_BORING = (Reference(("boring_id",), "borings"),)

TABLES: tuple[Table, ...] = (
    Table("borings", "One row per boring.", "ボーリング（1 本 1 行）", ("boring_id",), columns.BORING_COLUMNS),
    Table(
        "soil_layers",
        "One row per layer of a log, with its class and unit weight.",
        "柱状図の土層（1 層 1 行）",
        ("boring_id", "bottom_m"),
        columns.LAYER_COLUMNS,
        _OF_A_BORING,
    ),
    Table(
        "spt_tests",
        "One row per standard penetration test.",
        "標準貫入試験（1 試験 1 行）",
        ("boring_id", "depth_m"),
        columns.SPT_COLUMNS,
        _OF_A_BORING,
    ),
    Table(
        "soil_tests",
        "One row per sample tested in the laboratory.",
        "室内土質試験（1 試料 1 行）",
        (),  # samples may share a depth
        columns.SAMPLE_COLUMNS,
        _OF_A_BORING,
    ),
    Table(
        "overrides",
        "One row per range of depth in a boring for which the engineer's own values hold.",
        "技術者が値を個別に指定した深度範囲（1 範囲 1 行）",
        ("boring_id", "top_m"),
        OVERRIDE_COLUMNS,
        _OF_A_BORING,
    ),
)
