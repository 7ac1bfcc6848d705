"""The sheet of a design: its section or plan, FL and the walls' shear against depth, and a row's search."""

from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.ticker import MaxNLocator

from ekijo.plots.block_plan import draw_plan
from ekijo.plots.block_view import BlockView
from ekijo.plots.design_view import DesignView, design_views
from ekijo.plots.saving import BLUE, GREY, RED, save_drawings
from transforms.base.frames import Tables
from transforms.messages.message import say

GREATEST_FL = 2.5
_THIN: dict[str, Any] = {"linewidth": 0.9, "alpha": 0.8, "marker": ".", "ms": 3}
_ACROSS: dict[str, Any] = {"linestyle": ":", "marker": "o", "ms": 4, "markerfacecolor": "white"}


def save_design(tables: Tables, path: Path, lang: str) -> None:
    save_drawings([partial(_draw, view, lang) for view in design_views(tables)], path, (13, 5.6), columns=1)


def _draw(view: DesignView, lang: str, figure: SubFigure) -> None:
    summary = view.summary
    facts = [f"M{summary.magnitude:g}", f"{say('plot_surface').text(lang)} {summary.surface_pga_gal:.0f} gal"]
    facts += [*_verdict(view, lang), *[say("plot_not_converged").text(lang)] * (not view.converged)]
    title = [f"{summary.design}: {summary.motion}", ",  ".join(facts), *_remedy(view, lang), view.design.note or ""]
    figure.suptitle("\n".join(line[:170] for line in title), x=0.02, ha="left", fontsize=10, linespacing=1.4)
    ratios = [6, 3, 3] if view.block else [5, 3, 3] if view.wall_bottom_m is None else [4, 3, 3, 3]
    margins = {"left": 0.05, "right": 0.985, "top": 0.8, "bottom": 0.1, "wspace": 0.24}
    first, fl_axes, stress_axes, *search = figure.subplots(1, len(ratios), width_ratios=ratios, gridspec_kw=margins)
    if view.block:
        draw_plan(first, view.block, lang)
        _lots(fl_axes, stress_axes, view, view.block, lang)
    else:
        colours = matplotlib.colormaps["viridis"](np.linspace(0.05, 0.8, view.cells["cell"].nunique()))
        _section(first, view, lang)
        _safety(fl_axes, view, colours, lang)
        _stresses(stress_axes, view, colours, lang)
        for axes in search:
            _search(axes, view, colours, lang)
        for axes in (first, fl_axes):
            axes.set_ylim(view.deepest_m, 0)
            axes.axhline(summary.water_table_m, color=BLUE, linestyle="--", linewidth=1)
    for axes in (fl_axes, stress_axes):
        axes.set_ylim(view.deepest_m, 0)
    for axes in (fl_axes, stress_axes, *search):
        axes.grid()


def _verdict(view: DesignView, lang: str) -> list[str]:
    if view.block:
        block = view.block.summary
        if not block.passes:
            return [say("plot_block_fails", failing=block.lots - block.lots_passing, lots=block.lots).text(lang)]
        passes = say("plot_block_passes", lots=block.lots, volume_m3=block.improved_volume_m3).text(lang)
        settles = (view.block.lots["criterion"] == "dcy_h1").any()
        return [passes, *[say("plot_some_settle").text(lang)] * int(settles)]
    if view.wall_bottom_m is None:
        return []
    verdict = say("plot_walls_pass" if view.is_chosen else "plot_no_wall_passes", bottom_m=view.wall_bottom_m)
    by = say("plot_by_settlement" if view.passes_by_settlement else "plot_by_fl")
    stress_kpa, limit_kpa = view.shown_cells[["wall_stress_kpa", "wall_limit_kpa"]].max()
    return [
        verdict.text(lang) + (f" ({by.text(lang)})" if view.is_chosen and view.summary.level != "2" else ""),
        say("plot_wall_stress", stress_kpa=stress_kpa, limit_kpa=limit_kpa).text(lang),
    ]


def _remedy(view: DesignView, lang: str) -> list[str]:
    """The last that was tried is the one that works, if any does."""
    return [
        (say("plot_remedy_works", changes=last.changes) if last.works else say("plot_no_remedy_works")).text(lang)
        + (f" ({say('plot_by_settlement').text(lang)})" if last.criterion == "dcy_h1" else "")
        for last in view.remedies.tail(1).itertuples()
    ]


def _lots(fl_axes: Axes, stress_axes: Axes, view: DesignView, block: BlockView, lang: str) -> None:
    """Urayasu's figure, with a line for each lot and direction."""
    if not block.block.rows:  # else the design's own ground may be that of no lot
        label = say("plot_untreated").text(lang)
        fl = view.untreated["fl"].clip(upper=GREATEST_FL)
        fl_axes.plot(fl, view.untreated["depth_m"], "s--", color="black", ms=3, linewidth=1, label=label)
    for (_, direction), rows in block.depths.groupby(["lot", "direction"]):
        line, colour = "-" if direction == "x" else ":", BLUE if rows["chosen"].all() else RED
        fl_axes.plot(rows["fl"].clip(upper=GREATEST_FL), rows["depth_m"], line, color=colour, **_THIN)
        stress_axes.plot(rows["parallel_wall_kpa"], rows["depth_m"], line, color=colour, **_THIN)
    if block.summary.lots_passing:
        fl_axes.plot([], [], color=BLUE, label=say("plot_lots_pass").text(lang))
    if len(failing_m := block.depths.loc[~block.depths["chosen"], "tried_bottom_m"]):
        fl_axes.plot([], [], color=RED, label=say("plot_lots_fail", bottom_m=failing_m.max()).text(lang))
    for axis, line in (("x", "-"), ("y", ":")):
        fl_axes.plot([], [], line, color=GREY, label=say("plot_shaken_along", axis=axis).text(lang))
    fl_axes.axvline(1, color="black", linewidth=1.2)
    fl_axes.set(xlim=(0, GREATEST_FL), xlabel="FL", ylabel=say("plot_depth").text(lang))
    fl_axes.legend(loc="lower right", fontsize=8)
    _limit(stress_axes, block.checks["wall_limit_kpa"].max(), lang)


def _stresses(axes: Axes, view: DesignView, colours: np.ndarray, lang: str) -> None:
    """In the parallel wall; with no walls, in the soil."""
    if view.wall_bottom_m is None:
        axes.plot(view.untreated["peak_stress_kpa"], view.untreated["depth_m"], color="black")
        axes.set(xlabel=say("plot_peak_stress").text(lang), xlim=0)
        return
    for (_, rows), colour in zip(view.treated.groupby("cell"), colours, strict=False):
        axes.plot(rows["parallel_wall_kpa"], rows["depth_m"], "o-", color=colour, ms=3)
        axes.plot(rows["parallel_wall_across_kpa"], rows["depth_m"], color=colour, **_ACROSS)
    _limit(axes, view.shown_cells["wall_limit_kpa"].max(), lang)


def _limit(axes: Axes, limit_kpa: float, lang: str) -> None:
    axes.axvline(limit_kpa, color="black", linewidth=1.2, label=say("plot_limit", limit_kpa=limit_kpa).text(lang))
    axes.set(xlim=(0, 1.1 * max(limit_kpa, axes.dataLim.x1)), xlabel=say("plot_parallel_wall").text(lang))
    axes.legend(loc="lower left", fontsize=8)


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
