"""The columns of the correlations and the damage rates."""

from dataclasses import replace

from transforms.analysis.factors import FACTORS, ORDERED_FACTORS
from transforms.analysis.rates import DAMAGED_FROM
from transforms.analysis.sample import OUTCOMES
from transforms.base.amounts import count
from transforms.base.columns import Column
from transforms.shaking.columns import SCENARIO
from transforms.sources.columns import DISTRICT


def _interval(minimum: float) -> tuple[Column, ...]:
    return tuple(
        Column(
            name,
            "float",
            f"{end} end of the 95% interval; NULL with fewer than 5 stretches.",
            f"95% 信頼区間の{end_ja}（ブロックが 5 未満なら NULL）",
            minimum=minimum,
            maximum=1,
        )
        for name, end, end_ja in (("ci_low", "Lower", "下限"), ("ci_high", "Upper", "上限"))
    )


_FACTOR = Column("factor", "text", "A column of segment_overlay.", "要因（segment_overlay の列名）", nullable=False)
_OUTCOME = Column(
    "outcome", "text", "A damage column of segment_overlay.", "被害指標（segment_overlay の列名）", nullable=False
)
_STRETCHES = count(
    "stretches", "Stretches of road, the blocks of the bootstrap.", "ブートストラップのブロック（連続する区間）の数"
)

CORRELATION_COLUMNS = (
    SCENARIO,
    DISTRICT.described("District; NULL for the whole study.", "地区名（全体は NULL）"),
    replace(_FACTOR, values=ORDERED_FACTORS),
    replace(_OUTCOME, values=OUTCOMES),
    count("n", "Surveyed segments at which both are known.", "要因と被害指標がともに既知の調査済み区間数"),
    _STRETCHES,
    Column(
        "spearman",
        "float",
        "Spearman's rank correlation; NULL, as is its interval, under 10 segments or where either side is constant.",
        "スピアマンの順位相関係数（10 区間未満、またはどちらかが一定なら信頼区間とともに NULL）",
        minimum=-1,
        maximum=1,
    ),
    *_interval(-1),
)

RATE_COLUMNS = (
    SCENARIO,
    replace(_FACTOR, values=FACTORS),
    Column(
        "class",
        "text",
        "Class of the factor. A range such as 1–2 includes 1 and not 2; one of years includes both ends.",
        "要因の階級（1–2 は 1 以上 2 未満。年は両端を含む）",
        nullable=False,
    ),
    Column("class_order", "integer", "Place of the class in its factor.", "階級の並び順", minimum=1, nullable=False),
    replace(_OUTCOME, values=tuple(DAMAGED_FROM)),
    count("segments", "Surveyed segments in the class whose outcome is known.", "被害指標が既知の調査済み区間数"),
    count(
        "unknown_segments",
        "Further segments whose damage has no known amount. They are not in the rate, and widen its interval.",
        "変位量が不明な被害区間の数（被害率には含めず、信頼区間を広げる）",
    ),
    _STRETCHES,
    count(
        "damaged",
        "Segments with any such damage; for a rank, those ranked large.",
        "被害のある区間数（ランクでは large の区間数）",
    ),
    Column("rate", "float", "damaged / segments.", "被害率（damaged / segments）", minimum=0, maximum=1),
    *_interval(0),
)
