"""Many logs as one array: rows carry `log`, the position of their boring, and are sorted by it and by depth."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from transforms.base.frames import Floats, Integers, positions_among
from transforms.base.threads import in_threads

_MICROMETRES_PER_LOG = 10**10  # deeper than any log


class Logs(NamedTuple):
    borings: pd.DataFrame
    layers: pd.DataFrame
    tests: pd.DataFrame
    samples: pd.DataFrame

    def in_parts(self, most: int) -> list["Logs"]:
        """Runs of equal length and of at most so many borings, each numbered from 0."""
        count = len(self.borings)
        edges = np.linspace(0, count, -(-count // most) + 1).astype(int)
        return [self] if len(edges) <= 2 else [self._run(*span) for span in pairwise(edges)]

    def _run(self, first: int, end: int) -> "Logs":
        runs = (rows.iloc[slice(*rows["log"].searchsorted([first, end]))].reset_index(drop=True) for rows in self[1:])
        borings = self.borings.iloc[first:end].reset_index(drop=True)
        return Logs(borings, *(rows.assign(log=rows["log"] - first) for rows in runs))


def logs_of(borings: pd.DataFrame, layers: pd.DataFrame, tests: pd.DataFrame, samples: pd.DataFrame) -> Logs:
    """From the tables of the ground, for these borings."""
    ids = borings["boring_id"]
    by_depth = ((layers, "bottom_m"), (tests[["boring_id", "depth_m", "n_value"]], "depth_m"), (samples, "top_m"))
    return Logs(borings, *in_threads(lambda part: in_log_order(part[0], ids, part[1]), by_depth))


def in_log_order(rows: pd.DataFrame, boring_ids: pd.Series, depth: str) -> pd.DataFrame:
    """The rows of these borings, numbered by `log` and sorted."""
    log = positions_among(rows["boring_id"], boring_ids)
    place = _place(log, rows[depth].to_numpy())
    if (log >= 0).all() and (place[:-1] <= place[1:]).all():
        return rows.assign(log=log).reset_index(drop=True)
    order = np.argsort(place, kind="stable")
    return rows.assign(log=log).take(order[log[order] >= 0]).reset_index(drop=True)


def layer_at(layers: pd.DataFrame, log: Integers, depth_m: Floats) -> Integers:
    """Position of the layer with top < depth ≤ bottom, or -1 where the log has none."""
    layer_log = layers["log"].to_numpy()
    found = np.searchsorted(_place(layer_log, layers["bottom_m"].to_numpy()), _place(log, depth_m))
    return np.where(np.append(layer_log, -1)[found] == log, found, -1)


def sample_middles(samples: pd.DataFrame) -> Floats:
    return ((samples["top_m"] + samples["bottom_m"]) / 2).to_numpy()


def micrometres(length_m: Floats) -> Integers:
    """Lengths fit to be compared at a boundary, where 4.3 - 2.3 must be 2."""
    return np.rint(length_m * 1e6).astype(np.int64)


def _place(log: Integers, depth_m: Floats) -> Integers:
    return log * _MICROMETRES_PER_LOG + micrometres(depth_m)
