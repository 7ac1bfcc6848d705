"""Numbers in the report's words."""

from typing import Any

import pandas as pd

from ekijo.words import Words


def number(value: Any, decimals: int = 0) -> str:
    """A dash where it is unknown."""
    if value is None or value != value:
        return "–"
    return f"{value:z,.{decimals}f}".replace("-", "−")


def km(length_m: float) -> str:
    """Never 0.0 of something."""
    return "<0.1" if 0.001 < length_m < 50 else number(length_m / 1000, 1)


def expected_km(length_m: float) -> str:
    """Never 0.0, since no forecast rules damage out."""
    return km(max(length_m, 1))


def pga_range(borings: pd.DataFrame, words: Words) -> str:
    """Empty where no boring is shaken."""
    ends = borings["pga_gal"].dropna().agg(["min", "max"]).dropna()
    return str(words["dash"].join(dict.fromkeys(number(gal) for gal in ends)))


def percent(part: float, whole: float) -> str:
    """Never 0% of something, nor 100% of less than all."""
    share = 100 * (part / whole)
    return "<1%" if 0 < share < 1 else ">99%" if 99 < share < 100 else f"{share:.0f}%"
