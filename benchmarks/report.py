"""The report's size and speed: `python -m benchmarks.report STUDY [COPIES]`, where STUDY is the example after a run.

With COPIES, its tables are laid side by side that many times; 125 make 100,000 segments.
"""

import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import shapely
from playwright.sync_api import Browser, sync_playwright

import ekijo
from ekijo.report.page import write_report
from ekijo.report.shapes import geometries

_MOVED = "lon + copy % 12 * 0.035 AS lon, lat + copy // 12 * 0.033 AS lat"
_SEGMENT, _BORING = "copy || '-' || segment_id AS segment_id", "copy || '-' || boring_id AS boring_id"
_DAMAGE = "copy || '-' || damage_id AS damage_id"
_ROAD = f"{_MOVED}, {_SEGMENT}, copy || '-' || route AS route"
# Equal copies would compress better than real data does.
_VARIED = ", ".join(
    f"{name} * (0.5 + hash(copy, segment_id, '{name}') % 1000 / 1000) AS {name}"
    for name in ("pl", "h1_m", "h2_m", "h1_with_pavement_m", "water_table_m", "nearest_boring_m")
)
_NODE = "east_index + copy % 12 * 70 AS east_index, north_index + copy // 12 * 70 AS north_index"
_CHANGES = {
    "segment_overlay": f"{_ROAD}, {_VARIED}",
    "road_segments": _ROAD,
    "damage_points": f"{_MOVED}, {_SEGMENT}, {_DAMAGE}",
    "damage_segments": f"{_SEGMENT}, {_DAMAGE}",
    "borings": f"{_MOVED}, {_BORING}",
    "liquefaction_borings": _BORING,
    "liquefaction_depths": _BORING,
    "ground_grid": f"{_MOVED}, {_NODE}",
}


def in_memory(study: Path) -> duckdb.DuckDBPyConnection:
    """A copy of the current release that may be changed."""
    connection = duckdb.connect()
    with ekijo.connect(study) as release:
        for (table,) in release.execute("SHOW TABLES").fetchall():
            connection.from_arrow(release.table(table).to_arrow_table()).create(table)
    return connection


def multiply(connection: duckdb.DuckDBPyConnection, copies: int) -> None:
    for table, changes in _CHANGES.items():
        query = f"SELECT * REPLACE ({changes}) FROM {table}, range({copies}) AS copies(copy)"
        connection.execute(f"CREATE OR REPLACE TABLE {table} AS {query}")
    roads = connection.execute(
        "SELECT *, copy % 12 * 0.035 AS east, copy // 12 * 0.033 AS north FROM road_segments"
    ).df()
    vertices, owners = shapely.get_coordinates(geometries(roads), return_index=True)
    lines = shapely.linestrings(vertices + roads[["east", "north"]].to_numpy()[owners], indices=owners)
    connection.execute("DROP TABLE road_segments")
    connection.from_df(roads.assign(geometry=shapely.to_wkb(lines))).create("road_segments")


@contextmanager
def chromium() -> Iterator[Browser]:
    """The system's own, with no WebGL."""
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-3d-apis"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


def main(study: Path, copies: int) -> None:
    connection = in_memory(study)
    if copies > 1:
        multiply(connection, copies)
    for table in ("road_segments", "borings", "damage_points"):
        print(f"{table}: {len(connection.table(table)):,}")
    with TemporaryDirectory() as folder, chromium() as browser:
        path, page = Path(folder) / "report.html", browser.new_page()
        started = time.process_time()
        write_report(connection, path, "en")
        print(f"{path.stat().st_size / 1e6:.1f} MB, written in {time.process_time() - started:.1f} CPU-s")
        meter = page.context.new_cdp_session(page)
        meter.send("Performance.enable")
        started = time.perf_counter()
        page.goto(path.as_uri() + "#map")
        page.wait_for_selector("#map .plan .main-svg", state="attached")
        seconds = time.perf_counter() - started
        metrics = {entry["name"]: entry["value"] for entry in meter.send("Performance.getMetrics")["metrics"]}
        print(f"map drawn {seconds:.1f} s after opening; {metrics['ProcessTime']:.1f} CPU-s in the page's process")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 1)
