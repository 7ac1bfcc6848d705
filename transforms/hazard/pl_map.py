"""The hazard stage: the borings' PL, kriged to every assessed cell."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd

from transforms.coordinates import to_metres
from transforms.findings import join_findings, study_finding
from transforms.frames import Tables, empty_frame, typed_frame
from transforms.ground.properties import first_label
from transforms.hazard.kriging import krige
from transforms.hazard.pl_columns import HAZARD_COLUMNS, VARIOGRAM_COLUMNS
from transforms.hazard.variogram import FEWEST_SITES, SITE_M, Variogram, count_sites, fit_variogram
from transforms.liquefaction.indices import pl_class
from transforms.surfaces.lattice import search_tree
from transforms.surfaces.selection import usable_values
from transforms.surfaces.stage import JUDGED as SURFACE_INPUTS

FALLBACK_SD = 15.0  # from very_low to very_high
OTHER_SHAKING = 0.2
JUDGED = [*SURFACE_INPUTS, "water_table_source", "pga_gal"]
WHY_ASSUMED = {
    "too_few_sites": f"its usable borings lie in fewer than {FEWEST_SITES} squares of {SITE_M:g} m",
    "too_few_pairs": "too few of its usable borings lie within a few kilometres of each other",
    "no_spread": "neighbouring borings all have nearly the same PL, which does not show how it varies between them",
}


def map_hazard(
    borings: pd.DataFrame,
    liquefaction_borings: pd.DataFrame,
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
        points_m = known[["east_m", "north_m"]].to_numpy()
        variogram = fit_variogram(points_m, known["pl"].to_numpy(), FALLBACK_SD)
        cells = _krige_cells(mesh_cells.merge(shaking, "left", "mesh_code"), known, variogram)
        maps.append(typed_frame(cells, HAZARD_COLUMNS))
        findings += _doubts(str(name), cells, len(known), variogram)
        if len(known):
            fits.append({"scenario": name, "borings": len(known), "sites": count_sites(points_m), **asdict(variogram)})
    variograms = pd.DataFrame(fits, columns=[column.name for column in VARIOGRAM_COLUMNS])
    return {
        "mesh_hazard": pd.concat(maps, ignore_index=True),
        "mesh_variograms": typed_frame(variograms, VARIOGRAM_COLUMNS),
        "findings": join_findings(findings),
    }


def usable_borings(borings: pd.DataFrame, liquefaction_borings: pd.DataFrame, crs: str) -> pd.DataFrame:
    """Those of the PL surface, whose stage reports the others: `scenario, pl, pga_gal, east_m, north_m`."""
    judged = liquefaction_borings[JUDGED].assign(area=1, source_file="")
    fit = usable_values(judged)[0][["scenario", "boring_id", "pl", "pga_gal"]].dropna(subset="pl")
    east_m, north_m = to_metres(borings["lon"], borings["lat"], crs).T
    placed = borings[["boring_id"]].assign(east_m=east_m, north_m=north_m)[np.isfinite(east_m + north_m)]
    return fit.merge(placed)


def _krige_cells(cells: pd.DataFrame, known: pd.DataFrame, variogram: Variogram) -> pd.DataFrame:
    assessed = cells["assessed"].to_numpy(bool)
    pl, pl_sd, pga_gal, nearest_m = np.full((4, len(cells)), np.nan)
    if len(known):
        points_m, centres_m = (rows[["east_m", "north_m"]].to_numpy() for rows in (known, cells))
        nearest_m = search_tree(points_m).query(centres_m, workers=-1)[0]
        values = known[["pl", "pga_gal"]].to_numpy()
        estimates, pl_sd[assessed] = krige(points_m, values, centres_m[assessed], variogram)
        pl[assessed], pga_gal[assessed] = estimates.T
    # Rounded before it is classed: a trace of a distant boring's PL must not turn very_low into low.
    pl = np.clip(pl, 0, 100).round(1)
    return cells.assign(
        pl=pl,
        pl_sd=pl_sd.round(2),
        pl_class=pl_class(pl),
        nearest_boring_m=nearest_m.round(1),
        borings_pga_gal=np.clip(pga_gal, known["pga_gal"].min(), known["pga_gal"].max()).round(1),
        skip_reason=first_label({"landform_not_assessed": ~assessed, "no_usable_boring": np.isnan(pl)}),
    )


def _doubts(scenario: str, cells: pd.DataFrame, borings: int, variogram: Variogram) -> Iterator[pd.DataFrame]:
    if not borings:
        message = (
            "The scenario has no PL in mesh_hazard, as none of its borings is fit to be kriged. "
            "The findings whose codes begin with surface_ say why, and what to add."
        )
        yield study_finding("warning", "mesh_no_usable_boring", message, scenario)
    elif variogram.fallback:
        message = (
            f"The scenario's map of PL rests on an assumed variogram, as {WHY_ASSUMED[variogram.fallback]}. pl_sd is "
            f"set for a scatter of {variogram.sill**0.5:.0f} in PL: treat the classes as a sketch, or add borings."
        )
        yield study_finding("assumed", "mesh_variogram_assumed", message, scenario)
    alike = (cells["pga_gal"] - cells["borings_pga_gal"]).abs() <= OTHER_SHAKING * cells["borings_pga_gal"]
    if differing := int((cells["pl"].notna() & ~alike).sum()):
        message = (
            f"In {differing:,} of the scenario's cells the shaking is unknown, or differs by over {OTHER_SHAKING:.0%} "
            "from that of the borings around. Their pl holds for borings_pga_gal, not pga_gal: compare the two in "
            "mesh_hazard, and add borings or shaking there."
        )
        yield study_finding("warning", "mesh_shaking_differs", message, scenario)
