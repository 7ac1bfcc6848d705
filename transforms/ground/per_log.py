"""From rows to one figure for each of `count` logs. `log` says whose each row is."""

import numpy as np

from transforms.base.frames import Booleans, Floats, Integers


def total(count: int, log: Integers, values: Floats) -> Floats:
    return np.bincount(log, values, count).astype(float)


def has_any(count: int, log: Integers) -> Booleans:
    return np.bincount(log, minlength=count) > 0


def least(count: int, log: Integers, values: Floats) -> Floats:
    """NaN for a log with no rows."""
    found = np.full(count, np.nan)
    np.fmin.at(found, log, values)
    return found


def last(count: int, log: Integers, values: Floats | Booleans | Integers) -> Floats:
    """Of rows in log order. NaN for a log with none."""
    is_last = np.diff(log, append=-1) != 0
    found = np.full(count, np.nan)
    found[log[is_last]] = values[is_last]
    return found


def tidy(length: Floats) -> Floats:
    """Without round-off, so that 2 m untested is not "more than 2 m"."""
    return np.round(length, 6)
