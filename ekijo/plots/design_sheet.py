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

GREATEST_FL = 2.5
_ACROSS: dict[str, Any] = {"linestyle": ":", "marker": "o", "ms": 4, "markerfacecolor": "white"}
_JAPANESE = {
    "Depth (m)": "深度 (m)",
    "Distance (m)": "距離 (m)",
    "untreated": "無対策",
    "cell": "格子",
    "Wall bottom (m)": "壁の下端深度 (m)",
    "Minimum FL": "最小 FL",
    "Peak shear stress (kPa)": "最大せん断応力 (kPa)",
    "surface": "地表",
    "walls to {:g} m pass": "下端 {:g} m で基準を満足",
    "FL > 1 both ways": "2 方向とも FL > 1",
    "by settlement only: Dcy ≤ 5 cm, H1 ≥ 5 m": "沈下の規定のみ：Dcy ≤ 5 cm、H1 ≥ 5 m",
    "walls' shear {:.0f} kPa, limit {:.0f}": "改良体のせん断応力 {:.0f} kPa（許容値 {:.0f}）",
    "along the row": "格子列方向",
    "across": "直交方向",
    "no wall that was tried passes; shown: {:g} m": "検討した壁は基準を満足せず（図は下端 {:g} m）",
    "did not converge": "未収束",
    "Shaded: liquefies when untreated": "着色部：無対策で液状化する層",
}


def save_design(tables: Tables, path: Path, lang: str) -> None:
    words = _JAPANESE if lang == "ja" else {word: word for word in _JAPANESE}
    save_drawings([partial(_draw, view, words) for view in design_views(tables)], path, (12, 5.6), columns=1)


def _draw(view: DesignView, words: dict[str, str], figure: SubFigure) -> None:
    margins = {"left": 0.055, "right": 0.985, "top": 0.83, "bottom": 0.1, "wspace": 0.22}
    section, fl_axes, last = figure.subplots(1, 3, width_ratios=[5, 3, 3], gridspec_kw=margins)
    summary = view.summary
    facts = [f"M{summary.magnitude:g}", f"{words['surface']} {summary.surface_pga_gal:.0f} gal"]
    if view.wall_bottom_m is not None:
        verdict = "walls to {:g} m pass" if view.is_chosen else "no wall that was tried passes; shown: {:g} m"
        facts.append(words[verdict].format(view.wall_bottom_m))
        if view.is_chosen and summary.level != "2":
            by = "by settlement only: Dcy ≤ 5 cm, H1 ≥ 5 m" if view.passes_by_settlement else "FL > 1 both ways"
            facts[-1] += f" ({words[by]})"
        stress_kpa, limit_kpa = view.shown_cells[["wall_stress_kpa", "wall_limit_kpa"]].max()
        facts.append(words["walls' shear {:.0f} kPa, limit {:.0f}"].format(stress_kpa, limit_kpa))
    facts += [words["did not converge"]] * (not (summary.converged and view.cells["converged"].all()))
    title = [f"{summary.design}: {summary.motion}", ",  ".join(facts), (view.design.note or "")[:130]]
    figure.suptitle("\n".join(title), x=0.02, ha="left", fontsize=10, linespacing=1.5)

    cells = view.cells["cell"].nunique()
    colours = matplotlib.colormaps["viridis"](np.linspace(0.05, 0.8, cells))
    _section(section, view, words)
    _safety(fl_axes, view, colours, words)
    if view.wall_bottom_m is None:
        last.plot(view.untreated["peak_stress_kpa"], view.untreated["depth_m"], color="black")
        last.set(xlabel=words["Peak shear stress (kPa)"], ylim=(view.deepest_m, 0), xlim=0)
    else:
        _search(last, view, colours, words)
    for axes in (section, fl_axes):
        axes.set_ylim(view.deepest_m, 0)
        axes.axhline(summary.water_table_m, color=BLUE, linestyle="--", linewidth=1)
    for axes in (fl_axes, last):
        axes.grid()


def _section(axes: Axes, view: DesignView, words: dict[str, str]) -> None:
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
    axes.set(xlim=(-side_m, centres_m[-1] + side_m), ylabel=words["Depth (m)"], xticks=[])
    axes.set_title(words["Shaded: liquefies when untreated"], fontsize=9, loc="right", color=GREY)
    if (wall := view.design.grid_wall) and view.wall_bottom_m is not None:
        axes.bar(centres_m, view.wall_bottom_m - wall.top_m, wall.thickness_m, wall.top_m, color="#444444", zorder=3)
        axes.set(xticks=centres_m.round(1), xlabel=words["Distance (m)"])
        for cell in view.shown_cells.itertuples():
            middle = (centres_m[cell.cell - 1 : cell.cell + 1].mean(), (wall.top_m + view.wall_bottom_m) / 2)
            axes.text(*middle, f"{words['cell']} {cell.cell}", ha="center", va="center", fontsize=8)


def _safety(axes: Axes, view: DesignView, colours: np.ndarray, words: dict[str, str]) -> None:
    rows = view.untreated
    axes.plot(rows["fl"].clip(upper=GREATEST_FL), rows["depth_m"], "s--", color=RED, ms=3, label=words["untreated"])
    for (cell, rows), colour in zip(view.treated.groupby("cell"), colours, strict=False):
        label = f"{words['cell']} {cell}"
        axes.plot(rows["fl"].clip(upper=GREATEST_FL), rows["depth_m"], "o-", color=colour, ms=3, label=label)
        axes.plot(rows["fl_across"].clip(upper=GREATEST_FL), rows["depth_m"], color=colour, **_ACROSS)
    axes.axvline(1, color="black", linewidth=1.2)
    axes.set(xlim=(0, GREATEST_FL), xlabel="FL")
    axes.legend(loc="lower right", fontsize=8, ncols=1 + len(colours) // 6)


def _search(axes: Axes, view: DesignView, colours: np.ndarray, words: dict[str, str]) -> None:
    walled = view.cells[view.cells["wall_bottom_m"].notna()].sort_values("wall_bottom_m")
    for (_, rows), colour in zip(walled.groupby("cell"), colours, strict=False):
        axes.plot(rows["wall_bottom_m"], rows["min_fl"], "o-", color=colour, ms=4)
        axes.plot(rows["wall_bottom_m"], rows["min_fl_across"], color=colour, **_ACROSS)
    axes.plot([], [], "o-", color=GREY, ms=4, label=words["along the row"])
    axes.plot([], [], color=GREY, label=words["across"], **_ACROSS)
    axes.legend(loc="upper left", fontsize=8)
    axes.axhline(view.summary.min_fl, color=RED, linestyle="--", linewidth=1)
    axes.axhline(1, color="black", linewidth=1.2)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel=words["Wall bottom (m)"], ylabel=words["Minimum FL"])
