import json

import geopandas as gpd
import pytest
import shapely

from tests.reading import codes, read
from transforms.readers.files import InputFile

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


def test_real_roads(real_data):
    files = {"a.fgb": (real_data / "ishikawa/roads/emergency_roads.fgb").read_bytes()}
    assert "N10_004" in read("roads", files)["findings"]["value"][0]
    assert len(read("roads", files, columns={"route": "N10_004"})["road_lines"]) == 73
