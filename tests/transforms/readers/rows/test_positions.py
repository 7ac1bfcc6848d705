import json

import numpy as np
import pytest
from pyproj import CRS

from tests.reading import codes, log, read
from transforms.geo.datums import to_jgd2011

ORIGIN_IX = (139 + 50 / 60, 36)
ESRI_IX = CRS(6677).to_wkt("WKT1_ESRI")


def table(x, y, crs, datum=""):
    return read("damage", {"a.csv": f"kind,x,y,datum\n噴砂,{x},{y},{datum}\n"}, crs=crs)


def layer(coordinates, crs=None):
    feature = {"type": "Feature", "properties": {"kind": "噴砂"}, "crs": crs}
    point = {"type": "Point", "coordinates": coordinates}
    return read("damage", {"a.geojson": json.dumps(feature | {"geometry": point})})


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:6677",
        "JGD2024 / Japan Plane Rectangular CS IX",
        "JGD_2024_Japan_Zone_9",
        "JGD2000 / 9(X,Y)",
        "日本測地系2011 平面直角座標系 第Ⅸ系",
        ESRI_IX,
        ESRI_IX.replace("2011", "2024"),
    ],
)
def test_zone_nine_by_any_name_has_x_north(crs):
    point = table(1000, 0, crs)["damage_records"].iloc[0]
    # A degree of latitude at 36° is 110,959 m, and the scale on the meridian 0.9999.
    assert (point.lon, point.lat) == pytest.approx((ORIGIN_IX[0], 36 + 1000 / 0.9999 / 110_959), abs=1e-7)


@pytest.mark.parametrize("crs", ["Japan_Zone_9", CRS(30169).to_wkt("WKT1_ESRI")])
def test_esri_zones_without_a_datum_in_their_name_are_on_the_tokyo_datum(crs):
    lon, lat = ORIGIN_IX
    # The usual linear approximation of the shift, good to a few metres.
    shifted = (lon - 4.6038e-5 * lat - 8.3043e-5 * lon + 0.010040, lat - 1.0695e-4 * lat + 1.7464e-5 * lon + 0.0046017)
    assert to_jgd2011(np.zeros((1, 2)), crs)[0] == pytest.approx(shifted, abs=5e-5)


def test_jgd2024_degrees_and_a_fourth_number():
    point = layer([139.9, 35.65, 3, 120], {"properties": {"name": "JGD2024"}})["damage_records"].iloc[0]
    assert (point.lon, point.lat) == (139.9, 35.65)


@pytest.mark.parametrize("crs", ["Japan", "平面直角座標系9系", "+proj=longlat +nadgrids=a.gsb", "EPSG:0"])
def test_a_vague_system_is_not_guessed(crs):
    assert codes(layer([139.9, 35.65], {"properties": {"name": crs}})) == ["unknown_crs"]


def test_swapped_degrees_are_named():
    in_columns = read("damage", {"a.csv": "kind,lon,lat\n噴砂,35.65,139.9\n"})
    for tables in (layer([35.65, 139.9]), table(35.65, 139.9, "EPSG:6668"), in_columns):
        (finding,) = tables["findings"].itertuples()
        assert (finding.severity, "swapped" in finding.message) == ("rejected", True)


def test_positions_that_do_not_fit_their_system_are_named():
    assert codes(table(-38000, 6000, None)) == codes(layer([6000, -38000])) == ["missing_crs"]
    assert codes(table(35.65, 139.9, "EPSG:6677")) == ["degrees_as_metres"]
    assert codes(table(6000, -380000, "EPSG:6677")) == ["outside_crs_area"]
    assert codes(table(-38000, 6000, "EPSG:6677", "旧測地系")) == ["datum_conflict"]
    assert codes(layer([0, 0])) == ["missing_position"]


ISLANDS = {
    "Hachijo": (139.79, 33.11),
    "Naha": (127.68, 26.21),
    "Miyako": (125.28, 24.80),
    "Ishigaki": (124.16, 24.34),
    "Minami-Daito": (131.23, 25.83),
    "Chichijima": (142.19, 27.09),
    "Tsushima": (129.29, 34.20),
}
CAPES = {"Sata": (130.66, 30.99), "Shiono": (135.76, 33.44), "Iro": (138.85, 34.60), "Nojima": (139.89, 34.90)}


@pytest.mark.parametrize("place", ISLANDS | CAPES)
def test_the_tokyo_datum_is_doubted_on_outlying_islands_only(place):
    lon, lat = (ISLANDS | CAPES)[place]
    found = ["tokyo_datum_island"] * (place in ISLANDS)
    in_table = read(
        "damage", {"a.csv": f"kind,lon,lat,datum\n噴砂,{lon},{lat},旧測地系\n噴砂,{lon},{lat},世界測地系\n"}
    )
    assert (codes(in_table), len(in_table["damage_records"])) == (found, 2)
    assert codes(layer([lon, lat], {"properties": {"name": "EPSG:4301"}})) == found
    assert codes(layer([lon, lat])) == []


def test_the_tokyo_datum_is_doubted_in_a_log_and_in_an_island_s_plane_zone():
    on_hachijo = log(datum="0").replace("<緯度_度>35", "<緯度_度>32")
    assert codes(read("borings", {"a.xml": on_hachijo})) == ["tokyo_datum_island"]
    # Zone XVI has its origin at 26° N, 124° E; Ishigaki lies 184 km south of it.
    for crs in ("EPSG:30176", CRS(30176).to_wkt("WKT1_ESRI")):
        assert codes(table(-184_000, 16_000, crs)) == ["tokyo_datum_island"]
    assert codes(table(-184_000, 16_000, "EPSG:6684")) == []
