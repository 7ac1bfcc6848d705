"""The tables that a design gives."""

from transforms.countermeasures import columns as d
from transforms.countermeasures import wall_columns
from transforms.countermeasures.bearing import BEARING_COLUMNS
from transforms.liquefaction.columns import DCY, H1
from transforms.schema import Column
from transforms.sources import columns as c


def _figure(name: str, description: str, description_ja: str, unit: str | None = None) -> Column:
    return Column(name, "float", description, description_ja, unit, minimum=0)


_SUMMARY_COLUMNS = (
    *(d.DESIGN, d.MOTION, d.LEVEL),
    Column("record", "text", "The record, as the design names it.", "入力地震動のファイル", nullable=False),
    _figure("magnitude", "Magnitude.", "マグニチュード"),
    _figure("scale", "Factor on the record.", "記録の倍率"),
    _figure("base_pga_gal", "Peak of the outcrop motion at the base.", "基盤（露頭）の最大加速度", "gal"),
    _figure("surface_pga_gal", "Peak at the untreated surface.", "無対策地盤の地表面最大加速度", "gal"),
    *(d.MIN_FL, H1, DCY, d.CONVERGED, c.WATER_TABLE),
    Column("boring", "text", "The boring that gave the layers, if one did.", "地層に用いたボーリング"),
    Column("note", "text", "The design's remark.", "備考"),
    Column("settings", "text", "The whole design as JSON, with its defaults.", "既定値を含む設計条件（JSON）"),
)
_RESPONSE_COLUMNS = (
    *(d.DESIGN, d.MOTION, d.DEPTH),
    _figure("top_m", "Top of the sublayer.", "分割層の上端深度", "m"),
    _figure("bottom_m", "Its bottom.", "分割層の下端深度", "m"),
    c.STRATUM,
    _figure("unit_weight_kn_m3", "Total unit weight.", "単位体積重量", "kN/m3"),
    _figure("vs_m_s", "Shear-wave velocity at small strain.", "せん断波速度", "m/s"),
    _figure("modulus_ratio", "G / G0 at the effective strain.", "有効ひずみでのせん断剛性比 G/G0"),
    _figure("damping_pct", "Damping at the effective strain.", "有効ひずみでの減衰定数", "%"),
    _figure("peak_accel_gal", "Peak acceleration.", "最大加速度", "gal"),
    _figure("peak_strain_pct", "Peak shear strain.", "最大せん断ひずみ", "%"),
    d.PEAK_STRESS,
    _figure("effective_stress_kpa", "Effective vertical stress σ'v.", "有効上載圧 σ'v", "kPa"),
    _figure("na", "Corrected N; NULL where the soil is not judged.", "補正N値 Na"),
    _figure("resistance_ratio", "R, as in aij2001.", "液状化抵抗比 R"),
    _figure("stress_ratio", "L = 0.1 (M - 1) τmax / σ'v.", "繰返しせん断応力比 L"),
    *(d.FL, d.CONVERGED),
)

DESIGN_TABLES = {
    "designs": _SUMMARY_COLUMNS,
    "site_response": _RESPONSE_COLUMNS,
    "grid_wall_cells": wall_columns.CELL_COLUMNS,
    "grid_wall_depths": wall_columns.DEPTH_COLUMNS,
    "bearing_checks": BEARING_COLUMNS,
}
