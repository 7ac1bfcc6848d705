"""The layers, a scenario's quantity each, in groups that use the same borings and so share searches and patches."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from transforms.base.frames import Booleans, Floats, Integers
from transforms.settings.scenario import Scenario
from transforms.shaking.stage import shaking_varies
from transforms.surfaces.columns import QUANTITIES
from transforms.surfaces.pga_curves import curves_of
from transforms.surfaces.scales import LINEAR_H1, to_scale
from transforms.surfaces.spline.spots import Shaking, Spots, gather_spots


def column_of(scenario: str, quantity: str) -> str:
    """Where a table of sites has a layer's values: NULL for a boring that it does not use."""
    return f"{'h1_m' if quantity == LINEAR_H1 else quantity} {scenario}"


def positions_m(sites: pd.DataFrame) -> Floats:
    return np.column_stack([sites["east_m"].to_numpy(float), sites["north_m"].to_numpy(float)])


def group_layers(sites: pd.DataFrame, scenarios: list[Scenario]) -> pd.DataFrame:
    """A row for each layer that uses a boring. Those that follow a varying shaking keep to themselves."""
    groups: dict[tuple[bytes, str | None], int] = {}
    rows = []
    for scenario in scenarios:
        for quantity in (*QUANTITIES, LINEAR_H1):
            varies = shaking_varies(scenario) and quantity != "water_table_m"
            if (used := sites[column_of(scenario.name, quantity)].notna().to_numpy()).any():
                group = groups.setdefault((used.tobytes(), scenario.name if varies else None), len(groups))
                rows.append((group, scenario.name, quantity, varies))
    types = {"group": "int64", "scenario": "str", "quantity": "str", "varies": "bool"}
    return pd.DataFrame({name: pd.array([row[at] for row in rows], types[name]) for at, name in enumerate(types)})


@dataclass(frozen=True)
class Group:
    number: int
    layers: list[tuple[str, str]]
    sites_m: Floats
    spot: Integers
    observed: Floats
    """As (layer, site), in the layers' own units."""
    shaking: Shaking | None

    @property
    def used(self) -> Booleans:
        return np.isfinite(self.observed[0])

    def spots(self, sites: Integers) -> tuple[Spots, Integers]:
        """As `gather_spots`, on the scales on which the layers are spread."""
        scaled = [to_scale(quantity, row[sites]) for (_, quantity), row in zip(self.layers, self.observed, strict=True)]
        shaking = self.shaking.of(sites) if self.shaking else None
        return gather_spots(self.sites_m[sites], self.spot[sites], np.array(scaled), shaking)


def groups_of(layers: pd.DataFrame, sites: pd.DataFrame, boring_curves: pd.DataFrame) -> Iterator[Group]:
    """Those that use any of these sites."""
    sites_m, spot = positions_m(sites), sites["spot_key"].to_numpy(np.int64)
    grouped: dict[tuple[int, bool], list[tuple[str, str]]] = {}
    for number, scenario, quantity, varies in layers.itertuples(index=False):
        grouped.setdefault((number, varies), []).append((scenario, quantity))
    for (number, varies), own in grouped.items():
        observed, scenario = np.array([sites[column_of(*layer)].to_numpy(float) for layer in own]), own[0][0]
        if np.isfinite(observed).any():
            shaking = None
            if varies:
                curves = curves_of(boring_curves, scenario, sites["boring_id"], [quantity for _, quantity in own])
                shaking = Shaking(curves, sites[column_of(scenario, "pga_gal")].to_numpy(float))
            yield Group(number, own, sites_m, spot, observed, shaking)
