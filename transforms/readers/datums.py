"""From a file's coordinate system to JGD2011 degrees. pyproj is imported only when a file needs it."""

import re
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from transforms.frames import Floats
from transforms.readers.files import Refusal

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

JGD2011 = "EPSG:6668"
TOKYO = "EPSG:4301"
# Asked for Tokyo to JGD2011 directly, PROJ may offer an operation that does nothing.
_JGD2000 = "EPSG:4612"
_WORLD_DEGREES = re.compile(r".*(EPSG:+(6668|6697|4612|4326|4979)|CRS84)", re.IGNORECASE)
_WORLD_DATUM = re.compile(r"(Japanese.Geodetic.Datum|JGD).?20(00|11|24)|World Geodetic System 1984|WGS.?(19)?84")


def is_geographic(crs: str) -> bool:
    return bool(_WORLD_DEGREES.fullmatch(crs)) or _system(crs).is_geographic


def x_is_north(crs: str) -> bool:
    """True of Japan's plane rectangular systems."""
    return not is_geographic(crs) and _system(crs).axis_info[0].direction == "north"


def check_crs(crs: str) -> None:
    if not _WORLD_DEGREES.fullmatch(crs):
        _transformer(crs)


def to_jgd2011(east_north: Floats, crs: str) -> Floats:
    """Rows of (lon, lat); infinite where a point lies outside the system."""
    if _WORLD_DEGREES.fullmatch(crs):
        return east_north
    return np.column_stack(_transformer(crs).transform(east_north[:, 0].tolist(), east_north[:, 1].tolist()))


@cache
def _system(crs: str) -> "CRS":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        system = CRS(crs).to_2d()
    except CRSError:
        raise _unknown(crs) from None
    if not (system.is_geographic or system.is_projected):
        raise _unknown(crs)
    return system


@cache
def _transformer(crs: str) -> "Transformer":
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    system = _system(crs)
    degrees = system.geodetic_crs
    same_datum = degrees and degrees.datum and _WORLD_DATUM.search(degrees.datum.name)
    try:
        return Transformer.from_crs(system, degrees if same_datum else _JGD2000, always_xy=True, allow_ballpark=False)
    except ProjError:
        raise _unknown(crs) from None


def _unknown(crs: str) -> Refusal:
    message = "The coordinate system cannot be converted to JGD2011: give an EPSG code, or export in EPSG:6668."
    return Refusal("unknown_crs", message, crs[:100])
