"""A block, from its settings, grounds and motions to its tables."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.base.frames import Tables
from transforms.countermeasures.block.plan import walls_of
from transforms.countermeasures.block.remedies import try_remedies
from transforms.countermeasures.block.search import DIRECTIONS, Lot, Search
from transforms.countermeasures.block.sections import Sections
from transforms.countermeasures.response.safety import judge_stresses
from transforms.countermeasures.response.site_response import respond, sublayers
from transforms.settings.design import Block


def design_block(block: Block, ground_of_row: Sequence[int], sections: Sections) -> Tables:
    """The tables of `BLOCK_TABLES` without `design`; `wall_remedies` only where remedies were tried."""
    search = Search(block, ground_of_row, sections)
    with threadpool_limits(1, "blas"):  # as for a row: faster, and the same digits on any number of cores
        depths_m = {lot: search.depth_m(lot) for lot in search.lots}
        untreated = [_untreated(sections, ground) for ground in range(len(sections.grounds))]
        lots = pd.DataFrame(
            _lot(search, lot, at_m) | untreated[ground_of_row[lot.row]] for lot, at_m in depths_m.items()
        )
        by_depth = pd.concat(rows for lot, at_m in depths_m.items() for rows in _by_depth(search, lot, at_m))
        checks = pd.DataFrame(_checks(search, depths_m))
        solved, failing = len(sections), [lot for lot, at_m in depths_m.items() if at_m is None]
        wanted = failing and block.remedies and block.bottom_m is None
        remedies = try_remedies(search, failing) if wanted else pd.DataFrame()
    walls = walls_of(block, lots["wall_bottom_m"].to_numpy(float).reshape(len(block.y_m), -1))
    summary = {"lots": len(lots), "lots_passing": len(lots) - len(failing), "sections_solved": solved}
    summary |= {"improved_volume_m3": walls["improved_volume_m3"].sum(skipna=False), "passes": not failing}
    return {
        **{"blocks": pd.DataFrame([summary]), "block_lots": lots, "block_walls": walls, "block_checks": checks},
        "block_depths": by_depth.reset_index(drop=True),
        **({"wall_remedies": remedies} if len(remedies) else {}),
    }


def _number(search: Search, lot: Lot) -> int:
    return lot.row * len(search.block.x_m) + lot.column + 1


def _untreated(sections: Sections, ground: int) -> dict[str, float]:
    column = sublayers(sections.grounds[ground])
    fls, strains_pct = [np.nan], []
    for shaking in sections.shakings:
        response = respond(column, shaking.acceleration_gal, shaking.time_step_s)
        strains_pct.append(response.peak_strain_pct.max())
        if shaking.level != "2" and response.converged:
            fls.append(judge_stresses(column, response.peak_stress_kpa, shaking.magnitude, sections.cs).min_fl)
    figures = {"untreated_min_fl": np.fmin.reduce(fls), "untreated_strain_pct": max(strains_pct)}
    return figures | {"water_table_m": column.water_table_m}


def _lot(search: Search, lot: Lot, bottom_m: float | None) -> dict[str, Any]:
    block = search.block
    x_m, y_m = block.x_m[lot.column], block.y_m[lot.row]
    row: dict[str, Any] = {"lot": _number(search, lot), "row": lot.row + 1, "column": lot.column + 1}
    row |= {"x_m": x_m, "y_m": y_m, "area_m2": x_m * y_m, "boring": block.rows[lot.row].boring if block.rows else None}
    if bottom_m is None:
        unknown = ("wall_bottom_m", "min_fl", "wall_stress_kpa", "wall_limit_kpa")
        return row | dict.fromkeys(unknown, np.nan) | {"criterion": None, "passes": False}
    runs = [(one, search.check(lot, bottom_m, way, one)) for one, way in product(search.sections.shakings, DIRECTIONS)]
    loaded = max((check for _, check in runs), key=lambda check: check.wall_stress_kpa / check.wall_limit_kpa)
    return row | {
        "wall_bottom_m": bottom_m,
        "min_fl": min((check.safety.min_fl for one, check in runs if one.level != "2"), default=np.nan),
        **{"wall_stress_kpa": loaded.wall_stress_kpa, "wall_limit_kpa": loaded.wall_limit_kpa},
        **{"criterion": search.worst_criterion(lot, bottom_m), "passes": True},
    }


def _by_depth(search: Search, lot: Lot, chosen_m: float | None) -> Iterator[pd.DataFrame]:
    bottom_m = chosen_m or search.bottoms_m[-1]
    for shaking, direction in product(search.sections.shakings, DIRECTIONS):
        check = search.check(lot, bottom_m, direction, shaking)
        run = {"motion": shaking.name, "lot": _number(search, lot), "direction": direction}
        run |= {"tried_bottom_m": bottom_m, "chosen": chosen_m is not None, "converged": check.converged}
        figures = {"depth_m": check.depth_m, "fl": check.safety.fl, "parallel_wall_kpa": check.parallel_wall_kpa}
        yield pd.DataFrame(run | figures)


def _checks(search: Search, depths_m: dict[Lot, float | None]) -> Iterator[dict[str, Any]]:
    shown = {(lot, at_m or search.bottoms_m[-1], way) for lot, at_m in depths_m.items() for way in DIRECTIONS}
    for shaking, (lot, bottom_m, direction) in product(search.sections.shakings, sorted(search.asked | shown)):
        check = search.check(lot, bottom_m, direction, shaking)
        criterion = search.criterion(lot, bottom_m, direction, shaking)
        yield {
            **{"motion": shaking.name, "level": shaking.level, "lot": _number(search, lot)},
            **{"tried_bottom_m": bottom_m, "direction": direction},
            **{name: getattr(check.safety, name) for name in ("min_fl", "h1_m", "dcy_cm")},
            **{name: getattr(check, name) for name in ("wall_stress_kpa", "wall_limit_kpa", "converged")},
            **{"criterion": criterion, "passes": criterion is not None, "chosen": bottom_m == depths_m[lot]},
        }
