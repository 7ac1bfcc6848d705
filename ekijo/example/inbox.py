"""The example's records as users would bring them: their formats, headings and dates, and a few flaws."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from ekijo.example import town
from ekijo.example.boring_xml import Encoding, Log, Version, boring_xml
from ekijo.example.borings import Sample, make_borings
from ekijo.example.damage import make_damage, make_restrictions
from ekijo.example.design import write_design
from ekijo.example.files import write_bytes, write_csv, write_layer, write_xlsx
from ekijo.example.roads import drawn_lines, make_pavement, make_pipes, make_routes
from transforms.geo.mesh_codes import cell_bounds, cell_indices, mesh_codes

SEED = 2011
BASE_DAY = "2011-03-01"
REPORT_DAYS = ("2011-03-14", "2011-03-28", "2011-04-18")

FLAWS = """\
| where | flaw |
| --- | --- |
| boring A-7 | no water level: the log has the sentinel -99.99 |
| boring B-12 | its first layer is named 不明 (unknown) |
| `tests.csv`, last row | -3 blows |
| `被害調査_第2報.csv`, last row | repeats the row before it |
| `被害調査_第3報.csv`, last row | a sand boil in the canal, far from any road |
"""

# The district that is not here brings its borings as three tables.
_DELIVERIES: dict[str, tuple[Version, Encoding]] = {
    "Alpha": ("2.10", "Shift_JIS"),
    "Bravo": ("3.00", "Shift_JIS"),
    "Delta": ("3.00", "UTF-8"),
    "Echo": ("4.00", "Shift_JIS"),
}

_JAPANESE = {
    "survey": "調査名",
    "boring": "ボーリング名",
    "top_m": "上端深度(m)",
    "bottom_m": "下端深度(m)",
    "fines_pct": "細粒分含有率(%)",
    "clay_pct": "粘土分(%)",
    "d50_mm": "D50(mm)",
    "plasticity_index": "塑性指数",
    "wet_density_g_cm3": "湿潤密度(g/cm3)",
    "route": "路線名",
    "from_m": "起点(m)",
    "to_m": "終点(m)",
    "surface_cm": "表層厚(cm)",
    "base_cm": "上層路盤厚(cm)",
    "subbase_cm": "下層路盤厚(cm)",
    "base_material": "路盤材料",
    "cross_section": "断面形式",
    "subgrade_improved_cm": "路床改良厚(cm)",
    "design_cbr_pct": "設計CBR(%)",
    "lon": "経度",
    "lat": "緯度",
    "displacement_cm": "変位量(cm)",
    "severity": "被害程度",
    "action": "対応",
    "source_note": "出典",
    "start_date": "開始日",
    "end_date": "終了日",
    "year": "埋立年",
}


def write_inbox(inbox: Path) -> None:
    # A stream for each part, so that a change to one leaves the others as they were.
    for_borings, for_roads, for_damage, for_motion = np.random.default_rng(SEED).spawn(4)
    _write_borings(inbox, for_borings)

    routes = make_routes(for_roads)
    pavement = make_pavement(routes, for_roads)
    lines = drawn_lines(routes)[["route", "district", "surveyed", "geometry"]].astype({"surveyed": int})
    write_layer(inbox / "roads" / BASE_DAY / "roads.shp", lines.rename(columns=_JAPANESE), town.CRS)
    write_xlsx(inbox / "pavement" / BASE_DAY / "舗装台帳.xlsx", pavement.rename(columns=_JAPANESE))
    write_layer(inbox / "pipes" / BASE_DAY / "sewers.fgb", make_pipes(routes, for_roads))
    write_layer(inbox / "landfill" / BASE_DAY / "landfill.gpkg", town.landfill().rename(columns=_JAPANESE), town.CRS)
    write_layer(inbox / "surroundings" / BASE_DAY / "surroundings.geojson", town.surroundings())
    write_layer(inbox / "districts" / BASE_DAY / "districts.geojson", town.districts())
    write_csv(inbox / "landforms" / BASE_DAY / "landforms.csv", _landforms(), "utf-8")
    write_design(inbox / "designs" / BASE_DAY, for_motion)

    damage = make_damage(routes, pavement, for_damage)
    _write_damage(inbox / "damage", damage, for_damage)
    _write_restrictions(inbox / "restrictions", make_restrictions(damage))


def _landforms() -> pd.DataFrame:
    """With J-SHIS's headings and codes: filled land, delta, and the sea around them."""
    land, fill = (shapely.union_all(town.on_map(part["geometry"])) for part in (town.districts(), town.landfill()))
    centre = cell_indices(land.centroid.x, land.centroid.y, 250)
    north, east = (index + steps.ravel() for index, steps in zip(centre, np.mgrid[-16:17, -16:17], strict=True))
    cells = shapely.box(*cell_bounds(north, east, 250))
    kind = np.select([shapely.intersects(cells, fill), shapely.intersects(cells, land)], [20, 15], 0)
    return pd.DataFrame({"CODE": mesh_codes(north, east, 250), "JCODE": kind})


def _write_borings(inbox: Path, random: np.random.Generator) -> None:
    samples: list[Sample] = []
    for district in town.DISTRICTS:
        logs, sampled = make_borings(district, random)
        samples += sampled
        folder = inbox / "borings" / BASE_DAY / district.name
        if district.name not in _DELIVERIES:
            _write_boring_tables(folder, logs)
            continue
        for number, log in enumerate(logs, 1):
            write_bytes(folder / "DATA" / f"BED{number:04}.XML", boring_xml(_flawed(log), *_DELIVERIES[district.name]))
    table = pd.DataFrame(samples).rename(columns=_JAPANESE)
    write_csv(inbox / "soil_tests" / BASE_DAY / "土質試験結果.csv", table, "utf-8-sig")


def _flawed(log: Log) -> Log:
    if log.boring == "A-7":
        return log._replace(water_table_m=None)
    if log.boring == "B-12":
        return log._replace(layers=[log.layers[0]._replace(soil="不明"), *log.layers[1:]])
    return log


def _write_boring_tables(folder: Path, logs: list[Log]) -> None:
    layers = [{"boring": log.boring, **layer._asdict()} for log in logs for layer in log.layers]
    tests = [{"boring": log.boring, **test._asdict()} for log in logs for test in log.tests]
    tests.append({**tests[-1], "start_depth_m": tests[-1]["start_depth_m"] + 1, "blows": -3})
    write_csv(folder / "sites.csv", pd.DataFrame(logs).drop(columns=["layers", "tests"]), "utf-8")
    write_csv(folder / "layers.csv", pd.DataFrame(layers), "utf-8")
    write_csv(folder / "tests.csv", pd.DataFrame(tests), "utf-8")


def _write_damage(folder: Path, damage: pd.DataFrame, random: np.random.Generator) -> None:
    report = random.choice(len(REPORT_DAYS), len(damage), p=[0.3, 0.45, 0.25])
    report[damage["size_cm"] >= 18] = 0  # What restricts traffic is seen first.
    first, second, third = (damage[report == index] for index in range(len(REPORT_DAYS)))
    in_canal = pd.DataFrame({"kind": ["噴砂"], "severity": ["小"], "point": [shapely.Point(0, -1130)]})
    reports = (first, pd.concat([second, second.tail(1)]), pd.concat([third, in_canal]))
    for number, (day, records) in enumerate(zip(REPORT_DAYS, reports, strict=True), 1):
        lon, lat = shapely.get_coordinates(town.on_map(records["point"])).round(7).T
        table = records[["route", "kind", "displacement_cm", "severity", "action"]].assign(
            lon=lon, lat=lat, source_note=f"合成データ (synthetic) 第{number}報"
        )
        table = table.rename(columns={**_JAPANESE, "kind": "被害形態"})
        write_csv(folder / day / f"被害調査_第{number}報.csv", table, "cp932")


def _write_restrictions(folder: Path, restrictions: pd.DataFrame) -> None:
    closed = restrictions["kind"] == "通行止め"
    lanes = restrictions[~closed].drop(columns="geometry").assign(start_date="2011/3/12", end_date="2011/3/25")
    write_csv(
        folder / REPORT_DAYS[1] / "車線規制.csv", lanes.rename(columns={**_JAPANESE, "kind": "規制種別"}), "cp932"
    )
    closures = restrictions.loc[closed, ["kind", "geometry"]].assign(start_date="2011-03-11")
    write_layer(folder / REPORT_DAYS[0] / "closures.geojson", closures)
