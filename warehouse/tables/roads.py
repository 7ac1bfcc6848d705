"""Roads, what lies on and under them, and what happened to them."""

from transforms.roads import columns as c
from warehouse.tables.table import Reference, Table

_ON_SEGMENT = Reference(("segment_id",), "road_segments")


def _record_table(name: str, description: str, description_ja: str) -> Table:
    return Table(name, description, description_ja, key=(), columns=c.RECORD_COLUMNS_BY_TABLE[name])


TABLES: tuple[Table, ...] = (
    Table(
        "routes",
        "One row per route, with its length and the spread of its design CBR.",
        "路線ごとに1行。延長と設計CBRの範囲。",
        key=("route",),
        columns=c.ROUTE_COLUMNS,
    ),
    Table(
        "road_segments",
        "One row per segment of road, 100 m long by default.",
        "道路の区間（既定では 100 m）ごとに1行。",
        key=("segment_id",),
        columns=c.SEGMENT_COLUMNS,
        references=(Reference(("route",), "routes"),),
    ),
    Table(
        "damage_points",
        "One row per damage record, matched to a segment or not.",
        "被害記録ごとに1行。区間に対応しない記録も含む。",
        key=("damage_id",),
        columns=c.DAMAGE_COLUMNS,
        references=(_ON_SEGMENT,),
    ),
    Table(
        "segment_overlay",
        "One row per scenario and segment: its damage, pavement, pipes, landfill and ground.",
        "シナリオ・区間ごとに1行。被害、舗装、埋設管、埋立、地盤の重ね合わせ。",
        key=("scenario", "segment_id"),
        columns=c.OVERLAY_COLUMNS,
        references=(_ON_SEGMENT,),
    ),
    _record_table("pavement", "One row per pavement record.", "舗装の記録ごとに1行。"),
    _record_table("restrictions", "One row per traffic restriction.", "交通規制ごとに1行。"),
    _record_table("pipes", "One row per buried pipe.", "埋設管ごとに1行。"),
    _record_table("landfill", "One row per landfill polygon.", "埋立地のポリゴンごとに1行。"),
    _record_table("surroundings", "One row per feature beside the roads.", "周辺の地物ごとに1行。"),
    _record_table("districts", "One row per district polygon.", "地区のポリゴンごとに1行。"),
)
