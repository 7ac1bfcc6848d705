"""A block of lots: section D-D' of Imagawa-3 against its published FL, and the time that 4 × 5 lots take."""

import time

import pandas as pd

from benchmarks.grid_walls import CS
from benchmarks.measuring import markdown_table
from benchmarks.validation.grid_walls import REFERENCE, imagawa_ground, recorded, scale_for_fl, timed
from transforms.base.frames import Tables
from transforms.countermeasures.block.sections import Sections
from transforms.countermeasures.block.tables import design_block
from transforms.countermeasures.response.profile import Profile, Shaking
from transforms.settings.design import Block, GridWall

D_D = {21: (0.69, 1.08), 18: (0.81, 1.10)}
"""By the cell's width in m: the published minimum FL, untreated and with walls to 10 m."""
TOLERANCE, MOST_TIMES_A_ROW = 0.15, 4
LOTS = Block(x_m=(13, 11.8, 14.4, 12.2, 15), y_m=(16, 13.5, 17, 14), top_m=1.5, remedies=False)
"""No two sides are equal, so no section serves twice."""


def designed(profile: Profile, block: Block, shaking: Shaking) -> Tables:
    return design_block(block, [0] * len(block.y_m), Sections([profile], [shaking], CS))


def d_d_rows(profile: Profile) -> list[dict[str, object]]:
    block, rows = Block(x_m=tuple(D_D), y_m=(17,), top_m=1.5, bottom_m=10, criterion="settlement"), []
    mean_fl = sum(untreated for untreated, _ in D_D.values()) / len(D_D)
    for scaled_to, widths_m in ((mean_fl, list(D_D)), *((fls[0], [width_m]) for width_m, fls in D_D.items())):
        checks = designed(profile, block, recorded(scale_for_fl(profile, scaled_to)))["block_checks"]
        found = dict(zip(D_D, checks.loc[checks["direction"] == "x", "min_fl"], strict=True))
        for width_m in widths_m:
            published = D_D[width_m][1]
            off = found[width_m] / published - 1
            rows.append(
                {"record scaled to an untreated FL of": f"{scaled_to:.2f}", "cell, m": width_m}
                | {"published min FL": f"{published:.2f}", "Ekijo": f"{found[width_m]:.2f}"}
                | {"difference": f"{off:+.0%}", f"within {TOLERANCE:.0%}": "yes" if abs(off) <= TOLERANCE else "no"}
            )
    return rows


def section() -> str:
    profile, published = imagawa_ground(), pd.read_csv(REFERENCE / "imagawa3_grid_walls.csv")
    shaking = recorded(scale_for_fl(profile, round(published["untreated_min_fl"].mean(), 2)))
    cells, row_s, _ = timed(profile, GridWall(widths_m=tuple(published["width_m"]), length_m=21, top_m=1.5), shaking)
    started = time.process_time()
    tables = designed(profile, LOTS, shaking)
    block_s, (block,), lots = time.process_time() - started, tables["blocks"].itertuples(), tables["block_lots"]
    verdict = "meets" if block_s <= MOST_TIMES_A_ROW * row_s else "**misses**"
    depths = cells["wall_bottom_m"].nunique(), tables["block_checks"]["tried_bottom_m"].nunique()
    times = [
        {"search": name, "depths": count, "CPU, s": f"{cpu_s:.0f}"}
        for name, count, cpu_s in zip(("nine cells in a row", "4 × 5 lots"), depths, (row_s, block_s), strict=True)
    ]
    return f"""\
## A block of lots

Section D-D' of Imagawa-3 has cells of 21 and 18 m that are 17 m long, with walls to 10 m. It is run as a block of two
lots, with the assumed ground, water, walls and record of the section above, and compared under shaking along it. Only
the record's scale is fitted. Urayasu's untreated minimum FL differs between the cells, 0.69 and 0.81, which one ground
cannot give. So the record is scaled to their mean, and then to each cell's own.

{markdown_table(d_d_rows(profile))}

A block of 4 × 5 lots, with `x_m = {[*LOTS.x_m]}` and `y_m = {[*LOTS.y_m]}`,
has nine sections, no two of them alike. On the ground and under the motion of the nine cells above,
{block.lots_passing} of its lots pass, with walls to at most {lots["wall_bottom_m"].max():g} m.
Both searches ran in one process, on one core:

{markdown_table(times)}

The ratio of {block_s / row_s:.1f} {verdict} the target of at most {MOST_TIMES_A_ROW}.
It grows with the depths that must be tried, and neither time includes remedies.
"""
