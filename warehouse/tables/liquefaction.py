"""The judgement of liquefaction."""

from transforms.liquefaction import columns, design_columns
from transforms.liquefaction import stratum_statistics as strata
from warehouse.tables.table import Reference, Table

TABLES: tuple[Table, ...] = (
    Table(
        "liquefaction_depths",
        "One row per scenario and penetration test down to 20 m: the calculation sheet of FL.",
        "深度ごとの液状化判定の計算書（シナリオ・試験ごとに 1 行、深さ 20 m まで）",
        ("scenario", "boring_id", "depth_m"),
        columns.DEPTH_COLUMNS,
        (
            Reference(("boring_id", "depth_m"), "spt_tests"),
            Reference(("scenario", "boring_id"), "liquefaction_borings"),
        ),
    ),
    Table(
        "liquefaction_borings",
        "One row per scenario and boring: PL, H1 and H2, with the settings that gave them.",
        "ボーリングごとの液状化判定結果（シナリオ・ボーリングごとに 1 行）",
        ("scenario", "boring_id"),
        columns.BORING_COLUMNS,
        (Reference(("boring_id",), "borings"),),
    ),
    Table(
        "liquefaction_layers",
        "One row per scenario and layer between the water table and 20 m, split at 10 m: means of FL and R, and DE.",
        "土層ごとの FL・R の平均値と低減係数 DE（シナリオ・土層ごとに 1 行。地下水位から深さ 20 m まで、10 m で分割）",
        ("scenario", "boring_id", "top_m"),
        design_columns.LAYER_COLUMNS,
        (Reference(("scenario", "boring_id"), "liquefaction_borings"),),
    ),
    Table(
        "stratum_statistics",
        "One row per district, stratum and quantity: N1, fines content, Na and unit weight.",
        "地層ごとの N1・細粒分含有率・Na・単位体積重量の統計値（地区・地層・項目ごとに 1 行）",
        ("district", "stratum", "quantity"),
        strata.STRATUM_COLUMNS,
    ),
)
