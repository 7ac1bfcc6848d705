"""The PGA around a fault, by the attenuation relation of Si and Midorikawa (1999) for soil."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transforms.base.findings import study_finding
from transforms.base.frames import Floats
from transforms.geo.globe import distance_and_azimuth
from transforms.messages.message import say
from transforms.settings.earthquake_fault import Fault
from transforms.settings.scenario import Judgement
from transforms.shaking.columns import gal_from_log
from transforms.shaking.groups import Shaken

RELATION = "Si & Midorikawa (1999)"
GREATEST_MW = 8.3
KIND_TERMS = {"crustal": 0.0, "interplate": 0.01, "intraplate": 0.22}
FAR_FAULT_KM = 200
LONG_RUPTURE_MW = 6.5  # from here a rupture is some 20 km long, and a point stands for it badly


def from_fault(points: pd.DataFrame, scenario: str, judgement: Judgement) -> Shaken:
    fault, mw = judgement.fault, judgement.magnitude
    assert fault is not None and mw is not None  # a Scenario with a fault and no magnitude is refused
    distance_km = fault_distance_km(fault, points[["lon", "lat"]].to_numpy(float))
    shaking = pd.DataFrame(
        {
            "pga_gal": gal_from_log(log_pga(mw, fault.centre_depth_km(), distance_km, fault.kind)),
            "pga_source": f"{RELATION}, Mw {mw:g}, {fault.kind}",
            "pga_station_km": distance_km.round(3),
        }
    )
    return Shaken(shaking, list(_doubts(scenario, judgement, fault, mw, distance_km)))


def log_pga(mw: float, depth_km: float, distance_km: Floats, kind: str) -> Floats:
    mw = min(mw, GREATEST_MW)
    source = 0.50 * mw + 0.0043 * depth_km + KIND_TERMS[kind] + 0.61
    return source - np.log10(distance_km + 0.0055 * 10 ** (0.5 * mw)) - 0.003 * distance_km


def fault_distance_km(fault: Fault, lon_lat: Floats) -> Floats:
    """The shortest, from points at the surface. A hypocentre is a rectangle of no size."""
    away_km, azimuth = distance_and_azimuth(fault.lon, fault.lat, lon_lat)
    strike, dip = np.radians([fault.strike_deg or 0, fault.dip_deg or 0])
    along_km, right_km = away_km * np.cos(azimuth - strike), away_km * np.sin(azimuth - strike)
    down_dip_km = right_km * np.cos(dip) - fault.depth_km * np.sin(dip)
    off_plane_km = right_km * np.sin(dip) + fault.depth_km * np.cos(dip)
    extent = np.array([0, 1] if fault.anchor == "corner" else [-0.5, 0.5])
    past_end_km = along_km - np.clip(along_km, *extent * (fault.length_km or 0))
    past_edge_km = down_dip_km - np.clip(down_dip_km, *extent * (fault.width_km or 0))
    return np.sqrt(past_end_km**2 + past_edge_km**2 + off_plane_km**2)


def _doubts(
    scenario: str, judgement: Judgement, fault: Fault, mw: float, distance_km: Floats
) -> Iterator[pd.DataFrame]:
    if far := (distance_km > FAR_FAULT_KM).sum():
        yield study_finding(say("fault_far", scenario=scenario, far_km=FAR_FAULT_KM), f"{far}")
    if mw > GREATEST_MW:
        yield study_finding(say("fault_magnitude_held", scenario=scenario, greatest=GREATEST_MW), f"{mw:g}")
    if fault.length_km is None and mw >= LONG_RUPTURE_MW:
        yield study_finding(say("fault_as_point", scenario=scenario), f"{mw:g}")
    if fault.kind == "crustal" and "motion_type" in judgement.used_settings() and judgement.motion_type == "I":
        yield study_finding(say("fault_motion_type", scenario=scenario))
