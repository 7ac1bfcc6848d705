"""The ground between the borings: at each metre the chance of each bed, its stresses, and how its N departs locally."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans, Floats
from transforms.geo.lattice import search_tree
from transforms.ground.stresses import WATER_KN_M3
from transforms.hazard.kriging import NEIGHBOURS, krige
from transforms.hazard.probability.bed_laws import fit_laws, standard_residuals
from transforms.hazard.probability.observations import DEPTHS_M, Observations
from transforms.hazard.variogram import Variogram, count_sites, fit_variogram
from transforms.liquefaction.slicing.screening import LEAST_EFFECTIVE_STRESS_KPA

FEWEST_SITES = 10
RESIDUAL_SPAN_M = 2.0
REGIONAL_WEIGHT, LEAST_REGIONAL_WEIGHT = 0.5, 0.01


class Field(NamedTuple):
    """Something that only some borings show. The first axis of `values` and `shown` is the boring."""

    values: Floats
    shown: Floats
    """1 where the boring shows the value, 0 where it does not, or a weight between."""
    regional: Floats


class GroundModel(NamedTuple):
    points_m: Floats
    variogram: Variogram
    beds: list[str]
    fines_pct: Floats
    """By bed."""
    laws: pd.DataFrame
    fields: dict[str, Field]
    reached: Booleans
    """By depth: whether enough sites tell what is there."""


class Columns(NamedTuple):
    """The first axis is the place, and the last the depth."""

    water_m: Floats
    total_stress_kpa: Floats
    effective_stress_kpa: Floats
    """Given that the depth is below water, as soil to judge is. Near the surface `water_m` would make it too safe."""
    bed_chance: Floats
    """For each of the model's beds."""
    judged_chance: Floats
    """For each bed with a row in the laws: that it is there, below water and to be judged."""
    n_shift: Floats
    """For each such bed: how far its mean N lies above the law's, in standard deviations."""


def fit_ground(observed: Observations) -> GroundModel:
    metres, laws = observed.metres, fit_laws(observed)
    beds = sorted({*metres["bed"].dropna().unique(), *laws["bed"]})
    bed = observed.by_metre(pd.Series(pd.Index(beds).get_indexer(metres["bed"])))[:, None]
    told, judged = (bed >= 0).astype(float), observed.by_metre(metres["judged"])[:, None]
    in_bed = (bed == np.arange(len(beds))[:, None]).astype(float)
    weight_kpa = np.diff(observed.by_metre(metres["total_stress_kpa"]), prepend=0)
    head_m = DEPTHS_M - observed.by_metre(metres["water_table_m"])
    fields = {
        "water_m": _field(observed.water_m, np.isfinite(observed.water_m)),
        "weight_kpa": _field(weight_kpa, np.isfinite(weight_kpa)),
        "pore_kpa": _field(WATER_KN_M3 * head_m, head_m > 0),
        "bed_chance": _field(in_bed, told),
        "judged_chance": _field(in_bed[:, pd.Index(beds).get_indexer(laws["bed"])] * judged, told),
        "n_shift": _residuals(observed, laws),
    }
    # Rock under a log has no weight on record, so a depth that only rock reaches weighs as the metre above.
    fields["weight_kpa"].regional[:] = pd.Series(fields["weight_kpa"].regional).replace(0, np.nan).ffill().fillna(0)
    reached = np.array([count_sites(observed.points_m[at > 0]) >= FEWEST_SITES for at in told[:, 0].T])
    variogram = _variogram(observed.points_m, _field(judged, told))
    logged_fines = metres.groupby("bed")["fines_pct"].median().reindex(beds)
    fines_pct = laws.set_index("bed")["fines_pct"].astype(float).reindex(beds).fillna(logged_fines).to_numpy()
    return GroundModel(observed.points_m, variogram, beds, fines_pct, laws, fields, reached)


def columns_at(model: GroundModel, places_m: Floats) -> Columns:
    at = _spread(model, places_m)
    water_m = np.maximum(at["water_m"], 0)
    total_kpa = np.maximum(at["weight_kpa"], 0).cumsum(axis=1)
    pore_kpa = np.maximum(at["pore_kpa"], 0)
    # Negative weights can take a chance below 0, and once that is mended their sum can pass 1.
    bed_chance, judged_chance = np.maximum(at["bed_chance"], 0), np.maximum(at["judged_chance"], 0)
    judged_chance /= np.maximum(judged_chance.sum(axis=1, keepdims=True), 1)
    effective_kpa = np.maximum(total_kpa - pore_kpa, LEAST_EFFECTIVE_STRESS_KPA)
    return Columns(water_m, total_kpa, effective_kpa, bed_chance, judged_chance, at["n_shift"])


def _field(values: Floats, shown: Floats | Booleans) -> Field:
    values = np.where(shown, values, 0)
    return Field(values, shown.astype(float), values.sum(axis=0) / np.maximum(shown.sum(axis=0), 1))


def _residuals(observed: Observations, laws: pd.DataFrame) -> Field:
    """For each boring, bed and metre, the mean residual of the bed's tests around that depth."""
    total, weight = np.zeros((2, len(observed.points_m), len(laws), len(DEPTHS_M)))
    for number, law in enumerate(laws.itertuples()):
        if law.fit != "none":
            tests = observed.tests[observed.tests["bed"] == law.bed]
            nearness = np.exp(-0.5 * ((tests["depth_m"].to_numpy()[:, None] - DEPTHS_M) / RESIDUAL_SPAN_M) ** 2)
            np.add.at(weight[:, number], tests["log"].to_numpy(), nearness)
            np.add.at(total[:, number], tests["log"].to_numpy(), nearness * standard_residuals(law, tests)[:, None])
    return Field(total / np.maximum(weight, 1e-12), np.minimum(weight, 1), np.zeros(total.shape[1:]))


def _variogram(points_m: Floats, judged: Field) -> Variogram:
    """Of how much more soil to judge each log has than the region has at the same depths."""
    metres = judged.shown.sum(axis=(1, 2))
    excess = ((judged.values - judged.regional) * judged.shown).sum(axis=(1, 2))
    return fit_variogram(points_m[metres > 0], excess[metres > 0] / metres[metres > 0], fallback_sd=0.25)


def _spread(model: GroundModel, places_m: Floats) -> dict[str, Floats]:
    """One set of kriging weights serves every field and depth.

    A boring that does not show a value drops out of it, and the region's value joins the rest as one more neighbour,
    whose weight grows with the kriging variance.
    """
    near = _neighbours(model.points_m, places_m)
    parts = []
    for values, shown, regional in model.fields.values():
        parts += [(values[near] - regional) * shown[near], shown[near]]
    flat = [part.reshape(len(part), part[0].size) for part in parts]
    estimates, sd = krige(model.points_m[near], np.hstack(flat), places_m, model.variogram)
    pieces = np.split(estimates, np.cumsum([part.shape[1] for part in flat])[:-1], axis=1)
    kriged = [piece.reshape(len(sd), *part.shape[1:]) for piece, part in zip(pieces, parts, strict=True)]
    doubt = np.maximum(REGIONAL_WEIGHT * (sd**2 - model.variogram.nugget) / model.variogram.sill, LEAST_REGIONAL_WEIGHT)
    return {
        name: field.regional + (excess.T / (np.maximum(shown, 0).T + doubt)).T
        for (name, field), excess, shown in zip(model.fields.items(), kriged[::2], kriged[1::2], strict=True)
    }


def _neighbours(points_m: Floats, places_m: Floats) -> Booleans:
    """The borings that kriging will use, so that a batch of cells costs the same in a study of any size."""
    spots_m, spot = np.unique(points_m, axis=0, return_inverse=True)
    return np.isin(spot, search_tree(spots_m).query(places_m, min(NEIGHBOURS, len(spots_m)))[1])
