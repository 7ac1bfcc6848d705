"""The columns that describe the model of damage, and how well it does."""

from typing import get_args

from transforms.base.columns import Column
from transforms.forecast.columns import BASIS, chance
from transforms.settings.forecast import Rank, TermName

THRESHOLDS = ("damage_threshold", "large_threshold")


def _count(name: str, description: str, description_ja: str) -> Column:
    return Column(name, "integer", description, description_ja, minimum=0)


BASIS_COLUMNS = (
    BASIS,
    Column(
        "source",
        "text",
        "What [forecast] asks for: to learn from a survey, a model's file, or hazus.",
        "[forecast] の指定（survey 被害調査から学習、file モデルファイル、hazus）",
        values=("survey", "file", "hazus"),
        nullable=False,
    ),
    Column(
        "declined_reason",
        "text",
        "Why Hazus stands in for a model that was to be learnt; else NULL.",
        "学習モデルを用いず Hazus とした理由（該当しなければ NULL）",
        values=("too_little_survey", "no_better_than_plain_rate"),
    ),
    Column(
        "learnt_in_study", "text", "Study that learnt the model; NULL by Hazus.", "学習したスタディ（Hazus は NULL）"
    ),
    Column("learnt_note", "text", "That study's note, if it has one.", "そのスタディの注記"),
    Column("learnt_from", "text", "Scenario that it was learnt from.", "学習に用いたシナリオ"),
    Column("rank", "text", "Rank of damage that it forecasts.", "予測する被害ランク", values=get_args(Rank)),
    Column(
        "model_toml",
        "text",
        "The model, as the file that `ekijo export STUDY NAME.toml` writes; NULL by Hazus.",
        "モデルの内容（`ekijo export STUDY NAME.toml` が書き出すファイル。Hazus は NULL）",
    ),
)

MODEL_COLUMNS = (
    Column(
        "term",
        "text",
        "A term of the score, or a threshold: chance = 1 / (1 + exp(threshold - score)).",
        "スコアの項、またはしきい値（確率 = 1 / (1 + exp(しきい値 - スコア))）",
        values=(*get_args(TermName), *THRESHOLDS),
        nullable=False,
    ),
    Column(
        "status",
        "text",
        "fitted; held_at_zero, as the survey goes against its fixed sign; does_not_vary in the survey; or from_file.",
        "fitted 推定値、held_at_zero 調査結果が所定の符号に反するため 0、does_not_vary 調査区間で一定、"
        "from_file モデルファイルの値",
        values=("fitted", "held_at_zero", "does_not_vary", "from_file"),
        nullable=False,
    ),
    Column("coefficient", "float", "Rise of the log odds for each unit.", "1 単位あたりの対数オッズ", nullable=False),
    Column(
        "ci_low",
        "float",
        "Lower end of its 95% interval, which takes stretches of road as independent; NULL unless fitted.",
        "95% 信頼区間の下限（一定延長ごとの区間群を独立とみなす。fitted 以外は NULL）",
    ),
    Column("ci_high", "float", "Upper end of that interval.", "95% 信頼区間の上限"),
    Column("least", "float", "Least value learnt from; NULL for a threshold.", "学習した最小値（しきい値は NULL）"),
    Column("greatest", "float", "Greatest value learnt from.", "学習した最大値"),
    Column("used", "boolean", "Whether the forecast uses it.", "予測に用いたか", nullable=False),
)

SKILL_COLUMNS = (
    Column(
        "outcome",
        "text",
        "damage, a rank of small or more; or large.",
        "対象（damage ランク small 以上、large ランク large）",
        values=("damage", "large"),
        nullable=False,
    ),
    _count("segments", "Surveyed segments whose ground is known.", "地盤が分かる調査済み区間の数").not_null(),
    _count("cases", "Those that had the outcome.", "うち、該当した区間の数").not_null(),
    _count("stretches", "Stretches of road that they lie in.", "それらが属する区間群の数").not_null(),
    chance("plain_rate", "cases / segments; NULL with no segment.", "単純な被害率（区間がなければ NULL）"),
    chance(
        "brier",
        "Mean squared error of the chances on stretches that were left out; NULL with too little survey.",
        "学習から除いた区間群でのブライアスコア（調査が少なすぎる場合は NULL）",
    ),
    chance("plain_brier", "The same for the plain rate.", "単純な被害率のブライアスコア"),
    Column(
        "gain_low",
        "float",
        "Lower end of the 95% interval of plain_brier - brier. The model is used only if it is over 0.",
        "plain_brier - brier の 95% 信頼区間の下限（0 を超える場合のみモデルを用いる）",
    ),
    chance("auc", "Area under the ROC curve on those stretches.", "学習から除いた区間群での AUC"),
    chance("plain_auc", "The plain rate's, which is 0.5.", "単純な被害率の AUC（0.5）"),
    Column("used", "boolean", "Whether the forecast gives this chance.", "この確率を予測に用いたか", nullable=False),
    Column(
        "skip_reason",
        "text",
        "Why not: too_little_survey, no_better_than_plain_rate, or for large, that the chance of damage is not used.",
        "用いない理由（too_little_survey 調査が少ない、no_better_than_plain_rate 単純な被害率を上回らない、"
        "damage_not_used 被害の確率を用いない）",
        values=("too_little_survey", "no_better_than_plain_rate", "damage_not_used"),
    ),
)
