"""Fields that several sources share."""

from transforms.schema import Column
from transforms.sources import columns as c
from transforms.sources.source import Field

BORING = Field(
    c.BORING.not_null(),
    "ボーリング名 ボーリング番号 ボーリングNo ボーリング 孔名 孔番 孔番号 地点名 borehole boring_name",
)
SURVEY = Field(c.SURVEY, "調査名 調査件名 業務名 survey_name")
DISTRICT = Field(c.DISTRICT, "地区 地区名 district_name")
ROUTE = Field(c.ROUTE, "路線名 路線 路線名称 道路名 route_name")
EVENT = Field(c.EVENT, "地震名 災害名 earthquake")
FROM = Field(c.FROM, "始点 起点 始点距離 起点距離 開始距離 自")
TO = Field(c.TO, "終点 終点距離 終了距離 至")
TOP = Field(c.TOP, "上端深度 上端 top_depth")
BOTTOM = Field(c.BOTTOM, "下端深度 下端 bottom_depth")

LON = Field(c.LON.or_null(), "経度 東経 longitude lng long")
LAT = Field(c.LAT.or_null(), "緯度 北緯 latitude")
X = Field(Column("x", "float", "X in the source's `crs`.", "X座標", "m"), "X座標")
Y = Field(Column("y", "float", "Y in the source's `crs`.", "Y座標", "m"), "Y座標")
DATUM = Field(
    Column("datum", "text", "Datum of longitude and latitude.", "測地系", values=("tokyo", "jgd")),
    "測地系",
    words={
        "tokyo": "0 00 日本測地系 旧日本測地系 旧測地系",
        "jgd": "1 01 2 02 世界測地系 新測地系 JGD2000 JGD2011 JGD2024 WGS84 日本測地系2000 日本測地系2011",
    },
)
POSITION = (LON, LAT, X, Y, DATUM)
NEEDS_POSITION = "lon lat | x y"

ACTION_WORDS = {
    "closure": "通行止め 通行止 全面通行止め 全面通行止 closed",
    "emergency_work": "緊急工事",
    "repair": "復旧工事",
    "lane_restriction": "車線規制 片側交互通行",
}
