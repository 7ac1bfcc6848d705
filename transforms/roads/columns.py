"""The columns of segments, routes, placed records and the overlay."""

from dataclasses import replace

from transforms.base.columns import Column
from transforms.base.provenance import SOURCE_FILE, SOURCE_PLACE
from transforms.liquefaction.columns import H1, H2, PL
from transforms.roads.ranks import ACTION_ORDER, RANK_ORDER
from transforms.shaking.columns import SCENARIO
from transforms.sources import columns as c

RANKS = RANK_ORDER[::-1]
ORIGIN = (SOURCE_FILE, SOURCE_PLACE)

SEGMENT_ID = Column(
    "segment_id", "text", "The route and the segment's number along it.", "区間ID（路線名と連番）", nullable=False
)
LENGTH = Column("length_m", "float", "Length of the segment.", "区間延長", "m", 0, nullable=False)
SEGMENT_PLACE = (
    SEGMENT_ID,
    c.ROUTE,
    c.DISTRICT.described(
        "District at the segment's centre: the road line's own, else that of the polygon there.",
        "区間中心の地区名（道路データの値、なければ地区ポリゴン）",
    ),
    c.FROM.not_null(),
    c.TO.not_null(),
    LENGTH,
    c.LON.described("Longitude of the segment's centre, JGD2011.", "区間中心の経度（JGD2011）"),
    c.LAT.described("Latitude of the segment's centre, JGD2011.", "区間中心の緯度（JGD2011）"),
)
PART = Column(
    "part", "integer", "Number of the route's unbroken part, from 1.", "路線内の連続部分の番号", None, 1, nullable=False
)
POST_VALUES = (
    Column(
        "from_kp_km",
        "float",
        "Kilometre post at the end where from_m is; NULL without posts.",
        "from_m 側の端の距離標（距離標がなければ NULL）",
        "km",
    ),
    Column(
        "to_kp_km",
        "float",
        "Kilometre post at the end where to_m is: the smaller of the two on a line drawn against the posts.",
        "to_m 側の端の距離標（線形が距離標と逆向きなら from_kp_km より小さい）",
        "km",
    ),
)
SEGMENT_COLUMNS = (*SEGMENT_PLACE, PART, c.GEOMETRY.not_null(), *POST_VALUES)
POST_COLUMNS = (
    c.ROUTE,
    c.POST,
    Column(
        "used",
        "boolean",
        "Whether it places records; quality_issues says why not.",
        "位置の算定に用いたか（用いない理由は quality_issues）",
        nullable=False,
    ),
    *(c.LON, c.LAT, c.ATTRIBUTES, *ORIGIN),
)

ROUTE_COLUMNS = (
    c.ROUTE,
    LENGTH.described("Length of the route; a line drawn twice counts once.", "路線延長（重複する線は1回だけ数える）"),
    Column("parts", "integer", "Number of unbroken parts.", "連続部分の数", None, 1, nullable=False),
    Column("cbr_min_pct", "float", "Smallest design CBR on the route.", "設計CBRの最小値", "%", 0, 200),
    Column("cbr_max_pct", "float", "Largest design CBR on the route.", "設計CBRの最大値", "%", 0, 200),
    Column(
        "uniform_subgrade",
        "boolean",
        "Whether the largest design CBR is at most uniform_cbr_ratio times the smallest; NULL with no CBR.",
        "路床が均一か（設計CBRの最大値が最小値の uniform_cbr_ratio 倍以下。CBR がなければ NULL）",
    ),
)

VERTICAL_RANK = Column(
    "vertical_rank",
    "text",
    "By vertical displacement: small under 5 cm, medium from 5, large from 10; none with no vertical damage. "
    "NULL where the amount or the kind is unknown, or the road was not surveyed.",
    "鉛直変位による被害ランク（5 cm 未満 small、5 cm 以上 medium、10 cm 以上 large、鉛直被害なし none、不明は NULL）",
    values=RANKS,
)
DAMAGE_ID = Column(
    "damage_id", "text", "Id made from the record's content.", "被害ID（記録の内容から生成）", nullable=False
)
RESTRICTION_ID = Column(
    "restriction_id", "text", "Id made from the record's content.", "規制ID（記録の内容から生成）", nullable=False
)
DISTANCE = Column("distance_m", "float", "Distance to that segment.", "対応する区間までの距離", "m", 0)
DAMAGE_COLUMNS = (
    DAMAGE_ID,
    SEGMENT_ID.or_null().described(
        "Segment that it belongs to, for a line or an area the nearest; NULL if unmatched.",
        "対応する区間ID（線・面は最寄りの区間。対応しなければ NULL）",
    ),
    DISTANCE,
    c.ROUTE.or_null().described("Route that the record names.", "記録に書かれた路線名"),
    *(c.DAMAGE_KIND, c.DISPLACEMENT, c.SEVERITY, c.ACTION, VERTICAL_RANK),
    Column(
        "over_pipe",
        "boolean",
        "Whether it lies within pipe_buffer_m of a pipe; NULL in a study with no pipes.",
        "埋設管の直上か（pipe_buffer_m 以内。埋設管データがなければ NULL）",
    ),
    c.SOURCE_NOTE,
    c.LON.or_null().described(
        "Longitude of a point on it, JGD2011; NULL for a chainage that found no road.",
        "代表点の経度（JGD2011。追加距離から位置が決まらなければ NULL）",
    ),
    c.LAT.or_null().described("Latitude of that point, JGD2011.", "代表点の緯度（JGD2011）"),
    *(*ORIGIN, c.ALL_KINDS.not_null(), c.QUALIFIER, c.EVENT, c.DAMAGE_DATE, c.FROM, c.TO, c.ATTRIBUTES),
    Column("file_date", "date", "Date of the file that brought it.", "元ファイルの日付", nullable=False),
    c.GEOMETRY,
)
DAMAGE_SEGMENT_COLUMNS = (DAMAGE_ID, SEGMENT_ID, DISTANCE.not_null())
RESTRICTION_SEGMENT_COLUMNS = (
    *(RESTRICTION_ID, SEGMENT_ID, c.ROUTE.described("Route of the segment.", "区間の路線名")),
    c.RESTRICTION_KIND.ordered(ACTION_ORDER),
    c.EVENT,
    c.START_DATE.described("First day of the restriction; NULL if not stated.", "規制開始日（記載がなければ NULL）"),
    c.END_DATE.described("Last day of the restriction; NULL if not stated.", "規制終了日（記載がなければ NULL）"),
)

DAMAGE_FIGURES = (
    Column("damage_count", "integer", "Damage records; NULL if not surveyed.", "被害件数（未調査は NULL）", None, 0),
    Column("mean_severity", "float", "Mean of the known severities.", "被害程度の平均（不明を除く）", None, 1, 3),
    Column(
        "sand_boil",
        "boolean",
        "Whether a sand boil was recorded; NULL where a record of unknown kind may be one.",
        "噴砂の有無（形態不明の記録があり判断できなければ NULL）",
    ),
    Column(
        "max_horizontal_cm",
        "float",
        "Largest displacement among cracks; NULL where none was measured.",
        "亀裂の最大変位量（計測値がなければ NULL）",
        "cm",
        0,
    ),
    Column(
        "max_vertical_cm",
        "float",
        "Largest displacement, in size, among steps, heave and settlement; NULL where none was measured.",
        "段差・隆起・沈下の最大変位量（絶対値。計測値がなければ NULL）",
        "cm",
        0,
    ),
)
PIPE_FIGURES = tuple(
    replace(
        figure,
        name=f"pipe_{figure.name}",
        description=f"As {figure.name}, for damage over a pipe alone; NULL in a study with no pipes.",
        description_ja=f"埋設管直上の被害だけで求めた {figure.name}（埋設管データがなければ NULL）",
    )
    for figure in DAMAGE_FIGURES
)
PAVEMENT_FIGURES = (
    *(c.PAVEMENT, c.SURFACE, c.BINDER, c.BASE, c.SUBBASE),
    *(c.BASE_MATERIAL, c.CROSS_SECTION, c.SUBGRADE_IMPROVED, c.DESIGN_CBR),
)

SURVEY_COLUMNS = (
    *SEGMENT_PLACE,
    c.SURVEYED.not_null().described(
        "Whether the road was surveyed for damage. If not, the damage columns and both ranks are NULL.",
        "被害調査の有無（未調査なら被害の列と両ランクは NULL）",
    ),
    *DAMAGE_FIGURES,
    Column(
        "traffic_rank",
        "text",
        "large with a closure or emergency work, medium with repair work, small with any other damage or restriction. "
        "NULL where the gravest restriction is of unknown kind, or the road was not surveyed.",
        "交通への影響による被害ランク（通行止め・緊急工事 large、復旧工事 medium、"
        "その他の被害・規制 small、不明は NULL）",
        values=RANKS,
    ),
    VERTICAL_RANK,
    Column(
        "restriction",
        "text",
        "Gravest restriction along the segment.",
        "区間で最も重い規制",
        values=c.RESTRICTION_KIND.values,
    ),
    Column(
        "damage_action", "text", "Gravest action in its damage records.", "被害記録の最も重い対応", values=c.ACTIONS
    ),
    Column(
        "has_pipe",
        "boolean",
        "Whether a pipe runs along it, crosses it or lies under its damage; NULL in a study with no pipes.",
        "埋設管の有無（並走・横断・被害地点の直下。埋設管データがなければ NULL）",
    ),
    *PIPE_FIGURES,
    *PAVEMENT_FIGURES,
    Column(
        "reclaimed",
        "boolean",
        "Whether the centre lies on landfill; NULL in a study with no landfill polygons.",
        "区間中心が埋立地か（埋立データがなければ NULL）",
    ),
    replace(c.LANDFILL_YEAR, name="landfill_year").described(
        "Earliest year of reclamation at the centre.", "区間中心の埋立年（重なる場合は最も古い年）"
    ),
    Column(
        "surroundings",
        "text",
        "Kinds of feature within surroundings_m of the segment, sorted and separated by commas.",
        "区間から surroundings_m 以内の周辺状況（カンマ区切り）",
    ),
)

SCENARIO_EVENT = c.EVENT.described(
    "The scenario's earthquake; NULL where it names none and so takes all records.",
    "シナリオの対象地震（指定がなく全記録を用いる場合は NULL）",
)
SURVEY_DETAILS = (
    SCENARIO_EVENT,
    Column(
        "surveyed_source",
        "text",
        "What says whether it was surveyed: damage on it, the road_line's own value, a survey_area, the reach of "
        "the nearest record (an assumption), an empty_survey, or that there is no_survey.",
        "調査の有無の根拠（damage 被害記録、road_line 道路データの値、survey_area 調査範囲、"
        "reach 記録からの距離による仮定、"
        "empty_survey 被害0件の調査、no_survey 調査なし）",
        values=("damage", "road_line", "survey_area", "reach", "empty_survey", "no_survey"),
        nullable=False,
    ),
    replace(c.SEVERITY, name="max_severity").described("Greatest of the known severities.", "被害程度の最大値"),
    Column(
        "crack",
        "boolean",
        "Whether a crack was recorded; NULL where a record of unknown kind may be one.",
        "亀裂の有無（形態不明の記録があり判断できなければ NULL）",
    ),
    *POST_VALUES,
)

OVERLAY_COLUMNS = (
    SCENARIO,
    *SURVEY_COLUMNS,
    PL.or_null().described("Liquefaction index PL at the centre, from its surface.", "区間中心の PL 値（曲面から）"),
    c.WATER_TABLE.described(
        "Depth of the water table at the centre, from its surface.", "区間中心の地下水位（曲面から）"
    ),
    H1.or_null().described("Crust H1 at the centre, from its surface.", "区間中心の非液状化層厚 H1（曲面から）"),
    Column(
        "h1_with_pavement_m",
        "float",
        "h1_m plus pavement and any improved subgrade; NULL where h1_m or pavement_cm is.",
        "H1 に舗装厚と路床改良厚を加えた厚さ（H1 か舗装厚が不明なら NULL）",
        "m",
        0,
    ),
    H2.or_null().described(
        "Liquefied thickness H2 at the centre, from its surface.", "区間中心の液状化層厚 H2（曲面から）"
    ),
    Column("nearest_boring_m", "float", "From the centre to the nearest boring.", "最寄りボーリングまでの距離", "m", 0),
    *SURVEY_DETAILS,
)


def _count(name: str, description: str, description_ja: str) -> Column:
    return Column(name, "integer", description, description_ja, minimum=0, nullable=False)


def _length(name: str, description: str, description_ja: str) -> Column:
    return Column(name, "float", description, description_ja, "m", 0, nullable=False)


COVERAGE_COLUMNS = (
    SCENARIO,
    SCENARIO_EVENT,
    _count("damage_matched", "Damage records that lie on a segment.", "区間に対応した被害記録の件数"),
    _count("damage_unmatched", "Damage records that found no segment.", "区間に対応しなかった被害記録の件数"),
    _count("damage_rejected", "Damage records rejected, of any event.", "除外した被害記録の件数（全地震）"),
    _count("damage_files_rejected", "Damage files rejected whole.", "全体を除外した被害ファイルの数"),
    _count("restrictions_matched", "Restrictions that lie on a segment.", "区間に対応した規制の件数"),
    _count("restrictions_unmatched", "Restrictions that found no segment.", "区間に対応しなかった規制の件数"),
    _count("restrictions_rejected", "Restrictions rejected, of any event.", "除外した規制の件数（全地震）"),
    _count("restriction_files_rejected", "Files of restrictions rejected whole.", "全体を除外した規制ファイルの数"),
    _count(
        "records_without_event",
        "Damage records and restrictions left out because the scenario names an event and they name none.",
        "シナリオが地震を指定しているのに地震名がなく、対象外とした被害記録・規制の件数",
    ),
    _length("road_m", "Length of all roads.", "道路の総延長"),
    _length("surveyed_m", "Length that was surveyed.", "調査済みの延長"),
    _length(
        "assumed_surveyed_m",
        "Of that, the length taken as surveyed only because a record is near.",
        "うち、記録が近くにあることから調査済みと仮定した延長",
    ),
    _length("ground_known_m", "Length that has a PL.", "PL 値が得られた延長"),
    _length("surveyed_with_ground_m", "Length that was surveyed and has a PL.", "調査済みで PL 値も得られた延長"),
)

# The records themselves, by the name of the table that publishes them.
RECORD_COLUMNS_BY_TABLE = {
    "pavement": (
        c.ROUTE.or_null(),
        c.FROM.described("Chainage of the start; NULL is the route's start.", "始点の追加距離（NULL は路線の起点）"),
        c.TO.described("Chainage of the end; NULL is the route's end.", "終点の追加距離（NULL は路線の終点）"),
        *PAVEMENT_FIGURES,
        *(*ORIGIN, c.GEOMETRY, c.ATTRIBUTES),
    ),
    "restrictions": (
        c.RESTRICTION_KIND,
        c.ROUTE.or_null(),
        c.FROM,
        c.TO,
        c.START_DATE,
        c.END_DATE,
        c.GEOMETRY,
        *(*ORIGIN, RESTRICTION_ID, c.EVENT, c.ATTRIBUTES),
    ),
    "survey_areas": (c.EVENT, c.GEOMETRY, *ORIGIN, c.ATTRIBUTES),
    "pipes": (c.PIPE_DEPTH, c.DIAMETER, c.GEOMETRY, *ORIGIN, c.ATTRIBUTES),
    "landfill": (c.LANDFILL_YEAR, c.GEOMETRY, *ORIGIN, c.ATTRIBUTES),
    "surroundings": (c.SURROUNDING_KIND, c.GEOMETRY, *ORIGIN, c.ATTRIBUTES),
    "districts": (c.DISTRICT.not_null(), c.GEOMETRY, *ORIGIN, c.ATTRIBUTES),
}
