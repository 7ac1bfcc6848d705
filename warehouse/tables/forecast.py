"""The forecast of road damage. All are empty in a study with no [forecast]."""

from transforms.forecast import columns as c
from transforms.forecast.model_columns import BASIS_COLUMNS, MODEL_COLUMNS, SKILL_COLUMNS
from warehouse.tables.table import Reference, Table

_ON_A_SEGMENT = (Reference(("segment_id",), "road_segments"),)

TABLES: tuple[Table, ...] = (
    Table(
        "segment_forecast",
        "One row per scenario and segment: the chances of liquefaction and of damage, and how sure they are.",
        "シナリオ・道路区間ごとに 1 行。液状化と被害の確率、およびその不確かさ",
        key=("scenario", "segment_id"),
        columns=c.SEGMENT_FORECAST_COLUMNS,
        references=_ON_A_SEGMENT,
    ),
    Table(
        "route_forecast",
        "One row per scenario and route: the length that was assessed, and how much of it is expected to be damaged.",
        "シナリオ・路線ごとに 1 行。評価した延長と、そのうち被害が見込まれる延長",
        key=("scenario", "route"),
        columns=c.ROUTE_FORECAST_COLUMNS,
        references=(Reference(("route",), "routes"),),
    ),
    Table(
        "scenario_forecast",
        "One row per scenario: the same for all roads together, as the routes' intervals cannot be added up.",
        "シナリオごとに 1 行。全路線の合計（路線ごとの 90% 区間は合計できないため）",
        key=("scenario",),
        columns=c.SCENARIO_FORECAST_COLUMNS,
    ),
    Table(
        "next_borings",
        "One row per scenario and place on the roads where one more boring would settle the most doubt about PL.",
        "シナリオ・追加ボーリングの候補地点ごとに 1 行。PL の不確かさを最も減らせる道路上の地点",
        key=("scenario", "priority"),
        columns=c.NEXT_BORING_COLUMNS,
        references=_ON_A_SEGMENT,
    ),
    Table(
        "forecast_basis",
        "One row per study with a forecast: what gives its chances of damage, and the learnt model as a file.",
        "予測を行うスタディに 1 行。被害確率の根拠と、学習したモデルの内容",
        key=("basis",),
        columns=BASIS_COLUMNS,
    ),
    Table(
        "damage_model",
        "One row per term or threshold of the ordered logistic model of damage; none where none was fitted or read.",
        "被害の順序ロジットモデルの項・しきい値ごとに 1 行（推定も読み込みもしていなければ 0 行）",
        key=("term",),
        columns=MODEL_COLUMNS,
    ),
    Table(
        "damage_model_skill",
        "One row per outcome, with learn_from: the model's scores on stretches left out, beside the plain rate's.",
        "learn_from の指定時、対象ごとに 1 行。学習から除いた区間群でのモデルの成績と、単純な被害率の成績",
        key=("outcome",),
        columns=SKILL_COLUMNS,
    ),
)
