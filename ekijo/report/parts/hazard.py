"""Area hazard: the mesh by class of PL, its uncertainty, and the probability of liquefaction by depth."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ekijo.report.mesh_grid import DEPTHS, UNKNOWN_BYTE, MeshGrid, by_depth, mesh_grid
from ekijo.report.release import Part, Release, columns, listed
from ekijo.report.scales import UNKNOWN, grades
from ekijo.report.shapes import geometries, paths, places
from ekijo.report.wording import number, percent
from ekijo.words import Words

OPENING_DEPTH_M = 5
_MOST_SEGMENTS, _ROAD_VERTICES = 20_000, 30_000
_SD_IN_90_PCT = 1.645
_OTHER_SHAKING = 0.2


def build(release: Release, words: Words) -> Part | None:
    if not release.has_rows("mesh_hazard"):
        return None
    mesh_m = 250 if len(release.rows("SELECT mesh_code FROM mesh_hazard LIMIT 1")[0]["mesh_code"]) == 10 else 500
    grid, has_depths = mesh_grid(release, mesh_m), release.has_rows("mesh_probability")
    blocks, layers = [], []
    for scenario in release.scenarios:
        cells = release.frame("SELECT * EXCLUDE (geometry) FROM mesh_hazard WHERE scenario = ?", scenario)
        cells = cells.set_index("mesh_code").reindex(grid.cells["mesh_code"]).reset_index()
        blocks.append(
            {"summary": _summary(cells, mesh_m, words), "cautions": _cautions(release, scenario, cells, words)}
        )
        layers.append(_surface(cells, words) | (_depths(release, scenario, grid) if has_depths else {}))
    districts = grid.cells.groupby("district")[["lon", "lat"]].median().reset_index()
    return Part(
        view={"blocks": blocks, "has_depths": has_depths, "depths": {m: f"{m} m" for m in range(1, DEPTHS + 1)}},
        data={
            "cells": columns(grid.cells, ("mesh_code", "column", "row")),
            "cell_m": grid.cell_m,
            "edges": {"x": grid.column_edges, "y": grid.row_edges},
            "scenarios": layers,
            "roads": paths(_roads(release), _ROAD_VERTICES),
            "borings": places(release.borings),
            "districts": places(districts) | columns(districts, ("district",)),
            "opening_depth_m": OPENING_DEPTH_M,
        },
    )


def _roads(release: Release) -> np.ndarray:
    """They only help the reader to find a place, so a network that would hide the cells is left out."""
    if not 0 < len(release.segments) <= _MOST_SEGMENTS:
        return np.array([], dtype=object)
    lines = geometries(release.frame("SELECT geometry FROM road_segments ORDER BY route, from_m"))
    return shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))


def _summary(cells: pd.DataFrame, mesh_m: int, words: Words) -> list[str]:
    pl = cells["pl"].dropna()
    sentences = [words["cells"].format(count=number(len(cells)), size=mesh_m)]
    if len(pl) < len(cells):
        sentences.append(words["unassessed"].format(count=number(len(cells) - len(pl))))
    if len(pl):
        counts = {"very_high": (pl > 15).sum(), "high": pl.between(5, 15, "right").sum()}
        figures = {name: number(count) for name, count in counts.items()}
        figures |= {f"{name}_share": percent(count, len(pl)) for name, count in counts.items()}
        sentences.append(words["classes"].format(assessed=number(len(pl)), **figures))
        sentences.append(words["scatter"].format(reach=number(_SD_IN_90_PCT * cells["pl_sd"].median(), 1)))
    return sentences


def _cautions(release: Release, scenario: str, cells: pd.DataFrame, words: Words) -> list[str]:
    assumed = release.rows("SELECT fallback FROM mesh_variograms WHERE scenario = ? AND fallback IS NOT NULL", scenario)
    cautions = [words["fallback"].format(why=words["fallbacks"][row["fallback"]]) for row in assumed]
    if cells["pl"].isna().all():
        cautions.append(words["nothing"])
    if unknown := (cells["pl"].notna() & cells["landform"].isna()).sum():
        cautions.append(words["no_landform"].format(count=number(unknown)))
    if unshaken := cells["skip_reason"].isin(["no_shaking"]).sum():
        cautions.append(words["no_shaking"].format(count=number(unshaken)))
    # A cell's PL holds for other shaking under a bedrock record, and in a release of the first version.
    alike = (cells["pga_gal"] - cells["borings_pga_gal"]).abs() <= _OTHER_SHAKING * cells["borings_pga_gal"]
    if differing := (cells["pl"].notna() & ~alike).sum():
        cautions.append(words["other_shaking"].format(count=number(differing), share=f"{_OTHER_SHAKING:.0%}"))
    return cautions


def _surface(cells: pd.DataFrame, words: Words) -> dict[str, Any]:
    sd = cells["pl_sd"].to_numpy(float, na_value=np.nan)
    limits = sd_limits(sd)
    labels = [
        words["sd_under"].format(high=limits[0]),
        *(words["sd_between"].format(low=low, high=high) for low, high in pairwise(limits)),
        words["sd_at_least"].format(low=limits[-1]),
    ]
    return columns(cells, ("pl", "pl_sd", "borings", "skip_reason"), 1) | {
        "nearest_boring_m": listed(cells["nearest_boring_m"], -1),
        "pl_grade": grades(cells["pl"]),
        "sd_grade": np.where(np.isnan(sd), UNKNOWN, np.searchsorted(limits, sd, side="right")).tolist(),
        "sd_labels": labels,
    }


def sd_limits(sd: np.ndarray) -> list[float]:
    """Four equal steps over the map's own range: the nugget is most of `pl_sd`, so fixed classes would show one."""
    tenths = 10 * sd[~np.isnan(sd)] if not np.isnan(sd).all() else np.zeros(1)
    least = np.floor(tenths.min())
    step = max(round((tenths.max() - least) / 4), 1)
    return [float(least + k * step) / 10 for k in (1, 2, 3)]


def _depths(release: Release, scenario: str, grid: MeshGrid) -> dict[str, Any]:
    ground = "FROM mesh_columns WHERE scenario = ?"
    from_the_top = "SELECT bed FROM mesh_columns WHERE bed IS NOT NULL GROUP BY bed ORDER BY avg(depth_m), bed"
    beds = release.frame(from_the_top)["bed"].tolist()[:UNKNOWN_BYTE]
    water = release.frame(f"SELECT mesh_code, min(water_table_m) AS m {ground} GROUP BY mesh_code", scenario)
    # Rounded down, so that a class in the page is that of the table's value.
    percents = "SELECT *, floor(100 * probability + 1e-9) AS byte FROM mesh_probability WHERE scenario = ?"
    return {
        "percents": by_depth(release, grid, percents, scenario),
        "beds": by_depth(
            release, grid, f"SELECT *, list_position(?::VARCHAR[], bed) - 1 AS byte {ground}", beds, scenario
        ),
        "bed_names": beds,
        "water_table_m": listed(water.set_index("mesh_code")["m"].reindex(grid.cells["mesh_code"]), 1),
    }
