"""The report in headless Chromium, offline and with no WebGL."""

import json
import shutil
from contextlib import contextmanager

import pytest
from pyproj import Transformer

from benchmarks.report import chromium, in_memory, multiply
from ekijo.report.page import write_report
from ekijo.report.scales import DAMAGE_COLOURS, GROUND_COLOURS, UNKNOWN_COLOUR
from tests.ekijo.report.patchy_study import FAR_M
from tests.ekijo.report.report_checks import check_the_design, check_the_mesh
from tests.studies import lon_lat, rows

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="no browser: install Debian's chromium")
TO_METRES = Transformer.from_crs("EPSG:6668", "EPSG:6677", always_xy=True)


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def opened(browser, tmp_path):
    """Opens the report of a connection. Any console message, error or request fails the test."""

    @contextmanager
    def open_report(connection, lang="en", width=1280):
        path, trouble = tmp_path / "report.html", []
        write_report(connection, path, lang)
        with browser.new_context(viewport={"width": width, "height": 900}, offline=True) as context:
            page = context.new_page()
            page.set_default_timeout(60_000)
            page.on("console", lambda message: trouble.append(message.text))
            page.on("pageerror", lambda error: trouble.append(error.stack))
            page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url[:80]))
            page.goto(path.as_uri())
            page.wait_for_selector("body.ready")
            yield page
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert trouble == []

    return open_report


def draw_everything(page):
    page.evaluate("Ekijo.redraw(true)")


def click_map(page, lon, lat):
    page.click("nav a[href='#map']")
    page.wait_for_selector("#map .plan .main-svg", state="attached")
    x, y = TO_METRES.transform(lon, lat)
    (west, east), (south, north) = page.locator("#map .plan").evaluate(
        "plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]"
    )
    box = page.locator("#map .plan").bounding_box()
    assert (east - west) / box["width"] == pytest.approx((north - south) / box["height"], rel=0.01)
    page.mouse.click(
        box["x"] + box["width"] * (x - west) / (east - west), box["y"] + box["height"] * (north - y) / (north - south)
    )


def shown(page, label):
    return float(page.locator(".details tr", has_text=label).locator("td").inner_text())


def test_clicking_through_the_example(example, opened, tmp_path):
    [(segment, route, lon, lat, records)] = rows(
        example,
        """SELECT segment_id, route, lon, lat, damage_count FROM segment_overlay
        WHERE nearest_boring_m > 60 AND damage_count > 2 AND pl > 5 ORDER BY segment_id LIMIT 1""",
    )
    pl = dict(rows(example, f"SELECT scenario, pl FROM segment_overlay WHERE segment_id = '{segment}'"))
    [(boring_id, boring, *spot)] = rows(example, "SELECT boring_id, boring, lon, lat FROM borings LIMIT 1 OFFSET 100")
    sheet = f"FROM liquefaction_depths WHERE boring_id = '{boring_id}' AND scenario = 'aij' ORDER BY depth_m"
    fl = [value and min(value, 2) for (value,) in rows(example, f"SELECT fl {sheet}")]

    with opened(in_memory(example)) as page:
        assert (tmp_path / "report.html").stat().st_size < 10e6
        assert "synthetic" in page.inner_text("header .note")
        assert page.locator(".js-plotly-plot").count() == 0  # nothing off screen is drawn yet
        click_map(page, lon, lat)
        assert segment in page.inner_text(".details h3")
        assert shown(page, "Damage records") == records
        for scenario in ("jra", "aij"):
            page.select_option("#scenario", label=scenario)
            assert shown(page, "index PL") == pytest.approx(pl[scenario], abs=0.0051)
            assert f"Scenario {scenario}" in page.inner_text("#findings")
        page.click(".details button")
        assert page.inner_text("#route option:checked").startswith(route)

        click_map(page, *spot)
        assert boring in page.inner_text(".details h3")
        assert page.locator(".profile").evaluate("plot => plot.data[1].x") == pytest.approx(fl, abs=0.0051)
        page.select_option("#map [name=layer]", "h1_m")
        assert "Under 2 m" in page.inner_text(".map-legend")

        # Dragging moves the map, and is no click.
        box = page.locator("#map .plan").bounding_box()
        page.mouse.move(box["x"] + 300, box["y"] + 300)
        page.mouse.down()
        page.mouse.move(box["x"] + 380, box["y"] + 330, steps=2)
        page.mouse.up()
        assert boring in page.inner_text(".details h3")
        click_map(page, lon, lat)
        assert segment in page.inner_text(".details h3")

        first = page.locator("#attention button:visible").first
        first.click()
        assert first.inner_text() in page.inner_text(".details h3")
        draw_everything(page)
        page.select_option("#relations [name=district]", label="Echo")
        drawn = page.locator(".coefficients").evaluate("plot => plot.data.filter(t => t.text).flatMap(t => t.x)")
        query = (
            "SELECT spearman FROM correlations WHERE (scenario, district, outcome) = ('aij', 'Echo', 'damage_count')"
        )
        assert sorted(drawn) == sorted(value for (value,) in rows(example, f"{query} AND spearman IS NOT NULL"))
        check_the_mesh(page, example)
        check_the_design(page, example)


def trace(page, name, plot="#map .plan"):
    return page.locator(plot).evaluate("(plot, name) => plot.data.find((trace) => trace.name === name)", name)


def test_the_map_tells_unmatched_and_unknown_from_the_rest(patchy, opened):
    connection = in_memory(patchy)
    connection.execute("UPDATE segment_ground SET skip_reason = 'no_shaking' WHERE scenario = 'first' AND pl IS NULL")
    with opened(connection) as page:
        click_map(page, *lon_lat(*FAR_M))  # 60 km from the roads, and in the opening view
        assert "Unmatched record" in page.inner_text(".details h3")
        assert "points.csv" in page.inner_text(".details")
        assert (len(trace(page, "unmatched")["x"]), len(trace(page, "matched")["x"])) == (2, 3)
        assert trace(page, "unmatched")["marker"]["color"] != trace(page, "matched")["marker"]["color"]
        assert trace(page, "matched lines")["x"] == [6050, 6250]
        assert trace(page, "unmatched lines")["x"] == [6000, 6300]
        assert (set(trace(page, "matched areas")["x"]), trace(page, "matched areas")["fill"]) == (
            {6340, 6360},
            "toself",
        )
        assert "no position, and so not drawn: 1" in page.inner_text(".summarised")
        assert trace(page, "road unranked")["x"] == [6400, 6500]
        for layer in ("traffic_rank", "vertical_rank", "pl"):
            page.select_option("#map [name=layer]", layer)
            unknown = trace(page, "road unknown")
            assert set(unknown["y"]) == {-20_000}  # route B
            assert unknown["line"]["color"] not in (*DAMAGE_COLOURS, *GROUND_COLOURS)
        marks = trace(page, "borings")["marker"]
        assert marks["color"][marks["symbol"].index("triangle-up")] == UNKNOWN_COLOUR  # the short log's low PL

        page.evaluate("Ekijo.open('map').show('segment', 0)")
        for said in ("KP 10.500–10.400 km", "sand boil, step · 10 cm or more · severity large"):
            assert said in page.inner_text(".details")
        assert "Unmatched records outside this view: 2" in page.inner_text(".summarised")
        click_map(page, *lon_lat(150, 200))
        assert page.locator(".details tr", has_text="only a lower bound").locator("td").inner_text() == "yes"
        assert page.locator(".details tr", has_text="from assumed soil").locator("td").inner_text() == "100%"

        page.evaluate("Ekijo.open('map').show('segment', 5)")
        assert "the scenario gives no shaking here" in page.inner_text(".details")

        page.select_option("#scenario", label="second")
        page.evaluate("Ekijo.open('map').show('segment', 4)")
        assert "damage of unknown kind" in page.inner_text(".details")
        assert page.locator(".details tr", has_text="Sand boil").locator("td").inner_text() == "unknown"
        assert [trace(page, name)["x"] for name in ("matched", "unmatched", "matched lines")] == [[6450], [], []]
        page.click(".details button")
        assert page.locator(".strip").evaluate("plot => plot.layout.xaxis.range") == [10, 10.5]

        page.evaluate("Ekijo.open('map').show('segment', 5)")
        for said in ("Not surveyed: damage unknown", "Unknown: no usable boring"):
            assert said in page.inner_text(".details")
        page.click(".details button")
        # PL and the two ranks are hatched from end to end, and nothing else is drawn.
        bars = page.locator(".strip").evaluate("plot => plot.data.filter(t => t.type == 'bar' && t.x.length)")
        assert [(bar["name"], bar["width"]) for bar in bars] == [("unknown", [pytest.approx(200)])] * 3


def test_names_stay_text_on_a_narrow_japanese_page(built_study, opened):
    name = "</script><i>=1+1</i>&amp;{0}"
    connection = in_memory(built_study)
    for table, column in connection.execute(
        """SELECT table_name, column_name FROM information_schema.columns WHERE data_type = 'VARCHAR'
        AND column_name IN ('route', 'district', 'boring', 'scenario', 'study', 'note', 'soil', 'path', 'event')"""
    ).fetchall():
        connection.execute(f"UPDATE {table} SET {column} = ?", [name])
    connection.execute("UPDATE damage_rates SET factor = 'base_material', class = ? WHERE factor = 'pl'", ["<i>a</i>"])
    connection.execute("UPDATE release_info SET settings = ?", [json.dumps({"scenario": [{"name": name}]})])
    with opened(connection, "ja", width=390) as page:
        draw_everything(page)
        page.click("#attention button")
        assert page.inner_text("h1") == page.inner_text("#attention button") == name
        assert name in page.inner_text(".details")
        page.click("#map .zoom button:nth-child(2)")
        page.click("#map .zoom button:nth-child(2)")
        assert page.text_content("#map .annotation-text") == name
        assert "<i>a</i>" in page.text_content(".multiples")
        assert page.locator("i", has_text="1+1").count() == 0


@pytest.mark.parametrize(
    ("emptied", "said", "sections"),
    [
        (
            ["road_segments", "segment_overlay", "damage_points", "damage_segments", "correlations", "damage_rates"],
            "no roads",
            "diagrams",
        ),
        (["borings", "liquefaction_borings", "liquefaction_depths", "ground_grid"], "no borings", "route"),
    ],
)
def test_a_study_with_half_its_sources(built_study, opened, emptied, said, sections):
    connection = in_memory(built_study)
    for table in emptied:
        connection.execute(f"DELETE FROM {table}")
    connection.execute("UPDATE segment_overlay SET pl = NULL, h1_m = NULL, h2_m = NULL, water_table_m = NULL")
    with opened(connection) as page:
        draw_everything(page)
        assert said in page.inner_text("#findings")
        assert page.locator(f"#{sections} .js-plotly-plot").count() == 1
        page.click("#attention button")
        assert page.locator(".details table").count()


def test_a_crowded_map_is_summarised_until_one_zooms_in(example, opened):
    connection = in_memory(example)
    multiply(connection, 11)
    [(lon, lat)] = connection.execute("SELECT lon, lat FROM road_segments LIMIT 1").fetchall()
    # A far copy shrinks the mesh to blocks, in which very low cells lie among unassessed ones.
    far = "SELECT * REPLACE (lat + 2 AS lat, '9' || mesh_code[2:] AS mesh_code) FROM mesh_hazard"
    connection.execute(f"INSERT INTO mesh_hazard {far}")
    connection.execute("UPDATE mesh_hazard SET pl = if(right(mesh_code, 1) = '1' AND pl IS NOT NULL, 0, NULL)")
    # Nine segments in ten are unsurveyed, and the rest sound.
    connection.execute("UPDATE segment_overlay SET surveyed = hash(segment_id) % 10 = 0")
    connection.execute("UPDATE segment_overlay SET traffic_rank = if(surveyed, 'none', NULL)")
    with opened(connection) as page:
        page.click("nav a[href='#map']")
        page.wait_for_selector("#map .summarised:has-text('8,811 segments')")
        squares = page.locator("#map .plan").evaluate(
            """plot => plot.data.filter(t => t.z)
                .flatMap(t => t.z.flat().filter(z => z !== null).map(z => t.colorscale[z][1]))"""
        )
        assert squares.count(UNKNOWN_COLOUR) > 0.9 * len(squares)
        assert len(trace(page, "unmatched")["x"]) == 11
        page.uncheck("#map [name=borings]")
        for _ in range(2):
            click_map(page, lon, lat)
        assert "segments" not in page.inner_text(".summarised")
        assert page.inner_text(".details h3").startswith("Segment")
        page.click("nav a[href='#hazard']")
        page.wait_for_selector("#hazard .blocks:has-text('each block')")
        assert set(page.locator("#hazard .plan").first.evaluate("plot => plot.data[0].z.flat()")) == {None, -1}
