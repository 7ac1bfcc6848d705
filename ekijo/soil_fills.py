"""How each class of soil is drawn, in a figure or on a calculation sheet."""

_FILLS = {
    "topsoil": ("#C9B79C", ""),
    "hand_dug": ("#DDDDDD", "xx"),
    "clay": ("#9CC7E8", "--"),
    "clayey_silt": ("#B5D8E8", "--"),
    "silt": ("#BFE3D0", "-"),
    "sandy_silt": ("#D8EBC0", "-."),
    "sandy_gravel": ("#F0BE78", "o"),
    "bedrock": ("#B9AFC4", "//"),
}
_SAND, _UNCLASSED = ("#FBEFA3", ".."), ("#FFFFFF", "")


def soil_fill(soil_class: object) -> tuple[str, str]:
    """The colour, and Matplotlib's hatch."""
    return _FILLS.get(soil_class, _SAND) if isinstance(soil_class, str) else _UNCLASSED
