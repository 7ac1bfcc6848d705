import io
import zipfile

import pytest
import shapely

from tests.reading import codes, read

LINE = "<LineString><coordinates>139.9,35.65,0\n 139.91, 35.65</coordinates></LineString>"
DATA = '<ExtendedData><Data name="路線名"><displayName>x</displayName><value>髙洲①号</value></Data></ExtendedData>'


def kml(*placemarks, before="", inside=""):
    body = "".join(f"<Placemark>{placemark}</Placemark>" for placemark in placemarks)
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>{before}<kml xmlns="http://www.opengis.net/kml/2.2">'
        f'<Document xsi:schemaLocation="a b">{inside}<Folder><name>舞浜</name>{body}</Folder></Document></kml>'
    )


def kmz(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "attributes",
    [
        DATA,
        '<ExtendedData><SchemaData><SimpleData name="route">髙洲①号</SimpleData></SchemaData></ExtendedData>',
        "<description><![CDATA[<table><tr><td>路線名</td><td>髙洲①号</td></tr></table>]]></description>",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16"])
def test_attributes_in_each_style_and_encoding(attributes, encoding):
    (road,) = read("roads", {"a.kml": kml(attributes + LINE).encode(encoding)})["road_lines"].itertuples()
    assert (road.route, road.geometry.wkt) == ("髙洲①号", "LINESTRING (139.9 35.65, 139.91 35.65)")


def test_name_and_folder_are_columns_and_parts_are_joined():
    text = kml(f"<name>9号</name><MultiGeometry>{LINE}<MultiGeometry>{LINE}</MultiGeometry></MultiGeometry>")
    tables = read("roads", {"a.kmz": kmz({"doc.kml": text})}, columns={"route": "name", "district": "folder"})
    (road,) = tables["road_lines"].itertuples()
    assert (road.route, road.district, road.geometry.geom_type, codes(tables)) == ("9号", "舞浜", "MultiLineString", [])


def test_a_polygon_keeps_its_hole():
    ring = "<{0}BoundaryIs><LinearRing><coordinates>{1}</coordinates></LinearRing></{0}BoundaryIs>".format
    rings = ring("outer", "139,35 143,35 143,39 139,39") + ring("inner", "140,36 141,36 141,37 140,37 140,36")
    tables = read("landfill", {"a.kml": kml(f"<name>S50</name><Polygon>{rings}</Polygon>")}, columns={"year": "name"})
    assert shapely.area(tables["landfill_polygons"]["geometry"][0]) == 15


@pytest.mark.parametrize("coordinates", ["139,9,35,65 139,91,35,65", "139.9 35.65", "", "139.9,35.65"])
def test_bad_coordinates_cost_their_placemark(coordinates):
    bad = f"{DATA}<LineString><coordinates>{coordinates}</coordinates></LineString>"
    assert codes(read("roads", {"a.kml": kml(bad, DATA + LINE)}, columns={"district": "folder"})) == [
        "missing_geometry"
    ]


def test_a_kmz_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr("transforms.readers.files.limits.MAX_XML_BYTES", 10_000)
    assert codes(read("roads", {"a.kmz": kmz({"doc.kml": kml(DATA + LINE) + " " * 10_000})})) == ["too_large"]


def test_deep_nesting_is_refused():
    deep = "<MultiGeometry>" * 300 + LINE + "</MultiGeometry>" * 300
    assert codes(read("roads", {"a.kml": kml(DATA + deep)})) == ["unreadable_file"]
