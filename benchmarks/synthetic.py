"""Synthetic studies of any size: a kilometre of road and five damage records for every ten borings."""

from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import shapely
from joblib import Parallel, delayed

from benchmarks.measuring import SETTINGS
from ekijo.example.boring_xml import Layer, Log, Spt, boring_xml
from transforms.geo.coordinates import to_degrees

CRS = "EPSG:6677"
ROUTE_M = 10_000
ROUTE_SPACING_M = 1500
BORINGS_PER_SITE = 5
BORINGS_WORTH_PROCESSES = 10_000
SOILS = ("盛土", "細砂", "シルト質砂", "砂質シルト", "粘土", "中砂", "シルト", "砂礫", "礫混り砂")
# The Fukui logs average 44 kB and 645 elements, most of which Ekijo does not need.
_STEPS = "".join(
    f"\r\n  <標準貫入試験_{step}{name}>{value}</標準貫入試験_{step}{name}>"
    for step in ("0_10", "10_20", "20_30")
    for name, value in (("打撃回数", 3), ("貫入量", 10))
)
_NOTE = (
    " <観察記事>\r\n  <観察記事_上端深度>1.00</観察記事_上端深度>\r\n  <観察記事_下端深度>2.00</観察記事_下端深度>\r\n"
    "  <観察記事_記事>合成データの記事です。</観察記事_記事>\r\n </観察記事>\r\n"
)


def write_study(folder: Path, borings: int) -> None:
    random = np.random.default_rng(2011)
    routes = _routes(borings // 100, random)
    for source in ("borings", "roads", "damage"):
        (folder / "inbox" / source).mkdir(parents=True)
    (folder / "study.toml").write_text(SETTINGS)
    names = [f"synthetic {number}" for number in range(len(routes))]
    geopandas.GeoDataFrame({"route": names}, geometry=routes, crs=CRS).to_file(folder / "inbox/roads/roads.gpkg")

    lon, lat = to_degrees(_along(routes, borings // 2, 3, random), CRS).T
    kinds = random.choice(["crack", "step", "settlement", "sand_boil"], len(lon))
    damage = pd.DataFrame({"kind": kinds, "displacement_cm": random.integers(1, 20, len(lon)), "lon": lon, "lat": lat})
    damage.to_csv(folder / "inbox/damage/damage.csv", index=False)

    sites_m = _along(routes, borings // BORINGS_PER_SITE, 30, random).repeat(BORINGS_PER_SITE, axis=0)
    positions = to_degrees(sites_m + random.normal(0, 50, sites_m.shape), CRS).tolist()
    Parallel(-1 if borings > BORINGS_WORTH_PROCESSES else 1, batch_size=500)(
        delayed(write_log)(folder, number, lon, lat) for number, (lon, lat) in enumerate(positions)
    )


def write_log(folder: Path, number: int, lon: float, lat: float) -> None:
    random = np.random.default_rng(number)
    bottoms_m = np.cumsum(random.uniform(0.8, 3.2, len(SOILS))).round(2)
    layers = [Layer(bottom, soil, "As") for bottom, soil in zip(bottoms_m, random.permutation(SOILS), strict=True)]
    stiffness = 1.2 + np.sin(lon * 200) * np.cos(lat * 200)
    tests = [Spt(depth + 0.15, random.poisson(3 + depth * stiffness), 30) for depth in range(1, int(bottoms_m[-1]))]
    log = Log(
        f"synthetic {number // BORINGS_PER_SITE}", f"B-{number}", lon, lat, 3, random.uniform(0.5, 3), layers, tests
    )
    text = boring_xml(log, "3.00", "UTF-8").decode()
    text = text.replace("</標準貫入試験_開始深度>", f"</標準貫入試験_開始深度>{_STEPS}")
    path = folder / "inbox" / "borings" / f"{number // 1000:03d}" / f"BED{number:06d}.XML"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text.replace("</コア情報>", f"{_NOTE * 90}</コア情報>").encode())


def _routes(count: int, random: np.random.Generator) -> np.ndarray:
    """Winding roads, in rows that fill a square."""
    columns = max(1, round(np.sqrt(count * ROUTE_SPACING_M / ROUTE_M)))
    row, column = np.divmod(np.arange(count), columns)
    starts_m = np.column_stack([(column - columns / 2) * ROUTE_M, row * ROUTE_SPACING_M])
    heading = np.cumsum(random.normal(0, 0.03, (count, 200)), axis=1)
    steps_m = ROUTE_M / 200 * np.stack([np.cos(heading), np.sin(heading)], axis=2)
    return shapely.linestrings(np.cumsum(np.concatenate([starts_m[:, None], steps_m], axis=1), axis=1))


def _along(routes: np.ndarray, count: int, scatter_m: float, random: np.random.Generator) -> np.ndarray:
    points = shapely.line_interpolate_point(random.choice(routes, count), random.uniform(0, ROUTE_M, count))
    return shapely.get_coordinates(points) + random.normal(0, scatter_m, (count, 2))
