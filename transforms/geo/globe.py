"""Rough distances that need no map projection."""

import numpy as np

from transforms.base.frames import Floats

EARTH_RADIUS_KM = 6371.0


def on_globe_km(lon_lat: Floats) -> Floats:
    """Points in space. Up to 500 km, the straight line between two is their distance on the globe to within 0.5%."""
    lon, lat = np.radians(lon_lat).T
    return EARTH_RADIUS_KM * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
