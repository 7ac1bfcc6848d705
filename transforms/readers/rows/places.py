"""Where each row of a table or a map layer lies: at its shape, at its position, or along its route."""

import numpy as np
import shapely

from transforms.base.frames import Booleans
from transforms.messages.message import say
from transforms.readers.rows.chainages import parse_chainage
from transforms.readers.rows.parsing import Rows
from transforms.readers.rows.positions import locate_points
from transforms.readers.rows.shapes import locate_shapes


def locate_rows(rows: Rows) -> None:
    form = rows.form
    if form.geometry and form.medium == "map":
        locate_shapes(rows)
    elif form.geometry and "from_m" in rows.cells:
        _locate_either_way(rows)
    elif form.geometry:
        locate_points(rows)
    elif "from_m" in rows.cells:
        parse_chainage(rows, placed=np.zeros(len(rows.kept), bool))


def _locate_either_way(rows: Rows) -> None:
    """By its position where a row has one, else by route and chainage."""
    values = rows.values
    placed = _are_filled(values["lon"], values["lat"]) | _are_filled(values["x"], values["y"])
    parse_chainage(rows, placed)
    along = rows.kept & ~placed & ~np.isnan(values["from_m"]) & np.not_equal(values["route"], np.array(None))
    unplaced = ~placed & ~along & rows.by_block(["from_m" in block.cells for block in rows.blocks])
    rows.report(unplaced, say("missing_position.or_route"))
    rows.kept &= ~along
    locate_points(rows)
    values["geometry"] = np.where(rows.kept, shapely.points(values["lon"], values["lat"]), np.array(None))
    values["lon"][along] = values["lat"][along] = np.nan
    rows.kept |= along


def _are_filled(east: np.ndarray, north: np.ndarray) -> Booleans:
    return ~np.isnan(east + north) & ((east != 0) | (north != 0))
