"""What a design's results should not be read without."""

from collections.abc import Iterator
from typing import NamedTuple

from transforms.base.frames import Tables
from transforms.messages.message import Message, say


class Doubt(NamedTuple):
    message: Message
    value: str | None = None

    @property
    def code(self) -> str:
        return self.message.code


def doubts_about(tables: Tables) -> Iterator[Doubt]:
    """`tables` are those of one design."""
    cells = tables["grid_wall_cells"]
    if not (tables["designs"]["converged"].all() and cells["converged"].all()):
        yield Doubt(say("design_not_converged"))
    if len(settling := cells.loc[cells["chosen"] & (cells["criterion"] == "dcy_h1"), "cell"]):
        yield Doubt(say("design_by_settlement"), ", ".join(map(str, sorted(set(settling)))))
    if unknown_m := max(tables["bearing_checks"]["no_strength_m"], default=0):
        yield Doubt(say("design_strength_missing"), f"{unknown_m:g}")
