"""The hazard stage: the borings' PL, kriged to every assessed cell."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd

from transforms.base.findings import join_findings, study_finding
from transforms.base.frames import Floats, Tables, empty_frame, typed_frame
from transforms.geo.coordinates import to_metres
from transforms.geo.lattice import search_tree
from transforms.ground.properties import first_label
from transforms.hazard.kriging import krige, krige_as_seen
from transforms.hazard.pl_columns import HAZARD_COLUMNS, VARIOGRAM_COLUMNS
from transforms.hazard.variogram import FEWEST_SITES, SITE_M, Fallback, Variogram, count_sites, fit_variogram
from transforms.liquefaction.per_boring.pl_h1_h2 import pl_class
from transforms.messages.message import Message, say
from transforms.surfaces.pga_curves import AS_JUDGED, Curves, curves_of
from transforms.surfaces.selection import JUDGED, usable_values

FALLBACK_SD = 15.0  # from very_low to very_high
SCATTER_LEVELS_GAL = np.append(0, np.geomspace(10, 3000, 120))


def map_hazard(
    borings: pd.DataFrame,
    liquefaction_borings: pd.DataFrame,
    boring_curves: pd.DataFrame,
    mesh_cells: pd.DataFrame,
    mesh_shaking: pd.DataFrame,
    crs: str,
) -> Tables:
    if mesh_cells.empty:
        return {"mesh_hazard": empty_frame(HAZARD_COLUMNS), "mesh_variograms": empty_frame(VARIOGRAM_COLUMNS)}
    usable = usable_borings(borings, liquefaction_borings, crs)
    maps, fits = [], []
    findings: list[pd.DataFrame] = []
    for name, shaking in mesh_shaking.groupby("scenario"):
        known = usable[usable["scenario"] == name]
        cells = mesh_cells.merge(shaking, "left", "mesh_code")
        curves = curves_of(boring_curves, str(name), known["boring_id"], ["pl"])
        # A scenario of uniform shaking has no curves.
        estimates, variogram, fitted_gal = (
            _under_own_pga(cells, known, curves) if len(curves.key) else _as_judged(cells, known)
        )
        cells = _describe(cells.assign(**estimates), known)
        maps.append(typed_frame(cells, HAZARD_COLUMNS))
        findings += _doubts(str(name), cells, len(known), variogram)
        if len(known):
            sizes = {"borings": len(known), "sites": count_sites(_positions_m(known))}
            fits.append({"scenario": name, "pga_gal": fitted_gal, **sizes, **asdict(variogram)})
    variograms = pd.DataFrame(fits, columns=[column.name for column in VARIOGRAM_COLUMNS])
    return {
        "mesh_hazard": pd.concat(maps, ignore_index=True),
        "mesh_variograms": typed_frame(variograms, VARIOGRAM_COLUMNS),
        "findings": join_findings(findings),
    }


def usable_borings(borings: pd.DataFrame, liquefaction_borings: pd.DataFrame, crs: str) -> pd.DataFrame:
    """Those of the PL surface, whose stage reports the rest: `scenario, boring_id, pl, pga_gal, east_m, north_m`."""
    judged = liquefaction_borings[JUDGED].assign(area=1, source_file="")
    fit = usable_values(judged)[0][["scenario", "boring_id", "pl", "pga_gal"]].dropna(subset="pl")
    east_m, north_m = to_metres(borings["lon"], borings["lat"], crs).T
    placed = borings[["boring_id"]].assign(east_m=east_m, north_m=north_m)[np.isfinite(east_m + north_m)]
    return fit.merge(placed).sort_values(["scenario", "boring_id"], ignore_index=True)


def _positions_m(rows: pd.DataFrame) -> Floats:
    return rows[["east_m", "north_m"]].to_numpy()


def _as_judged(cells: pd.DataFrame, known: pd.DataFrame) -> tuple[dict[str, Floats], Variogram, float]:
    """The estimates by column, the variogram, and the PGA for which that holds."""
    assessed = cells["assessed"].to_numpy(bool)
    pl, pl_sd, pga_gal = np.full((3, len(cells)), np.nan)
    variogram = fit_variogram(_positions_m(known), known["pl"].to_numpy(), FALLBACK_SD)
    if len(known):
        values = known[["pl", "pga_gal"]].to_numpy()
        estimates, pl_sd[assessed] = krige(_positions_m(known), values, _positions_m(cells)[assessed], variogram)
        pl[assessed], pga_gal[assessed] = estimates.T
    pga_gal = np.clip(pga_gal, known["pga_gal"].min(), known["pga_gal"].max())
    return {"pl": pl, "pl_sd": pl_sd, "borings_pga_gal": pga_gal}, variogram, cells["pga_gal"].max()


def _under_own_pga(
    cells: pd.DataFrame, known: pd.DataFrame, curves: Curves
) -> tuple[dict[str, Floats], Variogram, float]:
    """Each cell kriges the PL that the borings have under its PGA."""
    assessed, own_gal = cells["assessed"].to_numpy(bool), cells["pga_gal"].to_numpy()
    as_judged = assessed & cells["shaken_as_borings"].to_numpy(bool)
    shaken = assessed & np.isfinite(own_gal)
    pl, pl_sd, pga_gal = np.full((3, len(cells)), np.nan)

    def all_under(level_gal: float) -> Floats:
        return curves.under(np.arange(len(known)), np.full(len(known), level_gal))[0]

    # Fitted under one PGA, the variogram shows the ground and not the shaking; under the strongest, the most of it.
    strongest_gal = float(own_gal[shaken].max()) if shaken.any() else np.nan
    fitted_pl = all_under(strongest_gal if shaken.any() else AS_JUDGED)
    variogram = fit_variogram(_positions_m(known), fitted_pl, FALLBACK_SD)
    pga_gal[shaken] = targets_gal = own_gal[shaken]
    pl[shaken], pl_sd[shaken] = krige_as_seen(
        _positions_m(known),
        lambda borings, targets: curves.under(borings, targets_gal[targets])[0],
        _positions_m(cells)[shaken],
        variogram,
    )
    if not variogram.fallback and shaken.any():
        levels_gal = np.append(SCATTER_LEVELS_GAL[strongest_gal > SCATTER_LEVELS_GAL], strongest_gal)
        scatter = [all_under(level_gal).std() for level_gal in levels_gal]
        pl_sd[shaken] *= np.interp(targets_gal, levels_gal, scatter) / scatter[-1]
    estimates = {"pl": pl, "pl_sd": pl_sd, "borings_pga_gal": pga_gal}
    if as_judged.any():
        for name, values in _as_judged(cells[as_judged], known)[0].items():
            estimates[name][as_judged] = values
    return estimates, variogram, strongest_gal


def _describe(cells: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    nearest_m = np.full(len(cells), np.nan)
    if len(known):
        nearest_m = search_tree(_positions_m(known)).query(_positions_m(cells), workers=-1)[0]
    # Rounded before it is classed: a trace of a distant boring's PL must not turn very_low into low.
    pl = np.clip(cells["pl"].to_numpy(), 0, 100).round(1)
    reasons = {
        "landform_not_assessed": ~cells["assessed"].to_numpy(bool),
        "no_usable_boring": np.isnan(nearest_m),
        "no_shaking": np.isnan(pl) & cells["pga_gal"].isna().to_numpy(),
    }
    return cells.assign(
        pl=pl,
        pl_sd=cells["pl_sd"].round(2),
        pl_class=pl_class(pl),
        nearest_boring_m=nearest_m.round(1),
        borings_pga_gal=cells["borings_pga_gal"].round(1),
        skip_reason=first_label(reasons),
    )


def why_assumed(fallback: Fallback) -> Message:
    return {
        "too_few_sites": say("variogram_too_few_sites", sites=FEWEST_SITES, side_m=SITE_M),
        "too_few_pairs": say("variogram_too_few_pairs"),
        "no_spread": say("variogram_no_spread"),
    }[fallback]


def _doubts(scenario: str, cells: pd.DataFrame, borings: int, variogram: Variogram) -> Iterator[pd.DataFrame]:
    if not borings:
        yield study_finding(say("mesh_no_usable_boring"), scenario)
    elif variogram.fallback:
        message = say("mesh_variogram_assumed", reason=why_assumed(variogram.fallback), scatter=variogram.sill**0.5)
        yield study_finding(message, scenario)
    if unshaken := int((cells["skip_reason"] == "no_shaking").sum()):
        yield study_finding(say("mesh_no_shaking", cells=unshaken), scenario)
    if as_judged := int((cells["pl"].notna() & cells["pga_gal"].isna()).sum()):
        yield study_finding(say("mesh_shaking_differs", cells=as_judged), scenario)
