"""What a design's results should not be read without."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from transforms.base.frames import Tables
from transforms.countermeasures.response.site_response import TRUSTED_STRAIN_PCT
from transforms.messages.message import Message, say
from transforms.settings.design import Design


class Doubt(NamedTuple):
    message: Message
    value: str | None = None

    @property
    def code(self) -> str:
        return self.message.code


def doubts_about(tables: Tables) -> Iterator[Doubt]:
    """`tables` are those of one design."""
    cells, lots = tables["grid_wall_cells"], tables["block_lots"]
    design = Design.model_validate_json(tables["designs"]["settings"].iloc[0])
    if not all(tables[name]["converged"].all() for name in ("designs", "grid_wall_cells", "block_checks")):
        yield Doubt(say("design_not_converged"))
    if len(settling := cells.loc[cells["chosen"] & (cells["criterion"] == "dcy_h1"), "cell"]):
        yield Doubt(say("design_by_settlement"), _listed(settling))
    if len(settling := lots.loc[lots["criterion"] == "dcy_h1", "lot"]):
        yield Doubt(say("design_by_settlement"), _listed(settling))
    if unknown_m := max(tables["bearing_checks"]["no_strength_m"], default=0):
        yield Doubt(say("design_strength_missing"), f"{unknown_m:g}")
    if len(failing := lots.loc[~lots["passes"], "lot"]):
        yield Doubt(say("design_lots_fail"), _listed(failing))
    if len(tables["wall_remedies"]):
        yield Doubt(remedy_found(tables["wall_remedies"]))
    strain_pct = max([*tables["site_response"]["peak_strain_pct"], *lots["untreated_strain_pct"]])
    if strain_pct > TRUSTED_STRAIN_PCT:
        yield Doubt(say("large_strain.design", limit_pct=TRUSTED_STRAIN_PCT), f"{strain_pct:.2f}")
    wanted_gal = {motion.name: motion.surface_pga_gal for motion in design.motion}
    for run in tables["designs"].itertuples():
        if (surface_gal := wanted_gal[run.motion]) and run.base_pga_gal > surface_gal:
            yield Doubt(say("design_base_over_surface", base_gal=run.base_pga_gal, surface_gal=surface_gal), run.motion)


def remedy_found(remedies: pd.DataFrame) -> Message:
    """What came of the rows of `wall_remedies` of one design."""
    last = remedies.iloc[-1]
    if not last["works"]:
        return say("design_needs_remedy.none")
    found = {"changes": last["changes"], "bottom_m": last["deepest_wall_m"]}
    if last["criterion"] == "dcy_h1":
        return say("design_needs_remedy.settles", **found)
    return say("design_needs_remedy", **found)


def _listed(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, sorted(set(numbers))))
