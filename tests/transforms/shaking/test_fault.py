import numpy as np
import pytest
from pydantic import ValidationError
from pyproj import Geod

from tests.transforms.shaking.shaken import FAULT, shaken
from transforms.settings.earthquake_fault import Fault
from transforms.settings.scenario import Scenario
from transforms.shaking.fault import fault_distance_km

EARTH = Geod(ellps="GRS80")
RECTANGLE = FAULT | {"length_km": 30, "width_km": 16, "strike_deg": 0, "dip_deg": 30}


def away(azimuth_deg, km):
    return EARTH.fwd(FAULT["lon"], FAULT["lat"], azimuth_deg, km * 1000)[:2]


@pytest.mark.parametrize(
    ("mw", "depth_km", "epicentral_km", "kind", "pga_gal"),
    [
        (7, 10, 0, "crustal", 484.6),
        (8, 30, 40, "interplate", 378.3),  # X = 50 km
        (7, 10, 0, "intraplate", 804.2),  # 484.6 × 10^0.22
    ],
)
def test_the_worked_values_of_si_and_midorikawa(mw, depth_km, epicentral_km, kind, pga_gal):
    rows, _ = shaken([away(70, epicentral_km)], fault=FAULT | {"depth_km": depth_km, "kind": kind}, magnitude=mw)
    assert list(rows["pga_gal"]) == [pga_gal]
    assert list(rows["pga_station_km"]) == pytest.approx([np.hypot(depth_km, epicentral_km)], abs=0.002)


def test_the_magnitude_is_held_to_8_3():
    (under, _), (at, at_found), (over, over_found) = (
        shaken([away(0, 60)], fault=RECTANGLE, magnitude=mw, motion_type="II") for mw in (8.2, 8.3, 9)
    )
    assert under["pga_gal"].item() < at["pga_gal"].item() == over["pga_gal"].item()
    assert (at_found, over_found) == ({}, {"fault_magnitude_held": "9"})


@pytest.mark.parametrize(
    ("changes", "azimuth_deg", "km", "distance_km"),
    [
        ({}, 0, 0, 10 * np.cos(np.radians(30))),  # square onto the plane
        ({}, 270, 8 * np.cos(np.radians(30)), 6),  # above the top edge
        ({"dip_deg": 150}, 90, 8 * np.cos(np.radians(30)), 6),
        ({"dip_deg": 90}, 0, 25, np.hypot(10, 2)),  # past the end
        ({"dip_deg": 90, "strike_deg": 90}, 0, 25, np.hypot(25, 2)),
        ({"dip_deg": 90, "anchor": "corner"}, 0, 25, 10),
        ({"dip_deg": 90, "anchor": "corner"}, 180, 25, np.hypot(25, 10)),
    ],
)
def test_the_distance_to_a_rectangle_by_hand(changes, azimuth_deg, km, distance_km):
    found = fault_distance_km(Fault(**RECTANGLE | changes), np.array([away(azimuth_deg, km)]))
    assert found == pytest.approx([distance_km], abs=0.002)


def test_the_distance_is_that_of_the_nearest_of_many_points_of_the_plane():
    random = np.random.default_rng(0)
    along, down = (part.ravel() for part in np.meshgrid(np.linspace(-15, 15, 151), np.linspace(-8, 8, 81)))
    for strike, dip, azimuth, km in random.uniform(0, [360, 180, 360, 80], (30, 4)):
        right, depth = down * np.cos(np.radians(dip)), 10 + down * np.sin(np.radians(dip))
        plane = (along + 1j * right) * np.exp(1j * np.radians(strike))  # north + i east
        expected = np.hypot(abs(plane - km * np.exp(1j * np.radians(azimuth))), depth).min()
        fault = Fault(**RECTANGLE | {"strike_deg": strike, "dip_deg": dip})
        assert fault_distance_km(fault, np.array([away(azimuth, km)])) == pytest.approx([expected], abs=0.01)


def test_a_rectangle_has_the_depth_of_its_centre_however_it_is_anchored():
    upright = RECTANGLE | {"dip_deg": 90}
    lon, lat = away(180, 15)
    by_corner = upright | {"lon": lon, "lat": lat, "depth_km": 2, "anchor": "corner"}
    place = [away(90, np.sqrt(10**2 - 2**2))]
    found = [shaken(place, fault=fault, magnitude=7)[0]["pga_gal"].item() for fault in (upright, by_corner)]
    assert found == [484.6, 484.6]


def test_what_is_doubtful_is_said():
    rows, found = shaken([away(0, 5), away(0, 210), (-122, 37)], fault=FAULT, magnitude=7)
    assert found.keys() == {"fault_far", "fault_as_point", "fault_motion_type"} and found["fault_far"] == "2"
    assert rows["pga_gal"].iloc[-1] == 0.1
    assert shaken([away(0, 5)], fault=FAULT, magnitude=6.4, motion_type="II")[1] == {}


def test_a_district_may_have_its_own_fault_or_magnitude():
    districts = {"deep": {"fault": FAULT | {"kind": "intraplate"}}, "wet": {"water_table_m": 0}, "M": {"magnitude": 6}}
    rows, _ = shaken([away(0, 0)] * 4, district=[None, *districts], fault=FAULT, magnitude=7, districts=districts)
    assert list(rows["pga_gal"]) == [484.6, 804.2, 484.6, 270.8]  # 10^(3.653 - 0.03) / 15.5


def test_the_magnitude_of_a_fault_is_not_idle_under_a_method_that_has_none():
    assert Scenario(method="jra2012", fault=FAULT, magnitude=7).idle_settings() == []


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"fault": FAULT, "magnitude": None}, "moment magnitude"),
        ({"fault": FAULT, "pga_gal": 200}, "pga_gal and fault"),
        ({"fault": FAULT | {"length_km": 30}}, "lacks width_km, strike_deg, dip_deg"),
        ({"fault": FAULT | {"anchor": "corner"}}, "lacks length_km"),
        ({"fault": RECTANGLE | {"depth_km": 2}}, "2.0 km above the ground"),
        ({"fault": FAULT | {"lon": 36.1, "lat": 136.2}}, "fault.lat"),
        ({"fault": FAULT | {"depth_km": 10_000}}, "fault.depth_km"),
    ],
)
def test_a_wrong_fault_is_refused(settings, cause):
    with pytest.raises(ValidationError, match=cause):
        Scenario(method="jra2012", **{"magnitude": 7} | settings)
