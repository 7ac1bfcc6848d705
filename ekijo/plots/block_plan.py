"""The plan of a block: its lots, and each wall with its depth."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ekijo.plots.block_view import BlockView
from ekijo.plots.saving import GREY, RED
from transforms.messages.message import say


def draw_plan(axes: Axes, view: BlockView, lang: str) -> None:
    x_m, y_m = np.cumsum([0, *view.block.x_m]), np.cumsum([0, *view.block.y_m])
    size = min(8.0, 48 / max(len(view.block.x_m), len(view.block.y_m)))
    for lot in view.placed_lots.itertuples():
        lines = [say("plot_lot", lot=lot.lot).text(lang)]
        if not lot.passes:
            lines.append(say("plot_lot_fails").text(lang))
            corner = lot.from_x_m, lot.from_y_m
            axes.add_patch(Rectangle(corner, lot.x_m, lot.y_m, facecolor=RED, alpha=0.18, linewidth=0))
        else:
            lines += [f"{lot.wall_bottom_m:g} m", *([] if np.isnan(lot.min_fl) else [f"FL {lot.min_fl:.2f}"])]
            lines += [say("plot_lot_settles").text(lang)] * (lot.criterion == "dcy_h1")
        middle = lot.from_x_m + lot.x_m / 2, lot.from_y_m + lot.y_m / 2
        colour = "black" if lot.passes else RED
        axes.text(*middle, "\n".join(lines), ha="center", va="center", fontsize=size, color=colour)
    depths_m = sorted(set(view.walls["bottom_m"].dropna()))
    shades = dict(zip(depths_m[::-1], matplotlib.colormaps["Blues"](np.linspace(1, 0.5, len(depths_m))), strict=True))
    for wall in view.walls.itertuples():
        ends = (wall.from_x_m, wall.to_x_m), (wall.from_y_m, wall.to_y_m)
        if is_designed := wall.bottom_m in shades:
            axes.plot(*ends, color=shades[wall.bottom_m], linewidth=3.5, zorder=2 + wall.bottom_m / 1000)
        else:
            axes.plot(*ends, color=RED, linewidth=1, linestyle="--")
        box = {"facecolor": "white", "edgecolor": GREY if is_designed else RED, "linewidth": 0.5, "pad": 1.2}
        label = f"{wall.bottom_m:g}" if is_designed else "?"
        axes.text(sum(ends[0]) / 2, sum(ends[1]) / 2, label, ha="center", va="center", fontsize=size, bbox=box)
    margin_m = 0.05 * max(x_m[-1], y_m[-1])
    axes.set(xlim=(-margin_m, x_m[-1] + margin_m), ylim=(y_m[-1] + margin_m, -margin_m), aspect="equal")
    axes.set(xticks=x_m.round(1), yticks=y_m.round(1), xlabel="x (m)", ylabel="y (m)")
    axes.tick_params(labelsize=size)
    axes.set_title(say("plot_plan").text(lang), fontsize=8, color=GREY)
