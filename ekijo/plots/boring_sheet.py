"""The sheet of one boring: soil column, N, water table, FL, H1 and H2."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from ekijo.plots.saving import BLUE, GREY, RED, save_drawings
from ekijo.soil_fills import soil_fill
from transforms.base.frames import Tables
from transforms.messages.message import say

GREATEST_N, GREATEST_FL = 50, 2.0


def save_sheets(tables: Tables, path: Path, lang: str) -> None:
    layers = tables["soil_layers"].groupby("boring_id").indices
    depths = tables["liquefaction_depths"].groupby(["scenario", "boring_id"]).indices
    places = tables["borings"][["boring_id", "survey", "source_file"]]
    drawings = [
        partial(
            _draw,
            result,
            tables["soil_layers"].iloc[layers.get(result.boring_id, [])],
            tables["liquefaction_depths"].iloc[depths.get((result.scenario, result.boring_id), [])],
            lang,
        )
        for result in tables["liquefaction_borings"].merge(places).itertuples()
    ]
    save_drawings(drawings, path, (7.6, 8.6))


def _draw(result: Any, layers: pd.DataFrame, sheet: pd.DataFrame, lang: str, figure: SubFigure) -> None:
    margins = {"left": 0.08, "right": 0.98, "top": 0.81, "bottom": 0.05, "wspace": 0.13}
    soil, n_axes, fl_axes, marks = figure.subplots(
        1, 4, sharey=True, width_ratios=[3, 2.4, 2.8, 1.1], gridspec_kw=margins
    )
    figure.suptitle(_title(result, lang), x=0.02, ha="left", fontsize=10, linespacing=1.5)
    deepest_m = max(result.judged_depth_m, np.nan_to_num(sheet["depth_m"].max()), 5)
    deepest_m = min(np.ceil(deepest_m), 20)
    soil.set(
        ylim=(deepest_m, 0),
        ylabel=say("plot_depth").text(lang),
        yticks=np.arange(0, deepest_m + 0.1, 1 + (deepest_m > 12)),
    )
    _soil_column(soil, layers[layers["top_m"] < deepest_m], deepest_m)
    _profile(n_axes, sheet["n_value"], sheet["depth_m"], GREATEST_N, "black")
    _safety(fl_axes, sheet, lang)
    _thicknesses(marks, result, sheet, deepest_m, lang)
    for axes, label in ((soil, say("plot_soil").text(lang)), (n_axes, say("plot_n").text(lang)), (fl_axes, "FL")):
        axes.xaxis.set(ticks_position="top", label_position="top", label_text=label)
    for axes in (n_axes, fl_axes):
        axes.axhline(result.water_table_m, color=BLUE, linewidth=1, linestyle="--")
    assumed = f" ({say('plot_assumed').text(lang)})" * (result.water_table_source == "default")
    if result.water_table_source == "setting" or pd.notna(result.water_table_change_m):
        assumed += f" ({say('plot_own_value').text(lang)})"
    handles = [*fl_axes.get_legend_handles_labels()[0], n_axes.lines[-1]]
    handles[-1].set_label(f"{say('plot_water_table').text(lang)} {result.water_table_m:.2f} m{assumed}")
    if result.water_table_m < deepest_m:
        n_axes.plot(GREATEST_N * 0.9, result.water_table_m, marker=7, color=BLUE, markersize=9, clip_on=False)
    figure.legend(handles=handles, loc="lower center", ncols=4, frameon=False)


def _title(result: Any, lang: str) -> str:
    name = result.boring if pd.notna(result.boring) else Path(result.source_file).name
    settings = [f"{result.method}", f"{result.pga_gal:g} gal"]
    labels = {"magnitude": "M", "motion_type": f"{say('plot_motion_type').text(lang)} ", "cw": "cw "}
    settings += [f"{label}{value}" for key, label in labels.items() if pd.notna(value := getattr(result, key))]
    if pd.notna(result.design_motion):
        doubt = f" ({say('plot_assumed').text(lang)})" * (result.ground_type_source == "assumed")
        ground = f"{say('plot_ground_type').text(lang)} {result.ground_type}{doubt}"
        settings[1:] = [f"{result.design_motion} {result.zone}", ground, f"khgL {result.khgl:g}"]
    settings += [f"N × {result.n_factor:g}"] * pd.notna(result.n_factor)
    settings += [f"{say('plot_overridden').text(lang)} {result.overridden_tests}"] * bool(result.overridden_tests)
    survey = _cut(result.survey, 36) if pd.notna(result.survey) else ""
    return "\n".join([f"{_cut(name, 40)}   {survey}", ", ".join(settings), *_figures(result, lang)])


def _figures(result: Any, lang: str) -> list[str]:
    """A line for PL and what it rests on, one for what follows from it, and one for the surface."""
    if pd.notna(result.skip_reason):
        return [f"{say('plot_no_result').text(lang)}: {result.skip_reason}"]
    at_least = f" {say('plot_or_more').text(lang)}" * bool(result.pl_is_lower_bound)
    pl = [f"PL {result.pl:.1f}{at_least}"]
    if pd.notna(result.pl_assumed_share):
        pl += [say("plot_assumed_share", share=result.pl_assumed_share).text(lang)]
    pl += [f"{say('plot_untested').text(lang)} {result.untested_m:.2f} m"] * (result.untested_m > 0)

    rest = [f"Dcy {result.dcy_cm:.1f} cm{at_least}"] * pd.notna(result.dcy_cm)
    if pd.notna(result.land_rank):
        rest += [f"{say('plot_land_rank').text(lang)} {result.land_rank}"]
    else:
        rest += [f"{say('plot_no_land_rank').text(lang)} ({result.no_rank_reason})"]
    rest += [f"{say('plot_onset').text(lang)} {result.critical_pga_gal:,.0f} gal"] * (result.critical_pga_gal <= 3000)
    return [",  ".join(pl), ",  ".join(rest), ",  ".join(_at_the_surface(result, lang))]


def _at_the_surface(result: Any, lang: str) -> list[str]:
    if pd.isna(result.ishihara_damage):
        verdict = f"{say('plot_ishihara_open').text(lang)} ({result.no_ishihara_reason})"
    else:
        verdict = (say("plot_ishihara_damage") if result.ishihara_damage else say("plot_ishihara_none")).text(lang)
    if pd.isna(result.settlement_cm):
        return [verdict]
    at_least = f" {say('plot_or_more').text(lang)}" * bool(result.settlement_is_lower_bound)
    settlement = f"{say('plot_settlement').text(lang)} {result.settlement_cm:.1f} cm{at_least}"
    return [settlement, f"LSN {result.lsn:.1f}{at_least}", verdict]


def _soil_column(axes: Axes, layers: pd.DataFrame, deepest_m: float) -> None:
    bottoms_m = layers["bottom_m"].clip(upper=deepest_m).to_numpy()
    middles_m = (layers["top_m"].to_numpy() + bottoms_m) / 2
    for layer, bottom_m, middle_m, label_m in zip(
        layers.itertuples(), bottoms_m, middles_m, _spread(middles_m, deepest_m), strict=True
    ):
        colour, hatch = soil_fill(layer.soil_class)
        axes.fill_between([0, 0.2], layer.top_m, bottom_m, facecolor=colour, hatch=hatch, edgecolor=GREY, lw=0.6)
        axes.plot([0.2, 0.26], [middle_m, label_m], color=GREY, linewidth=0.5)
        name = _cut(layer.soil, 13) if pd.notna(layer.soil) else "?"
        axes.text(0.27, label_m, name, va="center", fontsize=8.5, clip_on=True)
    axes.set(xlim=(0, 1), xticks=[])


def _spread(middles_m: np.ndarray, deepest_m: float) -> np.ndarray:
    """Depths for labels, far enough apart that those of thin layers do not overlap."""
    gap_m = deepest_m / max(48, len(middles_m) + 1)
    steps_m = gap_m * np.arange(len(middles_m))
    starts_m = np.maximum.accumulate(np.maximum(middles_m - steps_m, gap_m / 2))
    return np.minimum(starts_m, deepest_m - gap_m * (len(middles_m) - 0.5)) + steps_m


def _profile(axes: Axes, values: pd.Series, depth_m: pd.Series, greatest: float, colour: str) -> None:
    """A value beyond the axis is an arrowhead at its edge."""
    shown, beyond = values.clip(upper=greatest), values > greatest
    axes.plot(shown, depth_m, color=colour, linewidth=0.9, marker="o", markersize=3.5, markevery=list(~beyond))
    axes.plot(shown[beyond], depth_m[beyond], ">", color=colour, markersize=5, clip_on=False)
    axes.set_xlim(0, greatest)
    axes.grid()


def _safety(axes: Axes, sheet: pd.DataFrame, lang: str) -> None:
    liquefied = sheet[sheet["fl"] <= 1]
    thickness_m = liquefied["bottom_m"] - liquefied["top_m"]
    axes.barh(liquefied["top_m"], 1 - liquefied["fl"], thickness_m, liquefied["fl"], align="edge", color=RED, alpha=0.3)
    _profile(axes, sheet["fl"], sheet["depth_m"], GREATEST_FL, "black")
    axes.axvline(1, color=RED, linewidth=1.3)
    axes.plot(liquefied["fl"], liquefied["depth_m"], "o", color=RED, markersize=6, label="FL ≤ 1")
    skipped_m = sheet.loc[sheet["fl"].isna(), "depth_m"]
    axes.plot(
        np.full(len(skipped_m), GREATEST_FL * 0.93), skipped_m, "x", color=GREY, label=say("plot_not_judged").text(lang)
    )


def _thicknesses(axes: Axes, result: Any, sheet: pd.DataFrame, deepest_m: float, lang: str) -> None:
    axes.set_axis_off()
    axes.set_xlim(0, 1)
    if pd.notna(result.skip_reason):
        return
    first_m = np.nan_to_num(sheet.loc[sheet["fl"] <= 1, "top_m"].min())
    bound = f"\n{say('plot_or_more').text(lang)}" * bool(result.h1_is_lower_bound)
    bound += f"\n({result.untested_in_crust_m:.2f} m\n{say('plot_untested').text(lang)})" * (
        result.untested_in_crust_m > 0
    )
    spans = [("H1", 0, result.h1_m, bound, "black"), ("H2", first_m, result.h2_m, "", RED)][: 1 + (result.h2_m > 0)]
    ends_m = [min(top_m + thickness_m, deepest_m) for _, top_m, thickness_m, _, _ in spans]
    label_m = -deepest_m
    for (name, top_m, thickness_m, note, colour), end_m in zip(spans, ends_m, strict=True):
        axes.plot([0.1, 0.1], [top_m, end_m], color=colour, marker="_", markersize=9, linewidth=1.5, clip_on=False)
        label_m = max((top_m + end_m) / 2, label_m + deepest_m * (2 + bound.count("\n") / 2) / 36)
        axes.text(0.25, label_m, f"{name}\n{thickness_m:.2f} m{note}", color=colour, va="center")


def _cut(text: str, length: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"
