"""From a file's coordinate system to JGD2011 degrees. pyproj is imported only when a file needs it."""

import re
import unicodedata
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from transforms.base.frames import Booleans, Floats
from transforms.base.refusals import Refusal
from transforms.messages.message import say

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

JGD2011 = "EPSG:6668"
TOKYO = "EPSG:4301"
# Asked for Tokyo to JGD2011 directly, PROJ may offer an operation that does nothing.
_JGD2000 = "EPSG:4612"
_WORLD_DEGREES = re.compile(r"[\w:./]*(EPSG:+(6668|6697|4612|4326|4979)|CRS84)", re.IGNORECASE)
_WORLD_DATUM = re.compile(r"(Japanese.Geodetic.Datum|JGD).?20(00|11|24)|World Geodetic System 1984|WGS.?(19)?84")
# By datum: the EPSG code of its degrees, and of its plane zone I. JGD2024 is JGD2011 with new heights.
_JAPANESE_CODES = {"jgd2024": (6668, 6669), "jgd2011": (6668, 6669), "jgd2000": (4612, 2443), "tokyo": (4301, 30161)}
_DATUM_NAMES = {"日本測地系20": "jgd20", "旧日本測地系": "tokyo", "日本測地系": "tokyo"}
_ROMAN_DIGITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ZONES = [tens + unit for tens in ("", "x") for unit in _ROMAN_DIGITS][1:]
_JAPANESE_NAME = re.compile(
    rf"(?:gcs)?({'|'.join(_JAPANESE_CODES)})"
    r"(?:\(b,l\)|(?:japanzone|japanplanerectangularcs|平面直角座標系?第?)?(1\d|0?[1-9]|[ivx]+)(?:系|\(x,y\))?)?"
)
# PROJ strings, PROJJSON and these parts of WKT can name a file for PROJ to open.
_MAY_NAME_A_FILE = re.compile(r"[={]|PARAMETERFILE|PROJ4_GRIDS", re.IGNORECASE)
_MARGIN_DEGREES = 0.5


def is_geographic(crs: str) -> bool:
    return bool(_WORLD_DEGREES.fullmatch(crs)) or _system(crs).is_geographic


def x_is_north(crs: str) -> bool:
    """True of Japan's plane rectangular systems."""
    return not is_geographic(crs) and _registered(crs).axis_info[0].direction == "north"


def is_world_datum(crs: str) -> bool:
    """JGD2000, JGD2011, JGD2024 or WGS 84."""
    if _WORLD_DEGREES.fullmatch(crs):
        return True
    degrees = _system(crs).geodetic_crs
    return bool(degrees and degrees.datum and _WORLD_DATUM.search(degrees.datum.name))


def is_tokyo_datum(crs: str) -> bool:
    if _WORLD_DEGREES.fullmatch(crs):
        return False
    degrees = _system(crs).geodetic_crs
    return bool(degrees and degrees.datum and "tokyo" in degrees.datum.name.lower())


def on_outlying_island(degrees: Floats) -> Booleans:
    """For rows of (lon, lat): where the Tokyo datum was surveyed apart, so that the main islands' shift is off."""
    lon, lat = degrees.T
    south_of_kyushu, west_of_kyushu, south_of_izu = lat < 30.9, lon < 129.5, (lon > 138.9) & (lat < 34.55)
    return np.asarray(south_of_kyushu | west_of_kyushu | south_of_izu)


def area_of_use(crs: str) -> tuple[float, float, float, float]:
    """West, south, east and north of where the system is meant to be used, with a margin."""
    area = None if _WORLD_DEGREES.fullmatch(crs) else _registered(crs).area_of_use
    if area is None or area.west > area.east:
        return -180, -90, 180, 90
    margin = _MARGIN_DEGREES
    return area.west - margin, area.south - margin, area.east + margin, area.north + margin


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

    if _MAY_NAME_A_FILE.search(crs) or "\0" in crs:
        raise _unknown(crs)
    definition = _japanese_code(crs) or crs
    try:
        system = CRS(definition)
        # Given a mere name, PROJ settles for one that is like it.
        if not re.search(r"[:\[]|^\d+$", definition) and _name_key(system.name) != _name_key(definition):
            raise _unknown(crs)
        system = system.to_2d()
    except (CRSError, UnicodeError):
        raise _unknown(crs) from None
    if not (system.is_geographic or system.is_projected):
        raise _unknown(crs)
    return system


@cache
def _registered(crs: str) -> "CRS":
    """ESRI's WKT says neither where a zone lies nor that its X is north: the zone of that name does."""
    system = _system(crs)
    return _system(_japanese_code(system.name) or crs)


def _name_key(name: str) -> str:
    return re.sub(r"[\s_/-]", "", unicodedata.normalize("NFKC", name).lower())


def _japanese_code(name: str) -> str | None:
    """From a name as EPSG, ESRI or GSI writes it."""
    key = re.sub("^japanzone", "tokyojapanzone", _name_key(name))  # ESRI names no datum for Tokyo's zones
    for japanese, english in _DATUM_NAMES.items():
        key = key.replace(japanese, english)
    if not (match := _JAPANESE_NAME.fullmatch(key)):
        return None
    (degrees, first_zone), zone = _JAPANESE_CODES[match[1]], match[2]
    if zone is None:
        return f"EPSG:{degrees}"
    if zone.isdigit():
        return f"EPSG:{first_zone + int(zone) - 1}"
    return f"EPSG:{first_zone + _ZONES.index(zone)}" if zone in _ZONES else None


@cache
def _transformer(crs: str) -> "Transformer":
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    system = _system(crs)
    target = system.geodetic_crs if is_world_datum(crs) else _JGD2000
    try:
        return Transformer.from_crs(system, target, always_xy=True, allow_ballpark=False)
    except ProjError:
        raise _unknown(crs) from None


def _unknown(crs: str) -> Refusal:
    return Refusal(say("unknown_crs"), crs[:100])
