"""The forecast's chance of PL over 15 on the Fukui plain, with borings, sites and whole areas left out."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from benchmarks.hazard import CRS, SCENARIO, judged_plain
from benchmarks.measuring import DATA, markdown_table
from benchmarks.validation.forecast_bounds import as_borings, lower_bounds_text
from benchmarks.validation.surfaces import inverse_distance
from ekijo.loose.judging import judge_logs, read_logs
from transforms.base.frames import Floats, Integers, Tables
from transforms.forecast.ground.borings import BOUND_FLAGS
from transforms.forecast.ground.spread import QUANTITIES, Z_90, value_at
from transforms.forecast.ground.stage import spread_under
from transforms.hazard.pl_map import usable_borings
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Scenario
from transforms.settings.study import SurfaceSettings
from transforms.surfaces.neighbours import chained_groups

FOLDS, REPEATS = 10, 5
PGA_GAL, WEAK_PGA_GAL, MAGNITUDE = 300, 200, 7.5
ISHIKAWA_CRS = "EPSG:6675"
CLOSE_M, SITE_STEP_M, AREA_M = 50, 250, 2000
REACH_M = SurfaceSettings().reach_m
VOTES = {f"vote {power} {count}": (power, count) for power in (2, 1, 3) for count in (12, 6, 24)}
USUAL_VOTE = "vote 2 12"
TARGET_SHARE, LIKELY = 0.6, 0.7
BIN_EDGES = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1)
FIGURE = Path(__file__).parents[2] / "docs" / "images" / "forecast_calibration.png"


def shaken_by(pga_gal: float) -> Scenario:
    return SCENARIO.model_copy(update={"pga_gal": pga_gal, "magnitude": MAGNITUDE})


def ishikawa_borings() -> pd.DataFrame:
    logs = read_logs([DATA / "ishikawa" / "borings"], [], None)
    return known_borings(judge_logs(logs, (shaken_by(PGA_GAL),), GroundSettings()), ISHIKAWA_CRS)


def known_borings(tables: Tables, crs: str = CRS) -> pd.DataFrame:
    judged = tables["liquefaction_borings"]
    known = usable_borings(tables["borings"], judged, crs)
    known = known.merge(judged[["boring_id", *QUANTITIES[1:], *BOUND_FLAGS]])
    return known.assign(site=chained_groups(_points_m(known), SITE_STEP_M)[0])


def groups_left_out(known: pd.DataFrame) -> dict[str, Integers]:
    east, north = np.floor(_points_m(known) / AREA_M).T
    return {
        "borings at random": np.arange(len(known)),
        "whole sites": known["site"].to_numpy(),
        f"areas of {AREA_M / 1000:g} km": np.unique(east + 1j * north, return_inverse=True)[1],
    }


def left_out(known: pd.DataFrame, group: Integers) -> pd.DataFrame:
    """Each boring within reach of the rest, once for each dealing of the folds, with what was said of its place."""
    folds = [np.random.default_rng(seed).permutation(group.max() + 1)[group] % FOLDS for seed in range(REPEATS)]
    rows = pd.concat(_forecast(known[fold != out], known[fold == out]) for fold in folds for out in range(FOLDS))
    return rows[rows["skip_reason"].isna()]


def _forecast(kept: pd.DataFrame, held: pd.DataFrame) -> pd.DataFrame:
    is_far = KDTree(_points_m(kept)).query(_points_m(held))[0] > REACH_M
    held = held.assign(skip_reason=pd.Series("no_boring_in_reach", held.index).where(is_far))
    rows, _ = spread_under(as_borings(kept), held)
    for name in ("pl", "settlement_cm"):
        low, high = value_at(rows, name, Z_90).T
        rows[f"{name}_held"] = rows[name].between(low, high).where(rows[name].notna()).astype(float)
    over = (kept["pl"] > 15).to_numpy(float)
    votes = {name: inverse_distance(_points_m(kept), over, _points_m(held), *how) for name, how in VOTES.items()}
    return rows.assign(over=(rows["pl"] > 15).astype(float), plain=over.mean(), **votes)


def _points_m(rows: pd.DataFrame) -> Floats:
    return rows[["east_m", "north_m"]].to_numpy()


def squared_errors(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[["p_pl_over_15", "plain", *VOTES]].sub(rows["over"], axis=0) ** 2


def scores(rows: pd.DataFrame, label: str) -> dict[str, object]:
    errors = squared_errors(rows)
    brier = errors.mean()
    by_site = errors[["p_pl_over_15", "plain", USUAL_VOTE]].groupby(rows["site"].to_numpy()).sum().to_numpy()
    own, plain, vote = by_site[np.random.default_rng(0).integers(len(by_site), size=(2000, len(by_site)))].sum(1).T

    def share(of: str, resampled: Floats) -> str:
        low, high = np.percentile(own / resampled, [2.5, 97.5])
        return f"{brier['p_pl_over_15'] / brier[of]:.3f} ({low:.2f} to {high:.2f})"

    return {
        "left out": label,
        "borings": round(len(rows) / REPEATS),
        "Brier score": f"{brier['p_pl_over_15']:.3f}",
        "/ plain rate's": share("plain", plain),
        "/ vote's": share(USUAL_VOTE, vote),
        "/ best vote's": f"{brier['p_pl_over_15'] / brier[list(VOTES)].min():.3f}",
        "PL in its interval": f"{rows['pl_held'].mean():.0%}",
        "settlement in its interval": f"{rows['settlement_cm_held'].mean():.0%}",
    }


def draw_calibration(runs: dict[str, pd.DataFrame]) -> None:
    figure = Figure(figsize=(9.6, 3.6), layout="constrained")
    for axes, (label, rows) in zip(figure.subplots(1, len(runs), sharey=True), runs.items(), strict=True):
        axes.plot([0, 1], [0, 1], color="0.7", linewidth=1)
        for column, name, style in ((USUAL_VOTE, "vote", "s:C1"), ("p_pl_over_15", "forecast", "o-C0")):
            bins = rows.groupby(np.digitize(rows[column], BIN_EDGES[1:-1]))
            said, found, counts = bins[column].mean(), bins["over"].mean(), bins.size() / REPEATS
            axes.plot(said, found, style, markersize=4, label=name)
        for *point, count in zip(said, found, counts, strict=True):
            axes.annotate(f"{count:.0f}", point, xytext=(2, -13), textcoords="offset points", fontsize=8, color="C0")
        axes.set(title=f"{label} left out", xlabel="chance of PL over 15", xlim=(0, 1.06), ylim=(-0.07, 1.02))
    figure.axes[0].set_ylabel("share with PL over 15")
    figure.axes[0].legend(frameon=False)
    figure.savefig(FIGURE, dpi=100)


def section() -> str:
    tables = judged_plain(scenario=shaken_by(PGA_GAL))
    known, weak = known_borings(tables), known_borings(judged_plain(scenario=shaken_by(WEAK_PGA_GAL)))
    runs = {label: left_out(known, group) for label, group in groups_left_out(known).items()}
    table = [scores(rows, label) for label, rows in runs.items()]
    table.append(scores(left_out(weak, np.arange(len(weak))), f"borings at random, {WEAK_PGA_GAL} gal"))
    ishikawa = ishikawa_borings()
    table += [
        scores(left_out(ishikawa, group), f"Ishikawa: {name}") for name, group in groups_left_out(ishikawa).items()
    ]
    draw_calibration(runs)
    brier = squared_errors(runs["borings at random"]).mean()
    met = (brier["p_pl_over_15"] <= TARGET_SHARE * brier["plain"], brier["p_pl_over_15"] <= brier[USUAL_VOTE])
    first, second = ("is met" if one else "is **missed**" for one in met)
    one, other = KDTree(_points_m(known)).query_pairs(CLOSE_M, output_type="ndarray").T
    is_over = (known["pl"] > 15).to_numpy()
    likely = [rows[rows["p_pl_over_15"] >= LIKELY] for rows in runs.values()]
    said, found = ([f"{rows[name].mean():.0%}" for rows in likely] for name in ("p_pl_over_15", "over"))
    return f"""\
## The forecast of the ground

The Fukui plain's {len(known)} usable borings are judged by `{SCENARIO.method}` at {PGA_GAL} gal, where \
{is_over.mean():.0%} have a PL over 15. They are
dealt into {FOLDS} folds, {REPEATS} times over. Each fold's chance of PL over 15 is \
[forecast](explanation/methods/forecast.md) from the others,
variogram included. A site is a chain of borings with steps of up to {SITE_STEP_M} m, and an area is a square. As in a
study, a place over {REACH_M:,.0f} m from every boring gets no forecast, and is not scored.

{markdown_table(table)}

The vote is the share of the 12 nearest borings with PL over 15, weighted by the inverse square of the distance. The
best vote is picked afterwards from powers 1 to 3 and 6 to 24 neighbours. Brackets give 95% intervals, with sites
resampled. The intervals of PL and of settlement (magnitude {MAGNITUDE}) are the forecast's, and should hold 90%.

The first row has two targets. At most {TARGET_SHARE} of the plain rate's score {first}, and no worse than the vote \
{second}.
Much of the score is beyond interpolation: of two borings within {CLOSE_M} m of each other, just one has a PL over 15 \
in {np.mean(is_over[one] != is_over[other]):.0%} of pairs.
That row is also the kindest, since most borings have a neighbour at their own site. A road between sites is like the
next two rows. The form of the error was chosen on this plain. The last three rows try it unchanged on the \
{len(ishikawa)} usable logs along
Ishikawa's national roads, whose water tables are all assumed. Between its sites the forecast is not clearly better than
the plain rate, and its intervals are too narrow.

![Calibration: the share of borings with PL over 15 against the chance given to them](images/forecast_calibration.png)

The numbers count the borings behind each point of the forecast. High chances are too sure away from borings. Those of
{LIKELY:.0%} or more average {said[0]} and come true in {found[0]} at random, but {said[2]} and {found[2]} with areas \
left out.

This tests the ground alone, against a judgement. **The chances of damage have not been tested on real roads**: the
learnt model is tested on synthetic damage only, and Hazus's curves are taken as they are.

{lower_bounds_text(known, tables)}
"""
