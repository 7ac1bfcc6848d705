import pytest

from tests.reading import codes, layer_of, read

SITE_M = [(12.5, 8.25), (64.0, 41.5), (130.2, 33.0)]  # the last would lie in Kyushu


def in_each_format(points):
    placemarks = "".join(
        f'<Placemark><ExtendedData><Data name="kind"><value>噴砂</value></Data></ExtendedData>'
        f"<Point><coordinates>{x},{y}</coordinates></Point></Placemark>"
        for x, y in points
    )
    return {
        "a.csv": "kind,経度,緯度\n" + "".join(f"噴砂,{x},{y}\n" for x, y in points),
        "a.geojson": layer_of(*((f"POINT ({x} {y})", {"kind": "噴砂"}) for x, y in points)),
        "a.kml": f"<kml>{placemarks}</kml>",
    }


@pytest.mark.parametrize("crs", [None, "EPSG:6677", "EPSG:6668"])
def test_a_site_s_own_metres_are_rejected(crs):
    tables = read("damage", in_each_format(SITE_M), crs=crs)
    assert (codes(tables), len(tables["damage_records"])) == (["local_coordinates"] * 9, 0)


def test_the_cure_for_true_degrees_keeps_them():
    tables = read("damage", in_each_format(SITE_M), crs="EPSG:4326")
    assert (codes(tables), tables["damage_records"]["lon"].tolist()) == ([], [12.5, 64.0, 130.2] * 3)


def test_a_lone_point_is_kept_with_a_warning():
    tables = read("damage", in_each_format(SITE_M[:1]))
    assert (tables["findings"]["severity"].tolist(), len(tables["damage_records"])) == (["warning"] * 3, 3)


@pytest.mark.parametrize(
    "points", [[(172.63621, -43.53205), (172.70112, -43.50871)], [(127.7, 26.2), (141.3, 43.1), (13.9, 35.6)]]
)
def test_a_town_abroad_and_all_japan_with_one_slip_are_degrees(points):
    assert codes(read("damage", in_each_format(points))) == []
