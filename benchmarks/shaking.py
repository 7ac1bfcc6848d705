"""The stage `shaking` on 100,000 synthetic borings, against one geodesic for each: `python -m benchmarks.shaking`."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from pyproj import Geod

from benchmarks.measuring import markdown_table
from transforms.base.frames import Floats, empty_frame
from transforms.geo.mesh_codes import cell_indices, mesh_codes
from transforms.settings.scenario import Scenario
from transforms.shaking.stage import assign_shaking
from transforms.sources.records import RECORD_TABLES

BORINGS, STATIONS, NODES_A_SIDE = 100_000, 1700, 500
SOUTH_WEST, NORTH_EAST = (139.0, 35.0), (141.0, 37.0)
FAULT = {"lon": 140, "lat": 36, "depth_km": 20, "kind": "crustal"}
RECTANGLE = {"length_km": 40, "width_km": 18, "strike_deg": 30, "dip_deg": 60}


def best_cpu_s(work: Callable[[], object]) -> float:
    def once_s() -> float:
        started = time.process_time()
        work()
        return time.process_time() - started

    return min(once_s() for _ in range(3))


def records(count: int, **columns: str | float | Floats) -> pd.DataFrame:
    blank = empty_frame(RECORD_TABLES["mesh_pga_records"]).reindex(range(count))
    return blank.assign(file_id="a", source_file="motions/a", **columns)


def main() -> None:
    random = np.random.default_rng(0)
    lon, lat = random.uniform(SOUTH_WEST, NORTH_EAST, (BORINGS, 2)).T
    borings = pd.DataFrame({"boring_id": np.arange(BORINGS).astype(str), "lon": lon, "lat": lat, "district": "A"})
    east, north = (part.ravel() for part in np.meshgrid(*np.linspace(SOUTH_WEST, NORTH_EAST, NODES_A_SIDE).T))
    codes = mesh_codes(*cell_indices(east, north, 250), 250).astype(str)
    cases: dict[str, tuple[dict[str, Any], pd.DataFrame]] = {
        "one PGA": ({"pga_gal": 300}, records(0)),
        "a fault": ({"fault": FAULT | RECTANGLE, "magnitude": 7}, records(0)),
        f"a ShakeMap of {len(east):,} nodes": (
            {"pga_grid": "a"},
            records(len(east), lon=east, lat=north, pga_gal=300.0, shakemap_event="synthetic"),
        ),
        f"{STATIONS:,} stations": (
            {"pga_grid": "a"},
            records(STATIONS, lon=lon[:STATIONS], lat=lat[:STATIONS], pga_gal=300.0),
        ),
        f"intensity in {len(codes):,} cells": (
            {"pga_mesh": "a", "intensity_to_pga": (-0.5, 0.5)},
            records(len(codes), mesh_code=codes, intensity=6.0),
        ),
    }
    peer_s = best_cpu_s(lambda: Geod(ellps="GRS80").inv(lon, lat, lon[::-1], lat[::-1]))
    motions, rows = empty_frame(RECORD_TABLES["motion_records"]), []
    for name, (settings, table) in cases.items():
        cpu_s = best_cpu_s(partial(assign_shaking, borings, motions, table, (Scenario(method="jra2012", **settings),)))
        rows.append({"shaking": name, "CPU, s": f"{cpu_s:.3f}", "× pyproj's geodesics": f"{cpu_s / peer_s:.2f}"})
    print(markdown_table([dict(row) for row in rows]))


if __name__ == "__main__":
    main()
