"""Units as headings and cells write them."""

import re

_METRES = {
    "mm": 0.001,
    "cm": 0.01,
    "m": 1.0,
    "km": 1000.0,
    "kp": 1000.0,
    "μm": 1e-6,
    "キロ": 1000.0,
    "ft": 0.3048,
    "ミリ": 0.001,
    "センチ": 0.01,
}
_METRES |= {"メートル": 1.0}
_SIZES: tuple[dict[str, float], ...] = (
    _METRES,
    {"%": 1.0, "pct": 1.0, "percent": 1.0, "パーセント": 1.0, "fraction": 100.0},
    {"kn/m3": 1.0, "knm3": 1.0, "tf/m3": 9.8, "tfm3": 9.8},
    {"g/cm3": 1.0, "gcm3": 1.0, "t/m3": 1.0, "mg/m3": 1.0, "kg/m3": 0.001, "kgm3": 0.001},
    {
        "degree": 1.0,
        "degrees": 1.0,
        "deg": 1.0,
        "度": 1.0,
        "°": 1.0,
        "10進": 1.0,
        "十進": 1.0,
        "10進数": 1.0,
        "度分秒": 1.0,
        "dd.mmss": 1.0,
    },
    {"gal": 1.0, "ガル": 1.0, "cm/s2": 1.0, "cm/s/s": 1.0, "m/s2": 100.0, "m/s/s": 100.0, "g": 980.0, "%g": 9.8},
    {"m/s": 1.0, "m/sec": 1.0, "km/s": 1000.0, "km/sec": 1000.0},
    {"": 1.0, "回": 1.0, "年": 1.0, "西暦": 1.0, "和暦": 1.0},
)
_OTHER_UNITS = {"%": ["fraction"], "kN/m3": ["tf/m3"], "g/cm3": ["kg/m3"], "gal": ["m/s2", "g"], "m/s": ["km/s"]}
UNITS = frozenset(unit for sizes in _SIZES for unit in sizes if unit)


def units_like(unit: str | None) -> list[str]:
    """The usual units of the same quantity."""
    return ["mm", "cm", "m", "km"] if unit in _METRES else [unit, *_OTHER_UNITS.get(unit, ())] if unit else []


def scale_between(written: str, field_name: str, unit: str | None) -> float | None:
    """The factor from a written unit, in lower case, to a field's own; None if it is no unit of that quantity."""
    # A level above the sea is no depth below ground, so each quantity takes only its own datum.
    datum = r"^(t\.?p|el)\.?\+?" if field_name == "elevation_m" else r"^g\.?l\.?-?"
    written = re.sub(datum, "", written).replace("^", "")
    own = (unit or "").lower()
    for sizes in _SIZES:
        if own in sizes and written in sizes:
            return sizes[written] / sizes[own]
    return None
