"""The report's size and speed: `python -m benchmarks.report STUDY [COPIES]`, where STUDY has been run.

The target is for the Noto study of docs/how-to/survey.md: usable within 3 s on idle cores. With COPIES, the example's
tables are laid side by side that many times; 125 make 100,000 segments.
"""

import shutil
import statistics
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

OPENINGS, USABLE_WITHIN_S = 3, 3.0
_MOVED = "lon + copy % 12 * 0.035 AS lon, lat + copy // 12 * 0.033 AS lat"
_SEGMENT, _BORING = "copy || '-' || segment_id AS segment_id", "copy || '-' || boring_id AS boring_id"
_DAMAGE = "copy || '-' || damage_id AS damage_id"
_ROUTE = "copy || '-' || route AS route"
_ROAD = f"{_MOVED}, {_SEGMENT}, {_ROUTE}"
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
    "segment_forecast": f"{_SEGMENT}, {_ROUTE}",
    "route_forecast": _ROUTE,
}


def in_memory(study: Path) -> duckdb.DuckDBPyConnection:
    """A copy of the current release that may be changed."""
    connection = duckdb.connect()
    with ekijo.connect(study) as release:
        for (table,) in release.execute("SHOW TABLES").fetchall():
            connection.from_arrow(release.table(table).to_arrow_table()).create(table)
    return connection


def multiply(connection: duckdb.DuckDBPyConnection, copies: int) -> None:
    for table in _CHANGES.keys() & {name for (name,) in connection.execute("SHOW TABLES").fetchall()}:
        query = f"SELECT * REPLACE ({_CHANGES[table]}) FROM {table}, range({copies}) AS copies(copy)"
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
    """The system's own, with no WebGL. It can find no host by name, so no page can reach GSI."""
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-3d-apis"]
        flags += ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


def opening(browser: Browser, path: Path, route: str) -> dict[str, float]:
    """Seconds from asking for the page until each step is on screen, as a reader would take them one after another."""
    with browser.new_context(viewport={"width": 1280, "height": 900}, offline=True) as context:
        page, seconds = context.new_page(), {}
        page.set_default_timeout(300_000)  # a busy machine should show in the figure, not end the run
        meter = context.new_cdp_session(page)
        meter.send("Performance.enable")
        started = time.perf_counter()

        def reached(step: str, selector: str) -> None:
            page.wait_for_selector(selector)
            page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
            seconds[step] = time.perf_counter() - started

        page.goto(path.as_uri())
        reached("the page is ready", "body.ready")
        page.evaluate("location.hash = 'map'")
        reached("the map is drawn", "#map canvas")
        page.fill("#map [type=search]", route)
        page.keyboard.press("Enter")
        reached("usable: a route is found and shown", "#map .details h3")
        metrics = {entry["name"]: entry["value"] for entry in meter.send("Performance.getMetrics")["metrics"]}
        page.evaluate("location.hash = 'route'")
        reached("the first chart is drawn", "#route .main-svg")
        return seconds | {"CPU of the page's process until usable": metrics["ProcessTime"]}


def main(study: Path, copies: int) -> None:
    connection = in_memory(study)
    if copies > 1:
        multiply(connection, copies)
    for table in ("road_segments", "borings", "damage_points"):
        print(f"{table}: {len(connection.table(table)):,}")
    [(route,)] = connection.execute("SELECT mode(route) FROM road_segments").fetchall()
    with TemporaryDirectory() as folder, chromium() as browser:
        path, started = Path(folder) / "report.html", time.process_time()
        write_report(connection, path, "en")
        print(f"{path.stat().st_size / 1e6:.1f} MB, written in {time.process_time() - started:.1f} CPU-s")
        openings = [opening(browser, path, route) for _ in range(OPENINGS)]
    print(f"The median of {OPENINGS} openings, each with an empty cache; the target is {USABLE_WITHIN_S:g} s:")
    for step in openings[0]:
        each = [seconds[step] for seconds in openings]
        print(f"{statistics.median(each):5.1f} s ({min(each):.1f} to {max(each):.1f})  {step}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 1)
