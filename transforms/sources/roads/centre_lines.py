"""Centre lines of the roads."""

from transforms.messages.message import say
from transforms.sources import columns as c
from transforms.sources import fields as f
from transforms.sources.source import Field, Form, Source

_SURVEYED = Field(
    c.SURVEYED,
    "調査済 調査済み 調査有無 被害調査 被害調査の有無",
    words={"true": "1 t y yes 有 有り あり 済 済み 調査済 調査済み ○ 〇", "false": "0 f n no 無 無し なし 未 未調査 ×"},
    fallback=("false", say("left_not_surveyed")),
)

ROADS = Source(
    "roads", (Form("roads", "road_lines", "map", (f.OPTIONAL_ROUTE, f.DISTRICT, _SURVEYED), ("route",), "line"),)
)
