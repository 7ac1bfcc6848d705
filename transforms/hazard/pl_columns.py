"""The columns of the map of PL, and of its variograms."""

from typing import get_args

from transforms.base.columns import Column
from transforms.hazard.cells import BORINGS_IN_CELL
from transforms.hazard.variogram import Fallback
from transforms.liquefaction.columns import PL, PL_CLASS
from transforms.shaking.columns import PGA, SCENARIO
from transforms.sources import columns as c
from transforms.sources.ground.landforms import LANDFORM
from transforms.sources.mesh_fields import MESH_CODE

HAZARD_COLUMNS = (
    *(SCENARIO, MESH_CODE, LANDFORM),
    PL.described(
        "PL kriged at the centre, to 0.1. NULL where skip_reason says why.",
        "メッシュ中心の PL のクリギング推定値（0.1 刻み。NULL の理由は skip_reason）",
    ),
    Column(
        "pl_sd",
        "float",
        "Standard deviation of the PL that a new boring at the centre would have.",
        "メッシュ中心で新たにボーリングを行った場合の PL の標準偏差",
        minimum=0,
    ),
    *(PL_CLASS, BORINGS_IN_CELL),
    Column(
        "nearest_boring_m",
        "float",
        "Distance from the centre to the nearest boring that is kriged. NULL if the scenario has none.",
        "メッシュ中心からクリギングに用いた最寄りのボーリングまでの距離（1 本もなければ NULL）",
        "m",
        minimum=0,
    ),
    PGA.described(
        "The scenario's peak acceleration in this cell; NULL where it gives none.",
        "このメッシュの地表面最大加速度（与えられていなければ NULL）",
    ),
    Column(
        "borings_pga_gal",
        "float",
        "The shaking for which pl holds: pga_gal, or where each log sets it the borings' own, with the weights of pl.",
        "pl が前提とする地表面最大加速度（pga_gal。柱状図ごとに定まる場合は pl と同じ重みで平均したボーリングの値）",
        "gal",
        minimum=0,
    ),
    Column(
        "skip_reason",
        "text",
        "Why the cell has no PL: its landform is no target, no boring is fit to be kriged, or its shaking is unknown.",
        "PL がない理由（微地形区分が判定対象外、クリギングに使えるボーリングがない、または地震動が不明）",
        values=("landform_not_assessed", "no_usable_boring", "no_shaking"),
    ),
    c.DISTRICT,
    c.LON.described("Longitude of the centre.", "メッシュ中心の経度"),
    c.LAT.described("Latitude of the centre.", "メッシュ中心の緯度"),
    c.GEOMETRY.not_null(),
)

VARIOGRAM_COLUMNS = (
    SCENARIO,
    Column("borings", "integer", "Borings that are kriged.", "クリギングに用いた本数", minimum=1, nullable=False),
    Column(
        "sites",
        "integer",
        "Squares of 250 m that hold one of them.",
        "それらを含む 250 m 四方の区画の数",
        minimum=1,
        nullable=False,
    ),
    Column(
        "nugget",
        "float",
        "Variance of PL among borings at one spot.",
        "ナゲット（同一地点での PL の分散）",
        minimum=0,
        nullable=False,
    ),
    Column(
        "partial_sill",
        "float",
        "Variance that distance adds to the nugget.",
        "部分シル（距離によりナゲットに加わる分散）",
        minimum=0,
        nullable=False,
    ),
    Column(
        "range_m",
        "float",
        "Distance at which the exponential model reaches 95% of the partial sill.",
        "レンジ（指数型モデルが部分シルの 95% に達する距離）",
        "m",
        minimum=0,
        nullable=False,
    ),
    Column(
        "fallback",
        "text",
        "Why the variogram is assumed; NULL where it is fitted.",
        "バリオグラムを仮定した理由（当てはめた場合は NULL）",
        values=get_args(Fallback),
    ),
    PGA.described(
        "The shaking under which the variogram holds: that of the most shaken cell. NULL if each log sets it.",
        "バリオグラムの前提とする加速度（最も強く揺れるメッシュの値。柱状図ごとに定まる場合は NULL）",
    ),
)
