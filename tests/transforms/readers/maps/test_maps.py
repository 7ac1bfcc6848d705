import json
import select
import socket
import sqlite3
import struct
import warnings
from contextlib import closing

import geopandas as gpd
import pyarrow as pa
import pyogrio
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reading import codes, read
from transforms.readers.files.opened import InputFile

LINE = shapely.LineString([(139.9, 35.65, 3), (139.91, 35.65, 4)])


def saved(folder, name, crs="EPSG:6668", drop=(), **options):
    roads = gpd.GeoDataFrame({"路線": ["髙洲①号"], "surveyed": ["無"]}, geometry=[LINE], crs="EPSG:6668")
    roads.to_crs(crs).to_file(folder / name, **options)
    parts = {path.suffix: path.read_bytes() for path in folder.iterdir() if path.suffix not in drop}
    return [InputFile(name, name, parts.pop((folder / name).suffix), parts)]


def geojson(*features, **members):
    listed = [
        {"type": "Feature", "geometry": shape and shape.__geo_interface__, "properties": p} for shape, p in features
    ]
    return {"a.geojson": json.dumps({"type": "FeatureCollection", "features": listed, **members})}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.geojson", {}),
        ("a.geojson", {"crs": "EPSG:6677"}),
        ("a.gpkg", {"crs": "EPSG:2451"}),
        ("a.fgb", {"crs": "EPSG:4326"}),
        ("a.shp", {"crs": "EPSG:6677"}),
        ("a.shp", {"drop": [".cpg"]}),
        ("a.shp", {"encoding": "cp932"}),
        ("a.shp", {"encoding": "cp932", "drop": [".cpg"]}),
    ],
)
def test_every_format_gives_the_same_flat_line(tmp_path, name, options):
    tables = read("roads", saved(tmp_path, name, **options))
    assert codes(tables) == []
    (road,) = tables["road_lines"].itertuples()
    assert (road.route, road.surveyed, road.geometry.has_z) == ("髙洲①号", False, False)
    assert road.geometry.equals_exact(LINE, 1e-8)


def test_a_missing_crs_is_refused_until_it_is_set(tmp_path):
    files = saved(tmp_path, "a.shp", "EPSG:6677", drop=[".prj"])
    assert codes(read("roads", files)) == ["missing_crs"]
    assert read("roads", files, crs="EPSG:6677")["road_lines"]["geometry"][0].equals_exact(LINE, 1e-8)


def test_a_shapefile_needs_its_parts(tmp_path):
    assert codes(read("roads", saved(tmp_path, "a.shp", drop=[".dbf"]))) == ["missing_companion"]


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.fgb", "a.shp"])
@pytest.mark.parametrize("share", [0, 0.3, 0.9])
def test_a_cut_layer_is_rejected(tmp_path, name, share):
    (file,) = saved(tmp_path, name)
    tables = read("roads", [InputFile(name, name, file.data[: int(len(file.data) * share)], file.companions)])
    assert tables["findings"]["severity"].tolist() == ["rejected"]


def test_the_tokyo_datum_is_shifted():
    files = geojson((shapely.Point(139.9, 35.65), {"kind": "噴砂"}), crs={"properties": {"name": "EPSG:4301"}})
    point = read("damage", files)["damage_records"].iloc[0]
    assert (point.lon, point.lat) == pytest.approx((139.896756, 35.653246), abs=1e-6)


def test_bad_shapes_cost_their_features_and_a_bow_tie_is_repaired():
    bow_tie = shapely.Polygon([(139, 35), (141, 37), (141, 35), (139, 37)])
    flat = shapely.Polygon([(139, 35), (140, 35), (141, 35)])
    shapes = (None, shapely.box(35, 139, 36, 140), LINE, flat, bow_tie)
    tables = read("landfill", geojson(*((shape, {"埋立年": "昭和50年"}) for shape in shapes)))
    assert codes(tables) == [
        "missing_geometry",
        "out_of_range",
        "wrong_geometry",
        "invalid_geometry",
        "geometry_repaired",
    ]
    (kept,) = tables["landfill_polygons"].itertuples()
    assert (kept.year, kept.geometry.is_valid, kept.geometry.area) == (1975, True, 2)


def test_a_name_cut_to_ten_letters_keeps_its_unit():
    assert read("pipes", geojson((LINE, {"diameter_m": 300})))["pipe_lines"]["diameter_mm"].tolist() == [300]


def test_pipes_need_no_attributes_and_a_layer_may_be_empty():
    assert len(read("pipes", geojson((LINE, None)))["pipe_lines"]) == 1
    assert read("roads", geojson())["readings"]["status"].tolist() == ["read"]


def test_text_that_is_not_unicode_costs_its_file():
    assert codes(read("roads", geojson((LINE, {"route": "\ud800"})))) == ["unreadable_file"]


def test_an_encoding_in_doubt_is_reported(tmp_path):
    text = json.dumps(json.loads(geojson((LINE, {"route": "幹線9号"}))["a.geojson"]), ensure_ascii=False)
    assert codes(read("roads", {"a.geojson": text.encode("euc-jp")})) == ["encoding_assumed"]
    assert codes(read("roads", {"a.geojson": text.encode("cp932")})) == []
    gpd.GeoDataFrame({"route": ["国道"]}, geometry=[LINE], crs=6668).to_file(tmp_path / "a.shp", encoding="gbk")
    parts = {path.suffix: path.read_bytes() for path in tmp_path.iterdir() if path.suffix != ".cpg"}
    assert codes(read("roads", [InputFile("a.shp", "a.shp", parts.pop(".shp"), parts)])) == ["encoding_assumed"]


def test_real_roads(real_data):
    files = {"a.fgb": (real_data / "ishikawa/roads/emergency_roads.fgb").read_bytes()}
    assert "N10_004" in read("roads", files)["findings"]["value"][0]
    assert len(read("roads", files, columns={"route": "N10_004"})["road_lines"]) == 73


def edited_geopackage(folder, script):
    saved(folder, "a.gpkg", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(folder / "a.gpkg")) as database:
        database.executescript(script)
    return {"a.gpkg": (folder / "a.gpkg").read_bytes()}


@pytest.mark.parametrize(("name", "driver"), [("a.kml", "KML"), ("a.kml", "LIBKML"), ("a.kmz", "LIBKML")])
def test_kml_as_qgis_writes_it(tmp_path, name, driver):
    roads = gpd.GeoDataFrame({"name": ["a"], "description": ["b"], "路線": ["髙洲①号"]}, geometry=[LINE], crs=4326)
    roads.to_file(tmp_path / name, driver=driver)
    tables = read("roads", {name: (tmp_path / name).read_bytes()})
    (road,) = tables["road_lines"].itertuples()
    assert (road.route, road.geometry) == ("髙洲①号", shapely.force_2d(LINE))
    assert "link_not_followed" not in codes(tables)


def test_a_prj_may_say_jgd2024(tmp_path):
    (file,) = saved(tmp_path, "a.shp", "EPSG:6677")
    file.companions[".prj"] = b"\xef\xbb\xbf" + file.companions[".prj"].replace(b"2011", b"2024")
    assert read("roads", [file])["road_lines"]["geometry"][0].equals_exact(LINE, 1e-8)


def test_parts_of_different_exports_are_refused(tmp_path):
    (file,) = saved(tmp_path, "a.shp")
    file.companions[".shx"] += file.companions[".shx"][100:]
    assert codes(read("roads", [file])) == ["unreadable_file"]


def test_layers_with_measures_and_arcs(tmp_path):
    arc = struct.pack("<BII6d", 1, 8, 3, -100, 0, 0, 100, 100, 0)
    measured = struct.pack("<BII8d", 1, 3002, 2, 0, 0, 5, 0, 0, 300, 5, 300)
    for name, wkb in {"arc": arc, "measured": measured}.items():
        table = pa.table({"route": [name], "wkb": [wkb]})
        options = {"geometry_name": "wkb", "geometry_type": "Unknown", "crs": "EPSG:6677"}
        with warnings.catch_warnings(action="ignore"):
            pyogrio.write_arrow(table, tmp_path / "a.gpkg", layer=name, **options)
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.executescript(
            "UPDATE gpkg_geometry_columns SET geometry_type_name = 'COMPOUNDCURVE' WHERE table_name = 'arc';"
            "UPDATE gpkg_geometry_columns SET geometry_type_name = 'LINESTRING', z = 1, m = 1 WHERE table_name != 'arc'"
        )
    tables = read("roads", {"a.gpkg": (tmp_path / "a.gpkg").read_bytes()})
    assert codes(tables) == ["several_layers"]
    lengths = gpd.GeoSeries(tables["road_lines"]["geometry"], crs=6668).to_crs(6677).length
    assert lengths.tolist() == pytest.approx([314.159, 300], abs=0.01)


def test_a_geopackage_last_edited_in_qgis_is_read(tmp_path):
    assert len(read("roads", edited_geopackage(tmp_path, "PRAGMA journal_mode = WAL"))["road_lines"]) == 1


@pytest.mark.parametrize("srs_id", [0, -1])
def test_a_geopackage_without_a_system_is_refused(tmp_path, srs_id):
    files = edited_geopackage(tmp_path, f"UPDATE gpkg_geometry_columns SET srs_id = {srs_id}")
    assert codes(read("roads", files)) == ["missing_crs"]


def test_a_view_that_never_ends_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr("transforms.readers.maps.gdal.MAX_GDAL_SECONDS", 1)
    script = """ALTER TABLE a RENAME TO b; DROP TABLE gpkg_ogr_contents;
        CREATE VIEW a AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT b.* FROM b, n"""
    assert codes(read("roads", edited_geopackage(tmp_path, script))) == ["too_large"]


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.kml"])
def test_too_many_features_are_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr("transforms.readers.files.limits.MAX_ROWS", 0)
    assert codes(read("roads", saved(tmp_path, name, driver="KML" if name == "a.kml" else None))) == ["too_large"]


def test_a_property_given_twice_is_refused():
    text = geojson((LINE, {"route": "1", "x": "2"}))["a.geojson"].replace('"x"', '"route"')
    assert codes(read("roads", {"a.geojson": text})) == ["repeated_heading"]


def test_no_file_leads_to_another_or_to_the_network(tmp_path):
    saved(tmp_path, "other.fgb")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        for target in (tmp_path / "other.fgb", f"http://127.0.0.1:{listener.getsockname()[1]}/a"):
            vrt = (
                f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{target}</SrcDataSource>'
                "</OGRVRTLayer></OGRVRTDataSource>"
            ).encode()
            files = {
                "a.gpkg": vrt,
                "b.gpkg": b"SQLite format 3\0" + vrt,
                "a.fgb": b"fgb\x03fgb\x01" + vrt,
                "a.kml": f"<kml><NetworkLink><Link><href>{target}</href></Link></NetworkLink></kml>",
                "b.kml": f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{target}">]><kml>&e;</kml>',
                "c.kml": f'<!DOCTYPE kml SYSTEM "{target}"><kml>&e;</kml>',
            } | geojson((LINE, {"route": "1"}), crs={"type": "link", "properties": {"href": str(target)}})
            refusals = ["link_not_followed", "xml_entity", "unreadable_file", "unknown_crs"]
            assert codes(read("roads", files)) == ["unreadable_file"] * 3 + refusals
        assert select.select([listener], [], [], 0)[0] == []


@pytest.mark.parametrize("name", ["a.geojson", "a.kml", "a.kmz", "a.gpkg", "a.fgb", "a.shp"])
def test_cut_shuffled_and_recoded_layers_are_read_or_rejected(tmp_path, name):
    (file,) = saved(tmp_path, name, "EPSG:6677", **({"driver": "LIBKML"} if ".km" in name else {}))

    # `read` checks that records read = kept + rejected. Each example for GDAL starts a process.
    @settings(max_examples=6 if name in ("a.gpkg", "a.fgb", "a.shp") else 50)
    @given(st.randoms(use_true_random=True), st.sampled_from(["shuffle", "cut", "cp932", "utf-16"]))
    def check(random, damage):
        parts = {"": file.data, **file.companions}
        part = random.choice(sorted(parts))
        data, at = parts[part], random.randrange(len(parts[part]))
        if damage == "cut":
            parts[part] = data[:at]
        elif damage == "shuffle":
            piece = data[at : at + 16]
            parts[part] = data[:at] + bytes(random.sample(piece, len(piece))) + data[at + 16 :]
        else:
            parts[part] = data.decode(errors="replace").encode(damage, "replace")
        tables = read("roads", [InputFile(name, name, parts.pop(""), parts)])
        assert tables["readings"]["status"][0] == "read" or "rejected" in tables["findings"]["severity"].tolist()
        if damage in ("cp932", "utf-16") and name in ("a.geojson", "a.kml"):
            assert tables["road_lines"]["route"].tolist() == ["髙洲①号"]

    check()
