"""Rough distances that need no map projection."""

import numpy as np

from transforms.base.frames import Floats

EARTH_RADIUS_KM = 6371.0
_EQUATOR_KM, _ECCENTRICITY_SQUARED = 6378.137, 0.00669438002290


def on_globe_km(lon_lat: Floats) -> Floats:
    """Points in space. Up to 500 km, the straight line between two is their distance on the globe to within 0.5%."""
    lon, lat = np.radians(lon_lat).T
    return EARTH_RADIUS_KM * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def distance_and_azimuth(lon: float, lat: float, lon_lat: Floats) -> tuple[Floats, Floats]:
    """From one point to many: the chord on GRS80 in km, within 0.03% of the arc up to 500 km; radians from north."""
    x, y, z = (_on_ellipsoid_km(lon_lat - [lon, 0]) - _on_ellipsoid_km(np.array([[0, lat]]))).T
    north = z * np.cos(np.radians(lat)) - x * np.sin(np.radians(lat))
    return np.sqrt(x**2 + y**2 + z**2), np.arctan2(y, north)


def _on_ellipsoid_km(lon_lat: Floats) -> Floats:
    x, y, z = on_globe_km(lon_lat).T / EARTH_RADIUS_KM
    normal_km = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * z**2)
    return normal_km[:, None] * np.column_stack([x, y, z * (1 - _ECCENTRICITY_SQUARED)])
