"""The sheet of a design: its section, FL against depth before and after, and minimum FL against wall depth."""

from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.ticker import MaxNLocator

from ekijo.plots.design_view import DesignView, design_views
from ekijo.plots.saving import BLUE, GREY, RED, save_drawings
from transforms.base.frames import Tables
from transforms.messages.message import say

GREATEST_FL = 2.5
_ACROSS: dict[str, Any] = {"linestyle": ":", "marker": "o", "ms": 4, "markerfacecolor": "white"}


def save_design(tables: Tables, path: Path, lang: str) -> None:
    save_drawings([partial(_draw, view, lang) for view in design_views(tables)], path, (12, 5.6), columns=1)


def _draw(view: DesignView, lang: str, figure: SubFigure) -> None:
    margins = {"left": 0.055, "right": 0.985, "top": 0.83, "bottom": 0.1, "wspace": 0.22}
    section, fl_axes, last = figure.subplots(1, 3, width_ratios=[5, 3, 3], gridspec_kw=margins)
    summary = view.summary
    facts = [f"M{summary.magnitude:g}", f"{say('plot_surface').text(lang)} {summary.surface_pga_gal:.0f} gal"]
    if view.wall_bottom_m is not None:
        facts.append(
            say("plot_walls_pass" if view.is_chosen else "plot_no_wall_passes", bottom_m=view.wall_bottom_m).text(lang)
        )
        if view.is_chosen and summary.level != "2":
            by = say("plot_by_settlement" if view.passes_by_settlement else "plot_by_fl")
            facts[-1] += f" ({by.text(lang)})"
        stress_kpa, limit_kpa = view.shown_cells[["wall_stress_kpa", "wall_limit_kpa"]].max()
        facts.append(say("plot_wall_stress", stress_kpa=stress_kpa, limit_kpa=limit_kpa).text(lang))
    facts += [say("plot_not_converged").text(lang)] * (not (summary.converged and view.cells["converged"].all()))
    title = [f"{summary.design}: {summary.motion}", ",  ".join(facts), (view.design.note or "")[:130]]
    figure.suptitle("\n".join(title), x=0.02, ha="left", fontsize=10, linespacing=1.5)

    cells = view.cells["cell"].nunique()
    colours = matplotlib.colormaps["viridis"](np.linspace(0.05, 0.8, cells))
    _section(section, view, lang)
    _safety(fl_axes, view, colours, lang)
    if view.wall_bottom_m is None:
        last.plot(view.untreated["peak_stress_kpa"], view.untreated["depth_m"], color="black")
        last.set(xlabel=say("plot_peak_stress").text(lang), ylim=(view.deepest_m, 0), xlim=0)
    else:
        _search(last, view, colours, lang)
    for axes in (section, fl_axes):
        axes.set_ylim(view.deepest_m, 0)
        axes.axhline(summary.water_table_m, color=BLUE, linestyle="--", linewidth=1)
    for axes in (fl_axes, last):
        axes.grid()


def _section(axes: Axes, view: DesignView, lang: str) -> None:
    centres_m = view.wall_centres_m
    side_m = max(centres_m[-1] * 0.13, 1)
    top_m = 0.0
    for layer in view.design.layers:
        if top_m < view.deepest_m:
            axes.axhline(layer.bottom_m, color=GREY, linewidth=0.6)
            axes.text(
                -side_m * 0.92, (top_m + min(layer.bottom_m, view.deepest_m)) / 2, layer.stratum or "", va="center"
            )
        top_m = layer.bottom_m
    for row in view.untreated[view.untreated["fl"] <= 1].itertuples():
        axes.axhspan(row.top_m, row.bottom_m, color=RED, alpha=0.18, linewidth=0)
    axes.set(xlim=(-side_m, centres_m[-1] + side_m), ylabel=say("plot_depth").text(lang), xticks=[])
    axes.set_title(say("plot_shaded").text(lang), fontsize=9, loc="right", color=GREY)
    if (wall := view.design.grid_wall) and view.wall_bottom_m is not None:
        axes.bar(centres_m, view.wall_bottom_m - wall.top_m, wall.thickness_m, wall.top_m, color="#444444", zorder=3)
        axes.set(xticks=centres_m.round(1), xlabel=say("plot_distance").text(lang))
        for cell in view.shown_cells.itertuples():
            middle = (centres_m[cell.cell - 1 : cell.cell + 1].mean(), (wall.top_m + view.wall_bottom_m) / 2)
            axes.text(*middle, f"{say('plot_cell').text(lang)} {cell.cell}", ha="center", va="center", fontsize=8)


def _safety(axes: Axes, view: DesignView, colours: np.ndarray, lang: str) -> None:
    rows = view.untreated
    axes.plot(
        rows["fl"].clip(upper=GREATEST_FL),
        rows["depth_m"],
        "s--",
        color=RED,
        ms=3,
        label=say("plot_untreated").text(lang),
    )
    for (cell, rows), colour in zip(view.treated.groupby("cell"), colours, strict=False):
        label = f"{say('plot_cell').text(lang)} {cell}"
        axes.plot(rows["fl"].clip(upper=GREATEST_FL), rows["depth_m"], "o-", color=colour, ms=3, label=label)
        axes.plot(rows["fl_across"].clip(upper=GREATEST_FL), rows["depth_m"], color=colour, **_ACROSS)
    axes.axvline(1, color="black", linewidth=1.2)
    axes.set(xlim=(0, GREATEST_FL), xlabel="FL")
    axes.legend(loc="lower right", fontsize=8, ncols=1 + len(colours) // 6)


def _search(axes: Axes, view: DesignView, colours: np.ndarray, lang: str) -> None:
    walled = view.cells[view.cells["wall_bottom_m"].notna()].sort_values("wall_bottom_m")
    for (_, rows), colour in zip(walled.groupby("cell"), colours, strict=False):
        axes.plot(rows["wall_bottom_m"], rows["min_fl"], "o-", color=colour, ms=4)
        axes.plot(rows["wall_bottom_m"], rows["min_fl_across"], color=colour, **_ACROSS)
    axes.plot([], [], "o-", color=GREY, ms=4, label=say("plot_along").text(lang))
    axes.plot([], [], color=GREY, label=say("plot_across").text(lang), **_ACROSS)
    axes.legend(loc="upper left", fontsize=8)
    axes.axhline(view.summary.min_fl, color=RED, linestyle="--", linewidth=1)
    axes.axhline(1, color="black", linewidth=1.2)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel=say("plot_wall_bottom").text(lang), ylabel=say("plot_min_fl").text(lang))
