"""The columns of the forecast for segments, routes and all roads, and of the places to bore next."""

from transforms.base.columns import Column
from transforms.roads.columns import LENGTH, SEGMENT_ID
from transforms.shaking.columns import SCENARIO
from transforms.sources import columns as c
from transforms.surfaces.columns import NEAREST_BORING, OWN_PGA


def chance(name: str, description: str, description_ja: str) -> Column:
    return Column(name, "float", description, description_ja, minimum=0, maximum=1)


def _metres(name: str, description: str, description_ja: str) -> Column:
    return Column(name, "float", description, description_ja, "m", 0)


def _limits(low: str, high: str, unit: str | None, most: float | None, of: str, of_ja: str) -> tuple[Column, Column]:
    return (
        Column(low, "float", f"Lower end of the 90% interval of {of}.", f"{of_ja}の 90% 区間の下限", unit, 0, most),
        Column(high, "float", f"Upper end of the 90% interval of {of}.", f"{of_ja}の 90% 区間の上限", unit, 0, most),
    )


BASIS = Column(
    "basis",
    "text",
    "What gives the chances of damage: a model learnt from a survey, or the curves of hazus, which are American and "
    "leave out lateral spreading.",
    "被害確率の根拠（learnt 被害調査から学習したモデル、hazus 米国の被害関数で側方流動を含まない）",
    values=("learnt", "hazus"),
    nullable=False,
)
PL_CHANCES = (
    chance(
        "p_pl_over_5",
        "Chance that a boring here would have a PL over 5. NULL with no boring in reach or no known shaking.",
        "この地点の PL が 5 を超える確率（到達距離内にボーリングがない、または地震動が不明なら NULL）",
    ),
    chance("p_pl_over_15", "Likewise, over 15.", "同じく 15 を超える確率"),
)

SEGMENT_FORECAST_COLUMNS = (
    *(SCENARIO, SEGMENT_ID, c.ROUTE, LENGTH, OWN_PGA, *PL_CHANCES),
    Column(
        "settlement_cm",
        "float",
        "Expected settlement of the ground. NULL where p_pl_over_5 is, or the borings around have no settlement_cm, "
        "as in a scenario with no magnitude.",
        "地盤沈下量の期待値（p_pl_over_5 が NULL の区間と、マグニチュードの指定がないなど周辺のボーリングに"
        "沈下量がない区間は NULL）",
        "cm",
        0,
    ),
    chance(
        "p_damage",
        "Chance of damage: if learnt, of a rank of small or more; by Hazus, slight or more. NULL if not assessed.",
        "被害の確率（学習モデルはランク small 以上、Hazus は slight 以上。評価できない区間は NULL）",
    ),
    chance(
        "p_large",
        "Chance of large damage: if learnt, of the rank large; by Hazus, moderate or more. NULL if not assessed, or "
        "if the model could not learn large damage, for which damage_model_skill gives the reason.",
        "大きな被害の確率（学習モデルはランク large、Hazus は moderate 以上。評価できない区間と、"
        "大きな被害を学習できなかったモデルでは NULL。理由は damage_model_skill）",
    ),
    BASIS,
    Column(
        "skip_reason",
        "text",
        "Why the segment is not assessed, which does not make it safe: no usable boring lies within reach_m, its "
        "shaking is unknown, or Hazus has no settlement to go by. NULL if it is assessed.",
        "評価できない理由（reach_m 以内に使えるボーリングがない、地震動が不明、Hazus に必要な沈下量がない）。"
        "安全という意味ではない。評価した区間は NULL",
        values=("no_boring_in_reach", "no_shaking", "no_settlement"),
    ),
    *_limits("pl_low", "pl_high", None, 100, "PL", "PL "),
    *_limits("settlement_low_cm", "settlement_high_cm", "cm", None, "the settlement", "沈下量"),
    *_limits(
        "p_damage_low", "p_damage_high", None, 1, "p_damage, were the ground known", "地盤が判明したときの被害確率"
    ),
    *_limits("p_large_low", "p_large_high", None, 1, "p_large, likewise", "地盤が判明したときの大きな被害の確率"),
    NEAREST_BORING,
    Column(
        "outside_learnt_range",
        "boolean",
        "Whether its ground, setting, shaking or length lies outside what the model was learnt from. NULL by Hazus, "
        "or if not assessed.",
        "地盤・道路条件・地震動・区間長が学習した範囲の外にあるか（Hazus と、評価できない区間は NULL）",
    ),
    Column(
        "assumed_inputs",
        "text",
        "Inputs of the learnt model that are unknown here, and are taken as typical of its survey; NULL with none.",
        "この区間では不明なため、学習した調査での代表値を用いた入力（なければ NULL）",
    ),
    chance(
        "pl_lower_bound_share",
        "Share of the borings' weight here that lies on those with pl_is_lower_bound. NULL where p_pl_over_5 is.",
        "この区間の推定に用いたボーリングの重みのうち、PL が下限値のものの割合（p_pl_over_5 が NULL なら NULL）",
    ),
    chance(
        "settlement_lower_bound_share",
        "Likewise, with settlement_is_lower_bound. NULL where settlement_cm is.",
        "同じく沈下量が下限値のものの割合（settlement_cm が NULL なら NULL）",
    ),
    Column(
        "on_lower_bounds",
        "boolean",
        "Whether the chances of damage may read low, as that share is over half: of settlement by Hazus, of PL if "
        "learnt. NULL if not assessed.",
        "下限値の割合（Hazus は沈下量、学習モデルは PL）が半分を超え、被害の確率が過小の可能性があるか"
        "（評価できない区間は NULL）",
    ),
)

_TOTALS = (
    LENGTH.described("Length of the road, assessed or not.", "道路の延長（評価できない区間を含む）"),
    _metres(
        "assessed_m",
        "Length that has a p_damage. The rest is unknown, not safe.",
        "被害確率を求めた延長（残りは不明であり、安全という意味ではない）",
    ).not_null(),
    _metres(
        "expected_damaged_m",
        "Σ length × p_damage over the assessed segments; NULL with none.",
        "被害を受ける区間の延長の期待値（評価した区間の Σ 延長 × p_damage。なければ NULL）",
    ),
    _metres(
        "expected_large_m",
        "Σ length × p_large; NULL where no segment has a p_large.",
        "大きな被害を受ける区間の延長の期待値（p_large のある区間がなければ NULL）",
    ),
    *_limits("damaged_low_m", "damaged_high_m", "m", None, "the assessed length that is damaged", "被害延長"),
    *_limits("large_low_m", "large_high_m", "m", None, "the length with large damage", "大きな被害の延長"),
    _metres(
        "ground_known_m",
        "Length that has the chances of PL.",
        "PL の超過確率を求めた延長",
    ).not_null(),
    _metres(
        "expected_pl_over_15_m",
        "Σ length × p_pl_over_15 over that length; NULL with none.",
        "PL が 15 を超える延長の期待値（超過確率を求めた区間がなければ NULL）",
    ),
    _metres(
        "outside_learnt_range_m",
        "Assessed length outside what the model was learnt from; NULL by Hazus.",
        "評価した延長のうち、学習した範囲の外にある延長（Hazus は NULL）",
    ),
    _metres(
        "on_lower_bounds_m",
        "Assessed length whose chances rest mostly on lower bounds, and may read low; NULL if none is assessed.",
        "評価した延長のうち、被害の確率が主に下限値に基づき、過小の可能性がある延長（評価した区間がなければ NULL）",
    ),
    BASIS,
)
ROUTE_FORECAST_COLUMNS = (SCENARIO, c.ROUTE, *_TOTALS)
SCENARIO_FORECAST_COLUMNS = (SCENARIO, *_TOTALS)

NEXT_BORING_COLUMNS = (
    SCENARIO,
    Column(
        "priority",
        "integer",
        "From 1. Each place is the best one, given borings at those before it.",
        "優先順位（上位の地点で調査したものとして、次に効果の大きい地点）",
        minimum=1,
        nullable=False,
    ),
    *(SEGMENT_ID, c.ROUTE),
    c.LON.described("Longitude of the segment's centre, JGD2011.", "区間中心の経度（JGD2011）"),
    c.LAT.described("Latitude of the segment's centre, JGD2011.", "区間中心の緯度（JGD2011）"),
    _metres(
        "doubt_settled_m",
        "Doubt that a boring here is expected to settle. A metre of road with even chances of PL over 5 and of PL "
        "over 15 counts in full, and one whose class is certain counts nothing.",
        "ボーリング 1 本で解消が見込まれる不確かさ（PL が 5、15 を超える確率がともに 50% の道路 1 m を 1 とし、"
        "区分が確実な道路を 0 とした延長）",
    ).not_null(),
    chance("doubt_settled_share", "Its share of the doubt on all roads.", "全道路の不確かさに占める割合").not_null(),
    _metres(
        "newly_in_reach_m",
        "Length of road that it would bring within reach_m of a boring.",
        "新たにボーリングから reach_m 以内となる道路の延長",
    ).not_null(),
    NEAREST_BORING,
    c.GEOMETRY.not_null(),
)
