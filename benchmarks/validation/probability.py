"""The probability of liquefaction against the borings of the Fukui plain, with whole sites left out."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from benchmarks.hazard import CRS, SCENARIO, judged_plain
from benchmarks.measuring import markdown_table
from transforms.base.frames import Floats, Integers, Tables
from transforms.geo.coordinates import to_metres
from transforms.ground.logs import in_log_order, layer_at
from transforms.hazard.kriging import krige
from transforms.hazard.probability.chance import liquefaction_probability
from transforms.hazard.probability.ground_model import columns_at, fit_ground
from transforms.hazard.probability.observations import DEPTHS_M, Observations, observe
from transforms.settings.ground import GroundSettings
from transforms.settings.hazard import HazardSettings
from transforms.settings.scenario import Scenario
from transforms.surfaces.neighbours import chained_groups

FOLDS = 20
CASES = ((300, 250), (300, 100), (300, 500), (200, 250), (150, 250))
"""PGA in gal, and the step in metres that chains borings into a site. The first is the main one."""
TARGET_GAIN = 0.1
FIGURE = Path(__file__).parents[2] / "docs" / "images" / "calibration.png"


class Forecasts(NamedTuple):
    """Each is (boring, depth)."""

    liquefies: Floats
    regional: Floats
    plain: Floats
    corrected: Floats


def observations(tables: Tables, scenario: Scenario) -> tuple[Observations, Floats]:
    """With what the judgement says at each whole metre: 1 for FL ≤ 1, 0, or NaN where it cannot tell."""
    borings, sheet = tables["borings"], tables["liquefaction_depths"]
    points_m = to_metres(borings["lon"], borings["lat"], CRS)
    observed = observe(
        borings, points_m, tables["soil_layers"], tables["soil_tests"], sheet, GroundSettings(), scenario
    )
    metres = observed.metres
    slices = in_log_order(
        sheet[(sheet["scenario"] == scenario.name) & sheet["fl"].notna()], borings["boring_id"], "bottom_m"
    )
    found = layer_at(slices, metres["log"].to_numpy(), metres["depth_m"].to_numpy())
    slices = slices.reindex(found).set_axis(metres.index)
    liquefies = (slices["fl"] <= 1).astype(float).where(slices["top_m"] < metres["depth_m"])
    return observed, observed.by_metre(liquefies.where(metres["judged"], 0).where(metres["bed"].notna()))


def left_out(observed: Observations, liquefies: Floats, scenario: Scenario, site: Integers) -> Forecasts:
    """The laws, the variogram and the regional rate are all fitted again without the sites of each fold."""
    regional, plain, corrected = np.empty((3, *liquefies.shape))
    for fold in range(FOLDS):
        out = site % FOLDS == fold
        model = fit_ground(observed.of_borings(~out))
        columns, pga_gal = columns_at(model, observed.points_m[out]), np.full(out.sum(), scenario.pga_gal)
        regional[out] = np.nanmean(liquefies[~out], axis=0)
        for forecast, local in ((plain, False), (corrected, True)):
            settings = HazardSettings(local_correction=local)
            forecast[out] = liquefaction_probability(model, columns, scenario, pga_gal, settings)
    return Forecasts(liquefies, regional, plain, corrected)


def squared_errors(forecasts: Forecasts) -> Floats:
    """As (regional, plain or corrected; boring; depth), 0 where the outcome is unknown."""
    assert np.isfinite(forecasts[1:]).all()
    return np.nan_to_num((np.array(forecasts[1:]) - forecasts.liquefies) ** 2)


def summary(forecasts: Forecasts, site: Integers, pga_gal: int, link_m: int) -> dict[str, object]:
    errors = squared_errors(forecasts)
    by_site = pd.DataFrame(errors.sum(axis=2).T).groupby(site).sum().to_numpy()
    resampled = by_site[np.random.default_rng(0).integers(len(by_site), size=(2000, len(by_site)))].sum(axis=1)

    def gain(better: int, over: int) -> str:
        low, high = 100 * np.percentile(1 - resampled[:, better] / resampled[:, over], [2.5, 97.5])
        return f"{1 - errors[better].sum() / errors[over].sum():.1%} ({low:.1f} to {high:.1f})"

    regional, plain, corrected = errors.sum(axis=1)
    return {
        "PGA, step": f"{pga_gal} gal, {link_m} m",
        "gain over the regional rate": gain(2, 0),
        "depths that gain 10%": int((1 - corrected / regional >= TARGET_GAIN).sum()),
        "gain from the correction": gain(2, 1),
        "depths that it helps": int((corrected < plain).sum()),
    }


def by_depth(forecasts: Forecasts) -> list[dict[str, object]]:
    counts = np.isfinite(forecasts.liquefies).sum(axis=0)
    brier = squared_errors(forecasts).sum(axis=1) / counts
    return [
        {
            "depth": f"{depth_m:g} m",
            "borings": count,
            "FL ≤ 1": f"{rate:.0%}",
            "regional rate": f"{regional:.3f}",
            "no correction": f"{plain:.3f}",
            "corrected": f"{corrected:.3f}",
            "gain": f"{1 - corrected / regional:.1%}",
        }
        for depth_m, count, rate, regional, plain, corrected in zip(
            DEPTHS_M, counts, np.nanmean(forecasts.liquefies, axis=0), *brier, strict=True
        )
    ]


def draw_calibration(forecasts: Forecasts) -> None:
    figure = Figure(figsize=(4.6, 4.4), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], color="0.7", linewidth=1)
    for forecast, label in ((forecasts.plain, "no correction"), (forecasts.corrected, "local correction")):
        pairs = pd.DataFrame({"said": forecast.ravel(), "found": forecasts.liquefies.ravel()}).dropna()
        tenths = pairs.groupby(pairs["said"] // 0.1)
        means, sizes = tenths.mean()[tenths.size() >= 30], tenths.size()[tenths.size() >= 30]
        axes.plot(means["said"], means["found"], "o-", markersize=4, label=label)
    for said, found, size in zip(means["said"], means["found"], sizes, strict=True):
        axes.annotate(f"{size:,}", (said, found), xytext=(6, -10), textcoords="offset points", fontsize=8)
    axes.set(xlabel="probability, with the site left out", ylabel="share with FL ≤ 1", xlim=(0, 1), ylim=(0, 1))
    axes.legend(frameon=False)
    figure.savefig(FIGURE, dpi=100)


def wrong_soil(observed: Observations, site: Integers) -> tuple[float, float]:
    """Shares of metres where soil to judge is mistaken: by the indicators, and by stacking numbered beds."""
    told, judged = (observed.by_metre(rows) > 0 for rows in (observed.metres["bed"].notna(), observed.metres["judged"]))
    # Bed 0 is the cover, 1 the first soil to judge, 2 the next other soil. A short log's last bed goes on to 20 m.
    continued = pd.DataFrame(judged.astype(float)).where(told).ffill(axis=1).fillna(0).to_numpy()
    number = np.abs(np.diff(continued, prepend=0)).cumsum(axis=1)
    thickness_m = (number[:, :, None] == np.arange(number.max() + 1)).sum(axis=1).astype(float)
    indicated, stacked = np.empty((2, *judged.shape), bool)
    for fold in range(FOLDS):
        out = site % FOLDS == fold
        model, places_m = fit_ground(observed.of_borings(~out)), observed.points_m[out]
        indicated[out] = columns_at(model, places_m).judged_chance.sum(axis=1) >= 0.5
        bottoms_m = krige(model.points_m, thickness_m[~out], places_m, model.variogram)[0].clip(0).cumsum(axis=1)
        stacked[out] = (bottoms_m[:, :, None] < DEPTHS_M - 0.5).sum(axis=1) % 2 == 1
    return (indicated != judged)[told].mean(), (stacked != judged)[told].mean()


def section() -> str:
    runs = []
    for pga_gal, link_m in CASES:
        scenario = SCENARIO.model_copy(update={"pga_gal": pga_gal})
        observed, liquefies = observations(judged_plain(scenario=scenario), scenario)
        (site,) = chained_groups(observed.points_m, link_m)
        runs.append((left_out(observed, liquefies, scenario, site), site))
    forecasts, site = runs[0]
    summaries = [summary(*run, *case) for run, case in zip(runs, CASES, strict=True)]
    met = summaries[0]["depths that gain 10%"]
    draw_calibration(forecasts)
    indicated, stacked = wrong_soil(observed, site)
    return f"""\
## The probability of liquefaction

The outcome is whether `{SCENARIO.method}` gives FL ≤ 1 at a whole metre of a Fukui boring: a judgement, not
liquefaction in the field. Soil that is not judged counts as no; untested soil and ground below a log, rock apart, are
left out. Borings within a given step of each other belong to one site. Sites are dealt into {FOLDS} folds, and
each fold is predicted with laws, variogram and regional rate fitted without it. The regional rate is the share of
borings with FL ≤ 1 at that depth. A gain is the fall in the Brier score, with a 95% interval from resampled sites.

{markdown_table(summaries)}

The target is a gain of 10% at each of the 20 depths. In the first row it is **met at {met} and missed at {20 - met}**.
Near the surface the map is no better than the regional rate, and with weak shaking it is little better at any depth.
The form of the model and its few constants were chosen on this plain, at 200 gal, so expect no better elsewhere.
The Brier scores of the first row:

{markdown_table(by_depth(forecasts))}

![Calibration: the share of metres with FL ≤ 1 against the probability given to them](images/calibration.png)

Each point is a tenth of the scale with 30 metres of boring or more; the numbers count them, with the correction.

With the same folds, the kriged indicators mistake whether a metre is soil to judge in {indicated:.1%} of cases. \
Numbering the
beds from the surface and kriging their thicknesses, with the same weights, mistakes {stacked:.1%}.
"""
