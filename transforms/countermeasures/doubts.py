"""What a design's results should not be read without."""

from collections.abc import Iterator
from typing import NamedTuple

from transforms.base.frames import Tables


class Doubt(NamedTuple):
    code: str
    message: str
    value: str | None = None


def doubts_about(tables: Tables) -> Iterator[Doubt]:
    """`tables` are those of one design."""
    cells = tables["grid_wall_cells"]
    if not (tables["designs"]["converged"].all() and cells["converged"].all()):
        yield Doubt(
            "design_not_converged",
            "A run of this design did not converge, so it does not pass: check the motion's scale and the curves.",
        )
    if len(settling := cells.loc[cells["chosen"] & (cells["criterion"] == "dcy_h1"), "cell"]):
        yield Doubt(
            "design_by_settlement",
            "Soil still liquefies in these cells, which pass only by Dcy ≤ 5 cm and H1 ≥ 5 m: "
            "for FL > 1, try smaller cells, or thicker or stiffer walls.",
            ", ".join(map(str, sorted(set(settling)))),
        )
    if unknown_m := max(tables["bearing_checks"]["no_strength_m"], default=0):
        yield Doubt(
            "design_strength_missing",
            "This many metres of soil under the house have neither friction_deg nor cohesion_kpa, so they add nothing "
            "against punching, and local shear, which may be lower in them, passes them over: give their strength.",
            f"{unknown_m:g}",
        )
