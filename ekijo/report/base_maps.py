"""The base maps of the Geospatial Information Authority of Japan, which the page fetches only if its reader asks."""

from typing import Any

TILE_SERVER = "https://cyberjapandata.gsi.go.jp"

_SHORELINE = (
    'Shoreline data is derived from: United States. National Imagery and Mapping Agency. "Vector Map Level 0 (VMAP0)." '
    "Bethesda, MD: Denver, CO: The Agency; USGS Information Services, 1997."
)
_SEA_FLOOR = (
    "The bathymetric contours are derived from those contained within the GEBCO Digital Atlas, published by the BODC "
    "on behalf of IOC and IHO (2003) (https://www.gebco.net). "
    "海上保安庁許可第292502号（水路業務法第25条に基づく類似刊行物）"
)
_LANDSAT = (
    "データソース：Landsat8画像（GSI,TSIC,GEO Grid/AIST）, Landsat8画像（courtesy of the U.S. Geological Survey）, "
    "海底地形（GEBCO）"
)
# Each one's file type, its least zoom, and the further credit that GSI asks for up to a zoom.
_MAPS = {
    "pale": ("png", 5, {8: _SHORELINE}),
    "std": ("png", 5, {8: f"{_SEA_FLOOR} {_SHORELINE}"}),
    "seamlessphoto": ("jpg", 9, {13: _LANDSAT, 18: "GRUS画像（© Axelspace）"}),
}


def tile_folder() -> str:
    """All that the page's security policy lets it fetch."""
    return f"{TILE_SERVER}/xyz/"


def base_maps() -> dict[str, dict[str, Any]]:
    return {
        name: {
            "url": f"{tile_folder()}{name}/{{z}}/{{x}}/{{y}}.{kind}",
            "least_zoom": least,
            "credits": [*more.items()],
        }
        for name, (kind, least, more) in _MAPS.items()
    }
