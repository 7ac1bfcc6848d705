"""The plan of the invented town, in metres: x runs along the coast, and y inland from the old shore."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike, NDArray

from transforms.base.frames import Floats
from transforms.geo.coordinates import shapes_to_degrees

CRS = "EPSG:6677"
# Open water in Tokyo Bay, so that no map of the example can be taken for a real street.
ORIGIN_EAST_NORTH_M = (6_000.0, -49_000.0)
TURN_RADIANS = np.radians(20)

DISTRICT_WIDTH_M = 1400
DISTRICT_DEPTH_M = 1100


class District(NamedTuple):
    name: str
    x_m: float
    y_m: float
    soil_block: str
    borings: int

    @property
    def outline(self) -> shapely.Polygon:
        half_width, half_depth = DISTRICT_WIDTH_M / 2, DISTRICT_DEPTH_M / 2
        return shapely.box(self.x_m - half_width, self.y_m - half_depth, self.x_m + half_width, self.y_m + half_depth)


DISTRICTS = (
    District("Alpha", 0, 550, "Mihama-3", 58),
    District("Bravo", -730, -550, "Benten-2", 72),
    District("Charlie", 730, -550, "Imagawa-3", 66),
    District("Delta", -730, -1710, "Maihama-3", 76),
    District("Echo", 730, -1710, "Imagawa-2", 80),
)

# Year, then the west, south, east and north edge. Alpha is natural ground.
_LANDFILL = (
    (1948, -1430, -500, -30, 0),
    (1955, 30, -600, 1430, 0),
    (1965, -1430, -1100, -30, -500),
    (1968, 30, -1100, 1430, -600),
    (1972, -1430, -1750, -30, -1160),
    (1975, 30, -1650, 1430, -1160),
    (1978, -1430, -2260, -30, -1750),
    (1981, 30, -2260, 1430, -1650),
)


def districts() -> pd.DataFrame:
    return pd.DataFrame([(d.name, d.outline) for d in DISTRICTS], columns=["district", "geometry"])


def landfill() -> pd.DataFrame:
    return pd.DataFrame([(year, shapely.box(*edges)) for year, *edges in _LANDFILL], columns=["year", "geometry"])


def landfill_year(xy_m: Floats) -> Floats:
    """NaN on natural ground."""
    years = np.full(len(xy_m), np.nan)
    for year, *edges in _LANDFILL:
        years[shapely.intersects_xy(shapely.box(*edges), xy_m)] = year
    return years


def surroundings() -> pd.DataFrame:
    features = [
        ("護岸", shapely.LineString([(-1430, -1160), (-1430, -2260), (1430, -2260), (1430, -1160)])),
        ("水路", shapely.box(-30, -2260, 30, 0)),
        ("水路", shapely.box(-1430, -1160, 1430, -1100)),
        ("河川", shapely.LineString([(-520, 1100), (-400, 750), (-150, 520), (-90, 200), (0, 0)])),
        ("鉄道盛土", shapely.LineString([(-1430, -380), (0, -300), (1430, -420)])),
        ("公園", shapely.box(560, -1800, 760, -1680)),
        ("公園", shapely.box(-1000, -820, -840, -700)),
        ("学校", shapely.Point(250, 640)),
        ("学校", shapely.Point(-640, -1560)),
    ]
    return pd.DataFrame(features, columns=["kind", "geometry"])


def on_map(shapes: ArrayLike) -> NDArray[np.object_]:
    """Shapes of the plan in longitude and latitude, to about a millimetre. Lengths in zone IX stay as planned."""
    cos, sin = np.cos(TURN_RADIANS), np.sin(TURN_RADIANS)
    turn = np.array([[cos, sin], [-sin, cos]])
    placed = shapely.transform(np.asarray(shapes, object), lambda xy: xy @ turn + ORIGIN_EAST_NORTH_M)
    return shapely.transform(shapes_to_degrees(placed, CRS), lambda degrees: degrees.round(8))
