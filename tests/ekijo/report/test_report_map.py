"""The road map in headless Chromium: shapes, names, the search, and base maps from a server on loopback."""

import io
import math
import re
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import shapely
from PIL import Image

import ekijo
from benchmarks.report import in_memory
from ekijo.report import base_maps
from ekijo.report.page import render_report
from ekijo.report.scales import DAMAGE_COLOURS
from tests.ekijo.report.on_the_map import colour_at, look_at, metres, on_view, point_at, search
from tests.servers.serving import serving
from tests.studies import lon_lat


@pytest.fixture
def tile_server(monkeypatch):
    """It stands for GSI, and has only the pale map. Gives its address and the requests that it heard."""
    tile, heard = io.BytesIO(), []
    Image.new("RGB", (256, 256), "#00ff00").save(tile, "png")

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            heard.append((self.path, self.headers["Referer"]))
            self.send_response(200 if "/pale/" in self.path else 404)
            self.end_headers()
            self.wfile.write(tile.getvalue() * ("/pale/" in self.path))

        def log_message(self, *_):
            pass

    with serving(ThreadingHTTPServer(("127.0.0.1", 0), Tiles)) as server:
        monkeypatch.setattr(base_maps, "TILE_SERVER", f"http://127.0.0.1:{server.server_port}")
        yield base_maps.TILE_SERVER, heard


def test_the_page_may_fetch_nothing_but_gsis_tiles_and_carries_leaflets_licence(built_study):
    with ekijo.connect(built_study) as connection:
        html = render_report(connection, "en")
    policy = re.search('Content-Security-Policy" content="(.*?)"', html)[1].split("; ")
    assert policy[0] == "default-src 'none'"
    assert [rule for rule in policy if ":" in rule] == ["img-src data: https://cyberjapandata.gsi.go.jp/xyz/"]
    assert re.search(r"Leaflet: BSD 2-Clause License.*Redistributions of source code must retain", html, re.DOTALL)


def test_a_base_map_is_fetched_only_while_it_is_chosen(patchy, opened, tile_server):
    server, heard = tile_server
    lon, lat = lon_lat(200, -300)
    with opened(in_memory(patchy), server=server) as page:
        asked = []
        page.on("request", lambda request: request.url.startswith(server) and asked.append(request.url))
        look_at(page, lon, lat, 15)
        page.check("#map [name=twin]")
        assert (heard, asked, page.locator("#map .leaflet-tile").count()) == ([], [], 0)
        assert "GSI" not in page.inner_text("#map .plan")

        page.select_option("#map [name=base]", "pale")
        # The tile of the usual numbering lies under its position, on both maps.
        x, y = (lon + 180) / 360, (1 - math.log(math.tan(math.radians(45 + lat / 2))) / math.pi) / 2
        path = f"/xyz/pale/15/{int(x * 2**15)}/{int(y * 2**15)}.png"
        for position in (0, 1):
            tile = page.locator("#map .pane").nth(position).locator(f".leaflet-tile-loaded[src$='{path}']")
            tile.wait_for()
            spot, box = point_at(page, lon, lat, position=position), tile.bounding_box()
            within = [256 * (share * 2**15 % 1) for share in (x, y)]
            assert [spot[0] - box["x"], spot[1] - box["y"]] == pytest.approx(within, abs=1.5)
        assert (path, None) in heard  # the server is not told where the file lies
        assert "GSI Tiles (国土地理院)" in page.inner_text("#map .leaflet-control-attribution")
        assert page.inner_text(".base-notice") == ""
        look_at(page, lon, lat, 8)
        assert "Vector Map Level 0" in page.inner_text(".base-notice")

        page.select_option("#map [name=base]", "seamlessphoto")
        assert "Zoom in" in page.inner_text(".base-notice")
        look_at(page, lon, lat, 12)
        page.wait_for_selector(".base-notice:has-text('did not load')")

        page.select_option("#map [name=base]", "off")
        page.evaluate("new Promise(requestAnimationFrame)")
        asked.clear()
        look_at(page, lon, lat, 16)
        assert (asked, page.locator("#map .leaflet-tile").count(), page.inner_text(".base-notice")) == ([], 0, "")
        assert "GSI" not in page.inner_text("#map .plan")

        # The policy refuses any other picture, even of that server.
        script = """url => new Promise(done => {
            addEventListener("securitypolicyviolation", event => done(event.effectiveDirective));
            Object.assign(new Image(), { src: url, onerror: () => setTimeout(done, 5000, "asked") });
        })"""
        with page.context.new_page() as other:  # its complaint is expected
            other.goto(page.url)
            assert other.evaluate(script, f"{server}/elsewhere.png") == "img-src"
        assert all(path.startswith("/xyz/") for path, _ in heard)


def test_a_bend_keeps_its_shape_under_a_true_scale_and_is_found_by_name(patchy, opened):
    connection = in_memory(patchy)
    bend = [(50 - 50 * math.cos(turn), -50 * math.sin(turn)) for turn in np.linspace(0, math.pi, 13)]
    line = shapely.LineString([lon_lat(*spot) for spot in bend])
    connection.execute("UPDATE road_segments SET geometry = ? WHERE route = 'A' AND from_m = 0", [line.wkb])
    for table in ("road_segments", "segment_overlay"):
        connection.execute(f"UPDATE {table} SET route = if(route = 'A', '国道249号', '県道2490号')")
    with opened(connection) as page:
        assert search(page, "２４９ ").all_inner_texts() == ["国道249号Route", "県道2490号Route"]
        page.keyboard.press("Enter")
        assert page.inner_text(".details h3") == "国道249号"
        for label, length in (("Small: other", "0.4 km"), ("Restricted, kind unknown", "0.1 km")):
            assert page.locator(".details tr", has_text=label).locator("td").inner_text() == length
        assert on_view(page, "view => view.labels")[0] == "国道249号"
        assert np.allclose(metres(page, "selected")[:13], bend, atol=0.7)

        assert search(page, "b－2").all_inner_texts() == ["B-2Boring"]
        page.keyboard.press("ArrowDown")
        page.keyboard.press("Enter")
        assert page.inner_text(".details h3") == "Boring B-2"
        assert search(page, "nowhere").count() == 0
        assert "No route or boring" in page.inner_text(".found")

        page.select_option("#map [name=contours]", "none", force=True)
        for zoom in (16, 19):
            look_at(page, *lon_lat(50, -20), zoom)
            assert colour_at(page, *lon_lat(*bend[6])) == DAMAGE_COLOURS[1]
            assert colour_at(page, *lon_lat(50, -25)) is None
            bar = page.locator("#map .leaflet-control-scale-line").first
            (west, _), (east, _) = (point_at(page, *lon_lat(east_m, 0)) for east_m in (0, 100))
            px_per_m = bar.bounding_box()["width"] / int(bar.inner_text().removesuffix(" m"))
            assert px_per_m == pytest.approx((east - west) / 100, rel=0.03)
        point_at(page, *lon_lat(*bend[6]))
        assert page.inner_text(".leaflet-tooltip") == "国道249号 · Small: other damage or restriction"
