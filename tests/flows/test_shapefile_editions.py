import geopandas
import shapely

from tests.studies import lon_lat, make_study, night, rows


def write_road(path, route):
    path.parent.mkdir(parents=True, exist_ok=True)
    line = shapely.LineString([lon_lat(0), lon_lat(100)])
    geopandas.GeoDataFrame({"route": [route]}, geometry=[line], crs=6668).to_file(path)


def test_new_attributes_replace_the_old_and_only_a_true_copy_is_reported(tmp_path):
    roads = make_study(tmp_path, {}) / "inbox" / "roads"
    write_road(roads / "a.shp", "old")
    night(tmp_path)
    for name, route in (("a", "new"), ("copy", "new"), ("other", "other")):
        write_road(roads / f"{name}.shp", route)
    night(tmp_path, "2011-04-02")
    assert rows(tmp_path, "SELECT route FROM routes", as_of="2011-04-01") == [("old",)]
    assert rows(tmp_path, "SELECT route FROM routes") == [("new",), ("other",)]
    repeated = rows(tmp_path, "SELECT path, value FROM quality_issues WHERE code = 'file_repeated'")
    assert repeated == [("roads/copy.shp", "roads/a.shp")]
