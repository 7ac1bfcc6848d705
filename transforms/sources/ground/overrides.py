"""The engineer's own word on a boring's range of depth."""

from transforms.base.columns import Column
from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.source import Field, Form, Source

JUDGED = Column(
    "judged",
    "boolean",
    "Whether the soil is judged; NULL leaves that to the method.",
    "判定対象とするかどうか（NULL は判定法の規定による）",
)
RESISTANCE_RATIO = Column(
    "resistance_ratio", "float", "Resistance ratio R, with cw in it.", "動的せん断強度比 R（cw を含む）", None, 0.01, 5
)
REASON = Column("reason", "text", "Why the engineer sets it.", "指定の根拠")

_FIELDS = (
    *(f.BORING, f.TOP, f.BOTTOM, f.SURVEY),
    Field(
        JUDGED,
        "判定対象 判定の要否",
        words={"true": "1 yes 対象 する 要 ○ 〇", "false": "0 no 対象外 しない 不要 ×"},
        strict=True,
    ),
    Field(c.FINES, "細粒分含有率 細粒分 Fc fines_content", strict=True),
    Field(RESISTANCE_RATIO, "動的せん断強度比 液状化抵抗比 R", strict=True),
    Field(REASON, "根拠 理由"),
)
_NEEDS = ("boring", "top_m", "bottom_m", "judged | fines_pct | resistance_ratio")

OVERRIDES = Source(
    "overrides", (Form("overrides", "override_records", "table", _FIELDS, _NEEDS, ordered=(("top_m", "bottom_m"),)),)
)
