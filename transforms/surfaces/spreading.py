"""Every layer, spread area by area from the borings that it uses to the targets within their reach."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from transforms.base.batches import OnceEach
from transforms.base.frames import Booleans, Floats, Integers
from transforms.geo.lattice import search_tree
from transforms.settings.study import SurfaceSettings
from transforms.surfaces.fits import score
from transforms.surfaces.neighbours import members_of
from transforms.surfaces.pga_curves import curves_of
from transforms.surfaces.scales import LINEAR_H1, from_scale, to_scale
from transforms.surfaces.spline.interpolation import Shaking, interpolate

OFF_THE_EARTH_M = 1e9  # where a segment that the CRS cannot place is put: beyond any reach

Layer = tuple[str, str]
"""A scenario and a quantity."""


class VaryingShaking(NamedTuple):
    """Of one scenario. At a target the PGA is NaN where unknown, or AS_JUDGED."""

    boring_curves: pd.DataFrame
    sites_gal: Floats
    targets_gal: Floats


@dataclass(frozen=True)
class Spread:
    """At each target: the values and the distance to a usable boring for each layer, and the area (0: none)."""

    values: dict[Layer, Floats]
    nearest_m: dict[Layer, Floats]
    area: Integers
    scores: list[dict[str, object]]


def spread_layers(
    sites: pd.DataFrame,
    sites_m: Floats,
    observed: dict[Layer, Floats],
    targets_m: Floats,
    varying: dict[str, VaryingShaking],
    settings: SurfaceSettings,
    once_each: OnceEach,
) -> Spread:
    site_area, site_spot = sites["area"].to_numpy(), sites["spot"].to_numpy()
    areas = site_area.max(initial=0) + 1
    values = {layer: np.full(len(targets_m), np.nan) for layer in observed if layer[1] != LINEAR_H1}
    nearest_m = dict.fromkeys(observed, np.full(len(targets_m), np.nan))
    target_area = np.zeros(len(targets_m), np.int64)
    scores = []
    for used, scenario, layers in _sharing_borings(observed, varying):
        distance_m, nearest = search_tree(sites_m[used]).query(targets_m, workers=-1)
        nearest_m |= dict.fromkeys(layers, np.where(distance_m < OFF_THE_EARTH_M, distance_m, np.nan))
        reached_from = np.where(distance_m <= settings.reach_m, site_area[used][nearest], 0)
        target_area = np.maximum(target_area, reached_from)
        shaking = None
        if scenario is not None:
            steps, sites_gal, targets_gal = varying[scenario]
            curves = curves_of(steps, scenario, sites["boring_id"], [quantity for _, quantity in layers])
            shaking = Shaking(curves, sites_gal, targets_gal)
            reached_from[np.isnan(targets_gal)] = 0
        members = zip(members_of(site_area * used, areas), members_of(reached_from, areas), strict=True)
        for area, (own, targets) in enumerate(members):
            if area == 0 or not len(own):
                continue
            surfaces = interpolate(
                sites_m[own],
                site_spot[own],
                np.array([to_scale(layer[1], observed[layer][own]) for layer in layers]),
                targets_m[targets],
                settings.reach_m,
                settings.exact,
                once_each,
                shaking=shaking.of(own, targets) if shaking else None,
                is_read=[layer in values for layer in layers],
            )
            for layer, surface in zip(layers, surfaces, strict=True):
                if layer in values:
                    values[layer][targets] = from_scale(layer[1], surface.values)
                scores.append({"scenario": layer[0], "area": area} | score(layer[1], observed[layer][own], surface))
    return Spread(values, nearest_m, target_area, scores)


def _sharing_borings(
    observed: dict[Layer, Floats], varying: dict[str, VaryingShaking]
) -> Iterator[tuple[Booleans, str | None, list[Layer]]]:
    """Layers that use the same borings share their searches, patches and factorisations.

    Those that follow a varying shaking keep to themselves, and come with the name of their scenario.
    """
    layers = defaultdict(list)
    for (scenario, quantity), values in observed.items():
        follows = scenario if scenario in varying and quantity != "water_table_m" else None
        if (used := np.isfinite(values)).any():
            layers[used.tobytes(), follows].append((scenario, quantity))
    return ((np.frombuffer(used, bool), follows, sharing) for (used, follows), sharing in layers.items())
