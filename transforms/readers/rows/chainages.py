"""Where along its route a row lies: in metres, by kilometre post, or by station."""

import numpy as np

from transforms.base.frames import Booleans
from transforms.messages.message import Message, say
from transforms.readers.offers.recipes import station_offer
from transforms.readers.rows.parsing import Rows, each_distinct, parse_field
from transforms.values import notations
from transforms.values.cells import plain

_ENDS = ("from_m", "to_m")
_HIGHEST_POST_M = 5_000_000


def parse_chainage(rows: Rows, placed: Booleans) -> None:
    """Settle `from_m`, `to_m` and `by_post`. A fault costs a row that is `placed` by its position only its chainage."""
    faulty = np.zeros(len(placed), bool)
    shown = [rows.cells[end] for end in _ENDS]

    def refuse(where: Booleans, rejection: Message, warning: Message) -> None:
        rows.report(where & ~placed, rejection, *shown)
        rows.report(where & ~faulty, warning, *shown)
        faulty[where] = True

    stations = np.logical_or(*(each_distinct(rows.cells[end], _is_station).astype(bool) for end in _ENDS))
    stations &= rows.by_block([block.station_m is None for block in rows.blocks]) & ~placed
    files = set(rows.file_numbers[stations])
    offers = {number: say("station_length_missing", offer=station_offer(rows.files[number])) for number in files}
    rows.report(stations, offers, *shown)
    faulty |= stations
    for field in (field for field in rows.form.fields if field.name in _ENDS):
        faulty |= parse_field(rows, field, spared=placed)

    start, end = (rows.values[name] for name in _ENDS)
    start_is_post, end_is_post = (_by_post(rows, name) for name in _ENDS)
    by_post = start_is_post | end_is_post
    too_high = by_post & (np.fmax(start, end) > _HIGHEST_POST_M)
    refuse(too_high, say("out_of_range.post"), say("out_of_range.post_placed"))
    post, bare = np.where(start_is_post, start, end), np.where(start_is_post, end, start)
    like_km = (start_is_post != end_is_post) & (abs(bare * 1000 - post) < abs(bare - post))
    refuse(like_km, say("ambiguous_number.ends"), say("ambiguous_number.ends_placed"))
    reversed_ = (start > end) & ~(start_is_post & end_is_post)  # posts fall along a down line
    refuse(reversed_, say("reversed_range.chainage"), say("reversed_range.chainage_placed"))
    start[faulty] = end[faulty] = np.nan
    rows.values["by_post"] = by_post & ~faulty


def _is_station(cell: str) -> bool:
    return notations.STATION.fullmatch(plain(cell)) is not None


def _by_post(rows: Rows, name: str) -> Booleans:
    written = each_distinct(rows.cells[name], lambda cell: notations.post_metres(plain(cell)) is not None)
    headed = rows.by_block([name in block.posts for block in rows.blocks])
    return (written.astype(bool) | headed) & ~np.isnan(rows.values[name])
