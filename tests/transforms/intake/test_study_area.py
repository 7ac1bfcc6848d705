import pytest
import shapely

from tests.records import records
from transforms.intake.study_area import fitting_crs, locate_study, name_districts
from transforms.settings.study import StudySettings


@pytest.mark.parametrize(
    ("lon", "lat", "crs"),
    [(139.9, 35.65, 6677), (136.22, 36.06, 6674), (136.65, 36.57, 6675), (141.35, 43.06, 6680), (172.6, -43.5, 32759)],
    ids=["Urayasu", "Fukui", "Kanazawa", "Sapporo", "Christchurch"],
)
def test_the_zone_is_the_official_one(lon, lat, crs):
    assert fitting_crs(lon, lat) == f"EPSG:{crs}"


def locate(crs=None):
    spot = {"lon": 139.9, "lat": 35.65}
    sites = records("sites", spot | {"boring_id": "a"}, spot | {"boring_id": "b", "district": "own"})
    districts = records("district_polygons", {"district": "mapped", "geometry": shapely.box(139, 35, 140, 36)})
    located = locate_study(sites, records("road_lines"), StudySettings(name="s", crs=crs))
    return located | name_districts(sites, districts)


def test_polygons_give_a_district_only_to_borings_without_one():
    assert list(locate()["sites"]["district"]) == ["mapped", "own"]
    assert locate()["findings"].empty


def test_a_crs_that_distorts_lengths_is_reported():
    [message] = locate("EPSG:3857")["findings"]["message"]
    assert "23." in message  # 1 / cos 35.65° = 1.23
