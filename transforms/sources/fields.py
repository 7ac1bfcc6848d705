"""Fields that several sources share."""

from transforms.base.columns import Column
from transforms.sources import columns as c
from transforms.sources.source import Field

BORING = Field(
    c.BORING.not_null(),
    "ボーリング名 ボーリング番号 ボーリングNo ボーリング 孔名 孔番 孔番号 地点名 borehole boring_name",
)
SURVEY = Field(c.SURVEY, "調査名 調査件名 業務名 survey_name")
DISTRICT = Field(c.DISTRICT, "地区 地区名 district_name")
ROUTE = Field(c.ROUTE, "路線名 路線 路線名称 道路名 route_name")
OPTIONAL_ROUTE = Field(c.ROUTE.or_null(), ROUTE.aliases)
EVENT = Field(c.EVENT, second_aliases="地震名 災害名 earthquake")


def _by_post(*ends: str) -> str:
    """Headings such as 始点KP and 距離標(自)."""
    return " ".join(f"{end}{post} {post}{end} {post}({end})" for end in ends for post in POST_WORDS)


POST_WORDS = ("kp", "キロポスト", "距離標", "キロ程")
FROM = Field(
    c.FROM,
    f"始点 起点 始点距離 起点距離 開始距離 自 {_by_post('始点', '起点', '開始', '自', 'from', 'start')}",
    second_aliases="始点測点 起点測点 測点(自)",
    strict=True,
)
TO = Field(
    c.TO,
    f"終点 終点距離 終了距離 至 {_by_post('終点', '終了', '至', 'to', 'end')}",
    second_aliases="終点測点 測点(至)",
    strict=True,
)
TOP = Field(c.TOP, "上端深度 上端 top_depth")
BOTTOM = Field(c.BOTTOM, "下端深度 下端 bottom_depth")

LON = Field(c.LON.or_null(), "経度 東経 longitude lng long GPSLongitude GPS経度", strict=True)
LAT = Field(c.LAT.or_null(), "緯度 北緯 latitude GPSLatitude GPS緯度", strict=True)
X = Field(Column("x", "float", "X in the source's `crs`.", "X座標", "m"), "X座標", strict=True)
Y = Field(Column("y", "float", "Y in the source's `crs`.", "Y座標", "m"), "Y座標", strict=True)
DATUM = Field(
    Column("datum", "text", "Datum of longitude and latitude.", "測地系", values=("tokyo", "jgd")),
    "測地系",
    words={
        "tokyo": "0 00 日本測地系 旧日本測地系 旧測地系",
        "jgd": "1 01 2 02 3 03 世界測地系 新測地系 JGD2000 JGD2011 JGD2024 WGS84 日本測地系2000 日本測地系2011",
    },
    strict=True,
)
POSITION = (LON, LAT, X, Y, DATUM)
NEEDS_POSITION = "lon lat | x y"

# Headings, as keys, that no list of damage or closures has without also saying what happened.
OF_GROUND_AND_ROADS = (
    "ボーリング|孔[名番口内]|boring|borehole|n値|舗装厚|表層厚|pavement|管径|diameter|埋立年|n100\\d\\d"
)

ACTION_WORDS = {
    "closure": "通行止め 通行止 全面通行止め 全面通行止 通行止め中 closed",
    "emergency_work": "緊急工事 緊急復旧 緊急復旧工事",
    "repair": "復旧工事",
    "lane_restriction": "車線規制 片側交互通行 片側交互通行規制 片側通行 片側規制 片交",
}
