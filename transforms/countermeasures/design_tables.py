"""The tables that a design gives."""

from transforms.base.amounts import amount
from transforms.base.columns import Column
from transforms.countermeasures import columns as d
from transforms.countermeasures.block.columns import BLOCK_TABLES
from transforms.countermeasures.walls import columns as wall_columns
from transforms.liquefaction.columns import DCY, H1
from transforms.sources import columns as c

_SUMMARY_COLUMNS = (
    *(d.DESIGN, d.MOTION, d.LEVEL),
    Column("record", "text", "The record, as the design names it.", "入力地震動のファイル", nullable=False),
    amount("magnitude", "Magnitude.", "マグニチュード"),
    amount("scale", "Factor on the record.", "記録の倍率"),
    amount("base_pga_gal", "Peak of the outcrop motion at the base.", "基盤（露頭）の最大加速度", "gal"),
    amount("surface_pga_gal", "Peak at the untreated surface.", "無対策地盤の地表面最大加速度", "gal"),
    *(d.MIN_FL, H1, DCY, d.CONVERGED, c.WATER_TABLE),
    Column("boring", "text", "The boring that gave the layers, if one did.", "地層に用いたボーリング"),
    Column("note", "text", "The design's remark.", "備考"),
    Column("settings", "text", "The whole design as JSON, with its defaults.", "既定値を含む設計条件（JSON）"),
)
_RESPONSE_COLUMNS = (
    *(d.DESIGN, d.MOTION, d.DEPTH),
    amount("top_m", "Top of the sublayer.", "分割層の上端深度", "m"),
    amount("bottom_m", "Its bottom.", "分割層の下端深度", "m"),
    c.STRATUM,
    amount("unit_weight_kn_m3", "Total unit weight.", "単位体積重量", "kN/m3"),
    amount("vs_m_s", "Shear-wave velocity at small strain.", "せん断波速度", "m/s"),
    amount("modulus_ratio", "G / G0 at the effective strain.", "有効ひずみでのせん断剛性比 G/G0"),
    amount("damping_pct", "Damping at the effective strain.", "有効ひずみでの減衰定数", "%"),
    amount("peak_accel_gal", "Peak acceleration.", "最大加速度", "gal"),
    amount("peak_strain_pct", "Peak shear strain.", "最大せん断ひずみ", "%"),
    d.PEAK_STRESS,
    amount("effective_stress_kpa", "Effective vertical stress σ'v.", "有効上載圧 σ'v", "kPa"),
    amount("na", "Corrected N, or that which gives a laboratory strength; NULL where not judged.", "補正N値 Na"),
    amount("resistance_ratio", "R, as in aij2001, or the laboratory strength.", "液状化抵抗比 R"),
    amount("stress_ratio", "L = 0.1 (M - 1) τmax / σ'v.", "繰返しせん断応力比 L"),
    *(d.FL, d.CONVERGED),
)
_BEARING_FIGURES = (
    amount("crust_m", "H: the crust below the footing.", "基礎下の非液状化層厚 H", "m"),
    amount("ru", "Excess pore pressure ratio, averaged over that crust.", "非液状化層の平均過剰間隙水圧比 ru"),
    amount("crust_weight_kn_m3", "γ: its effective unit weight, before ru.", "非液状化層の有効単位体積重量 γ", "kN/m3"),
    amount(
        "weakest_top_m",
        "Top of the layer, within B below the footing, that allows the least against local shear.",
        "局部せん断で最も弱い層（基礎下 B 以内）の上端深度",
        "m",
    ),
    amount("friction_deg", "φ of that layer.", "その層の内部摩擦角 φ", "degree"),
    amount("cohesion_kpa", "c of that layer.", "その層の粘着力 c", "kPa"),
    amount("local_shear_kpa", "Allowable pressure against local shear.", "局部せん断に対する許容支持力度", "kPa"),
)
_BEARING_COLUMNS = (
    *(d.DESIGN, d.MOTION),
    Column("case", "text", "The ground as it is, or compacted.", "現状または締固め後", values=("as_is", "compacted")),
    d.MIN_FL,
    *(column.not_null() for column in _BEARING_FIGURES),
    amount(
        "punching_kpa",
        "Allowable pressure against punching; NULL where nothing liquefies, so that there is none.",
        "パンチングに対する許容支持力度（液状化しない場合は NULL）",
        "kPa",
    ),
    amount("pressure_kpa", "Contact pressure.", "接地圧", "kPa").not_null(),
    amount(
        "no_strength_m",
        "Thickness of the soil that the checks need and that gives neither φ nor c.",
        "検討範囲のうち φ も c も与えられていない層厚",
        "m",
    ).not_null(),
    d.CONVERGED,
    Column("passes", "boolean", "Whether the checks allow the pressure, and it converged.", "判定", nullable=False),
)

DESIGN_TABLES = {
    "designs": _SUMMARY_COLUMNS,
    "site_response": _RESPONSE_COLUMNS,
    "grid_wall_cells": wall_columns.CELL_COLUMNS,
    "grid_wall_depths": wall_columns.DEPTH_COLUMNS,
    "bearing_checks": _BEARING_COLUMNS,
    **BLOCK_TABLES,
}
