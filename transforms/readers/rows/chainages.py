"""Where along its route a row lies: in metres, by kilometre post, or by station."""

import numpy as np

from transforms.base.frames import Booleans
from transforms.readers.offers.recipes import station_offer
from transforms.readers.rows.parsing import Rows, each_distinct, parse_field
from transforms.values import notations
from transforms.values.cells import plain

_ENDS = ("from_m", "to_m")
_HIGHEST_POST_M = 5_000_000


def parse_chainage(rows: Rows, placed: Booleans) -> None:
    """Settle `from_m`, `to_m` and `by_post`. A fault costs a row that is `placed` by its position only its chainage."""
    faulty = np.zeros(len(placed), bool)

    def refuse(where: Booleans, code: str, message: str | dict[int, str]) -> None:
        shown = [rows.cells[end] for end in _ENDS]
        rows.report(where & ~placed, "rejected", code, message, *shown)
        rows.report(where & ~faulty, "warning", code, message, *shown)
        faulty[where] = True

    stations = np.logical_or(*(each_distinct(rows.cells[end], _is_station).astype(bool) for end in _ENDS))
    stations &= rows.by_block([block.station_m is None for block in rows.blocks]) & ~placed
    offers = {number: station_offer(rows.files[number]) for number in set(rows.file_numbers[stations])}
    refuse(stations, "station_length_missing", offers)
    for field in (field for field in rows.form.fields if field.name in _ENDS):
        faulty |= parse_field(rows, field, spared=placed)

    start, end = (rows.values[name] for name in _ENDS)
    start_is_post, end_is_post = (_by_post(rows, name) for name in _ENDS)
    by_post = start_is_post | end_is_post
    message = "No kilometre post is so high: if the numbers are metres, say so in a recipe's `units`."
    refuse(by_post & (np.fmax(start, end) > _HIGHEST_POST_M), "out_of_range", message)
    post, bare = np.where(start_is_post, start, end), np.where(start_is_post, end, start)
    like_km = (start_is_post != end_is_post) & (abs(bare * 1000 - post) < abs(bare - post))
    message = "One end is a post, and the other may be in metres or kilometres: write both alike, or give `units`."
    refuse(like_km, "ambiguous_number", message)
    # Posts fall along a down line.
    refuse((start > end) & ~(start_is_post & end_is_post), "reversed_range", "from_m comes after to_m: swap them.")
    start[faulty] = end[faulty] = np.nan
    rows.values["by_post"] = by_post & ~faulty


def _is_station(cell: str) -> bool:
    return notations.STATION.fullmatch(plain(cell)) is not None


def _by_post(rows: Rows, name: str) -> Booleans:
    written = each_distinct(rows.cells[name], lambda cell: notations.post_metres(plain(cell)) is not None)
    headed = rows.by_block([name in block.posts for block in rows.blocks])
    return (written.astype(bool) | headed) & ~np.isnan(rows.values[name])
