"""The invented town's routes, with their pavement and the pipes under them."""

import numpy as np
import pandas as pd
import shapely
from shapely.ops import substring

from ekijo.example.town import DISTRICTS, District
from transforms.base.frames import Floats

DISTRICT_ROAD_M = 16_000
STREETS_EACH_WAY = 8
MAIN_STREETS = (2, 5)  # These run right through as one route; each of the others is two routes.
UNSURVEYED = ("架空市道214号線", "架空市道521号線")
PIPE_OFFSET_M = 2.0

# Surface, base and subbase in cm, and the base material; the two thickest are for main streets.
_PAVEMENTS = (
    (4, 10, 10, "切込砕石"),
    (5, 10, 15, "粒度調整砕石"),
    (5, 15, 20, "粒度調整砕石"),
    (10, 15, 25, "鉄鋼スラグ"),
    (10, 20, 30, "粒度調整砕石"),
    (15, 25, 35, "瀝青安定処理"),
)


def make_routes(random: np.random.Generator) -> pd.DataFrame:
    """28 routes and 16 km in each district."""
    rows = [
        (f"架空市道{hundreds}{number:02}号線", district.name, main, line)
        for hundreds, district in enumerate(DISTRICTS, 1)
        for number, (main, line) in enumerate(_streets(district, random), 1)
    ]
    routes = pd.DataFrame(rows, columns=["route", "district", "main", "geometry"])
    has_pipe = routes["main"] | (random.random(len(routes)) < 0.55)
    return routes.assign(surveyed=~routes["route"].isin(UNSURVEYED), has_pipe=has_pipe)


def _streets(district: District, random: np.random.Generator) -> list[tuple[bool, shapely.LineString]]:
    junctions = _junctions(random)
    runs: list[tuple[bool, Floats]] = []
    for streets in (junctions, junctions.swapaxes(0, 1)):
        for index, street in enumerate(streets):
            if index in MAIN_STREETS:
                runs.append((True, street))
                continue
            cut = random.integers(2, STREETS_EACH_WAY - 3)
            gap = random.integers(0, 2)  # Half of the side streets skip a block, which leaves T-junctions.
            runs += [(False, street[: cut + 1]), (False, street[cut + gap :])]
    scale = DISTRICT_ROAD_M / sum(shapely.LineString(points).length for _, points in runs)
    return [(main, shapely.LineString(points * scale + (district.x_m, district.y_m))) for main, points in runs]


def _junctions(random: np.random.Generator) -> Floats:
    """An uneven, gently bent grid around (0, 0)."""
    even = np.linspace(-0.5, 0.5, STREETS_EACH_WAY)
    across, along = even + random.uniform(-0.025, 0.025, (2, STREETS_EACH_WAY)) * (np.abs(even) < 0.5)
    x, y = np.meshgrid(1180 * across, 900 * along)
    phase_x, phase_y = random.uniform(0, 2 * np.pi, 2)
    bent = np.stack([x + 35 * np.sin(y / 200 + phase_x), y + 35 * np.sin(x / 240 + phase_y)], axis=-1)
    return bent + random.uniform(-5, 5, bent.shape)


def drawn_lines(routes: pd.DataFrame) -> pd.DataFrame:
    """The routes as a road register draws them: main streets in three lines that touch, the others in one."""
    lines = [
        [substring(line, third / 3, (third + 1) / 3, normalized=True) for third in range(3)] if main else [line]
        for line, main in zip(routes["geometry"], routes["main"], strict=True)
    ]
    return routes.assign(geometry=lines).explode("geometry", ignore_index=True)


def make_pavement(routes: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """One to three stretches of each route."""
    rows = []
    for route, main, line in zip(routes["route"], routes["main"], routes["geometry"], strict=True):
        stretches = 1 + int(line.length // 450)
        starts_m = [int(round(line.length * stretch / stretches, -1)) for stretch in range(stretches)]
        for from_m, to_m in zip(starts_m, [*starts_m[1:], round(line.length, 1)], strict=True):
            courses = _PAVEMENTS[random.integers(4, 6) if main else random.integers(0, 4)]
            cbr_pct = random.choice([3, 4, 4, 6, 6, 8, 12])
            improved_cm = random.choice([30, 50]) if cbr_pct == 3 else 0
            section = "両側歩道" if main else random.choice(["片側歩道", "歩道なし"])
            rows.append((route, from_m, to_m, *courses, section, improved_cm, cbr_pct))
    columns = ["route", "from_m", "to_m", "surface_cm", "base_cm", "subbase_cm", "base_material", "cross_section"]
    return pd.DataFrame(rows, columns=[*columns, "subgrade_improved_cm", "design_cbr_pct"])


def make_pipes(routes: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """A sewer to the left of the centre line."""
    piped = routes[routes["has_pipe"]]
    return pd.DataFrame(
        {
            "depth_m": (random.uniform(1.2, 2.5, len(piped)) + 1.5 * piped["main"]).round(1),
            "diameter_mm": np.where(piped["main"], 600, random.choice([200, 250, 300], len(piped))),
            "geometry": shapely.offset_curve(piped["geometry"].to_numpy(), PIPE_OFFSET_M, join_style="mitre"),
        }
    ).reset_index(drop=True)


def beside(lines: np.ndarray, chainage_m: Floats, left_m: Floats) -> Floats:
    """The points at a chainage of each line, moved to its left."""
    centre = shapely.get_coordinates(shapely.line_interpolate_point(lines, chainage_m))
    behind = shapely.get_coordinates(shapely.line_interpolate_point(lines, chainage_m - 0.1))
    ahead_x, ahead_y = ((centre - behind) / 0.1).T
    return centre + left_m[:, None] * np.column_stack([-ahead_y, ahead_x])
