"""The report in headless Chromium, offline and with no WebGL."""

import json

import pytest

from benchmarks.report import in_memory, multiply
from ekijo.report.scales import DAMAGE_COLOURS, GROUND_COLOURS, UNKNOWN_COLOUR
from tests.ekijo.report.on_the_map import click_map, look_at, metres, on_view, point_at, search, shapes
from tests.ekijo.report.patchy_study import FAR_M
from tests.ekijo.report.report_checks import check_the_design, check_the_mesh
from tests.studies import lon_lat, rows


def draw_everything(page):
    page.evaluate("Ekijo.redraw(true)")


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
        x, y = point_at(page, lon, lat)
        page.mouse.down()
        page.mouse.move(x + 80, y + 30, steps=2)
        page.mouse.up()
        assert point_at(page, lon, lat) == pytest.approx([x + 80, y + 30], abs=2)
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


def test_the_map_tells_unmatched_and_unknown_from_the_rest(patchy, opened):
    connection = in_memory(patchy)
    connection.execute("UPDATE segment_ground SET skip_reason = 'no_shaking' WHERE scenario = 'first' AND pl IS NULL")
    with opened(connection) as page:
        click_map(page, *lon_lat(*FAR_M))  # 60 km from the roads, and in the opening view
        assert "Unmatched record" in page.inner_text(".details h3")
        assert "points.csv" in page.inner_text(".details")
        assert (len(metres(page, "unmatched")), len(metres(page, "matched"))) == (2, 3)
        assert shapes(page, "unmatched")[0]["colour"] != shapes(page, "matched")[0]["outline"]
        assert metres(page, "matched lines") == [(50, 2), (250, 2)]
        assert metres(page, "unmatched lines") == [(0, 900), (300, 900)]
        assert set(metres(page, "matched areas")) == {(340, -5), (360, -5), (360, 40), (340, 40)}
        assert shapes(page, "matched areas")[0]["fill"]
        assert "no position, and so not drawn: 1" in page.inner_text(".summarised")
        assert metres(page, "road unranked") == [(400, 0), (500, 0)]
        for layer in ("traffic_rank", "vertical_rank", "pl"):
            page.select_option("#map [name=layer]", layer)
            assert {north for _, north in metres(page, "road unknown")} == {20_000}  # route B
            assert shapes(page, "road unknown")[0]["colour"] not in (*DAMAGE_COLOURS, *GROUND_COLOURS)
        bounds = [
            marks["colour"] for marks in shapes(page, "borings") if marks["sign"] == "triangle" and marks["marks"]
        ]
        assert bounds == [UNKNOWN_COLOUR]  # the short log's low PL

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
        assert [metres(page, name) for name in ("matched", "unmatched", "matched lines")] == [[(450, 0)], [], []]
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
        assert search(page, "<i>").first.inner_text().startswith(name)
        page.keyboard.press("Enter")
        assert page.inner_text(".details h3") == name
        point_at(page, *lon_lat(150))
        assert page.inner_text(".leaflet-tooltip").startswith(name)
        assert name in on_view(page, "view => view.labels")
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


def test_a_crowded_map_draws_every_road_and_never_hides_the_unknown_under_the_mild(example, opened):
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
        page.select_option("#map [name=layer]", "traffic_rank")
        painted = on_view(
            page, "view => view.shapes.filter(s => /^road/.test(s.name) && s.lines.length).map(s => s.name)"
        )
        assert painted == ["road 0", "road unknown"]
        assert sum(len(shapes(page, name)[0]["lines"]) for name in painted) == 8811
        assert "thinned" in page.inner_text(".summarised")
        assert len(metres(page, "unmatched")) == 11
        page.uncheck("#map [name=borings]")
        look_at(page, lon, lat, 16)
        click_map(page, lon, lat)
        assert "thinned" not in page.inner_text(".summarised")
        assert page.inner_text(".details h3").startswith("Segment")
        page.click("nav a[href='#hazard']")
        page.wait_for_selector("#hazard .blocks:has-text('each block')")
        assert [grade for grade in range(-1, 4) if shapes(page, f"cells {grade}", "hazard")[0]["boxes"]] == [-1]
