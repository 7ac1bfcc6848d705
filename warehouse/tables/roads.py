"""Roads, what lies on and under them, and what happened to them."""

from transforms.roads import columns as c
from transforms.roads.overlay import segments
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
        "segments",
        "One row per segment and event: its damage, pavement, pipes and landfill, with no scenario.",
        "区間・地震ごとに1行。被害、舗装、埋設管、埋立（シナリオによらない値）。",
        key=("segment_id", "event"),
        columns=segments.COLUMNS,
        references=(_ON_SEGMENT,),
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
        "damage_segments",
        "One row per damage record and segment that it counts on: one for a point, several for a line or an area.",
        "被害記録と、それを計上する区間の組ごとに1行（点は1区間、線・面は複数）。",
        key=("damage_id", "segment_id"),
        columns=c.DAMAGE_SEGMENT_COLUMNS,
        references=(_ON_SEGMENT, Reference(("damage_id",), "damage_points")),
    ),
    Table(
        "restriction_segments",
        "One row per restriction and segment that it runs along, with its dates.",
        "規制と、それがかかる区間の組ごとに1行。規制期間つき。",
        key=("restriction_id", "segment_id"),
        columns=c.RESTRICTION_SEGMENT_COLUMNS,
        references=(_ON_SEGMENT, Reference(("restriction_id",), "restrictions")),
    ),
    Table(
        "survey_coverage",
        "One row per scenario: how many records found a road, and how much road was surveyed and has known ground.",
        "シナリオごとに1行。区間に対応した記録の件数と、調査済み・地盤が既知の延長。",
        key=("scenario",),
        columns=c.COVERAGE_COLUMNS,
    ),
    Table(
        "posts",
        "One row per kilometre post, used or not.",
        "距離標ごとに1行。用いなかったものも含む。",
        key=(),
        columns=c.POST_COLUMNS,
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
    _record_table("survey_areas", "One row per area in which roads were surveyed.", "被害調査の範囲ごとに1行。"),
    _record_table("pipes", "One row per buried pipe.", "埋設管ごとに1行。"),
    _record_table("landfill", "One row per landfill polygon.", "埋立地のポリゴンごとに1行。"),
    _record_table("surroundings", "One row per feature beside the roads.", "周辺の地物ごとに1行。"),
    _record_table("districts", "One row per district polygon.", "地区のポリゴンごとに1行。"),
)
