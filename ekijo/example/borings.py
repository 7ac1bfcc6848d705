"""Boring logs and soil samples, drawn from the true ground."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ekijo.example.boring_xml import Layer, Log, Spt
from ekijo.example.ground import SMOOTH_SHARE, STRATA, skewed, true_ground
from ekijo.example.strata import URAYASU_STRATA, Statistics
from ekijo.example.town import District, on_map
from transforms.base.frames import Floats

THINNEST_LAYER_M = 1.05  # With a test every metre, each layer below the cover then holds one.
SAMPLED_SHARE = 0.4
WATER_KN_M3 = 9.8

_SOIL_NAMES = {
    "Bs": ("盛土（礫混り砂）", "盛土（細砂）"),
    "Fs": ("埋土（細砂）", "埋土（シルト混り細砂）"),
    "Fc": ("埋土（粘土質シルト）", "埋土（シルト質粘土）"),
    "As1": ("シルト質細砂", "シルト混り細砂"),
    "As2": ("細砂", "貝殻混り細砂"),
    "Asc": ("砂質シルト",),
    "Ac1": ("シルト質粘土", "粘土質シルト"),
}


class Sample(NamedTuple):
    survey: str
    boring: str
    top_m: float
    bottom_m: float
    fines_pct: float
    clay_pct: float
    d50_mm: float
    plasticity_index: str
    wet_density_g_cm3: float


def make_borings(district: District, random: np.random.Generator) -> tuple[list[Log], list[Sample]]:
    # The report has no figures for the cover, so it takes those of the sandy fill.
    strata = {"Bs": URAYASU_STRATA[district.soil_block]["Fs"], **URAYASU_STRATA[district.soil_block]}
    xy_m = _sites(district, random)
    positions = shapely.get_coordinates(on_map(shapely.points(xy_m))).tolist()
    logs: list[Log] = []
    samples: list[Sample] = []
    for ground, (lon, lat) in zip(true_ground(xy_m, district).to_dict("records"), positions, strict=True):
        water_m = round(max(0.2, ground["water_table_m"] + random.normal(0, 0.15)), 2)
        layers = _layers(ground, random)
        log = Log(
            survey=f"架空市 {district.name}地区 地質調査（合成データ synthetic）",
            boring=f"{district.name[0]}-{len(logs) + 1}",
            lon=lon,
            lat=lat,
            elevation_m=round(ground["elevation_m"], 2),
            water_table_m=water_m,
            layers=layers,
            tests=_tests(layers, water_m, ground["density"], strata, random),
        )
        logs.append(log)
        if random.random() < SAMPLED_SHARE:
            samples += _samples(log, strata, random)
    return logs, samples


def _sites(district: District, random: np.random.Generator) -> Floats:
    """Scattered over a 10 by 9 grid with gaps, so that no street is far from a boring."""
    row, column = np.divmod(np.sort(random.choice(90, district.borings, replace=False)), 10)
    shares = (np.column_stack([column, row]) + random.uniform(0.1, 0.9, (district.borings, 2))) / (10, 9)
    west, south, east, north = district.outline.bounds
    return shares * (east - west, north - south) + (west, south)


def _layers(ground: dict[str, float], random: np.random.Generator) -> list[Layer]:
    def layer(bottom_m: float, stratum: str) -> Layer:
        names = _SOIL_NAMES[stratum]
        return Layer(round(round(bottom_m / 0.05) * 0.05, 2), names[random.integers(len(names))], stratum)

    layers = [layer(ground["Bs"], "Bs")]
    for stratum in STRATA[1:-1]:
        thickness_m = ground[stratum] * random.uniform(0.9, 1.1)
        if thickness_m >= THINNEST_LAYER_M / 2:
            layers.append(layer(layers[-1].bottom_m + max(thickness_m, THINNEST_LAYER_M), stratum))
    last_test_m = max(random.integers(20, 26), np.ceil(layers[-1].bottom_m) + 1)
    return [*layers, layer(last_test_m + 0.6, STRATA[-1])]


def _tests(
    layers: list[Layer], water_m: float, density: float, strata: dict[str, Statistics], random: np.random.Generator
) -> list[Spt]:
    bottoms_m = np.array([layer.bottom_m for layer in layers])
    start_m = np.arange(1, int(bottoms_m[-1]) + 1) + 0.15
    depth_m = (start_m + 0.15).round(2)
    weight, n1_mean, n1_sd, _, _ = np.array([strata[layer.stratum] for layer in layers]).T
    total_kpa = np.interp(depth_m, [0, *bottoms_m], [0, *np.cumsum(weight * np.diff(bottoms_m, prepend=0))])
    effective_kpa = total_kpa - WATER_KN_M3 * np.clip(depth_m - water_m, 0, None)
    layer = np.searchsorted(bottoms_m, depth_m)
    score = SMOOTH_SHARE * density + np.sqrt(1 - SMOOTH_SHARE**2) * random.normal(size=len(depth_m))
    n_value = skewed(n1_mean[layer], n1_sd[layer], score) * np.sqrt(effective_kpa / 98)
    blows = np.minimum(n_value.round(), 50).astype(int)
    # In soft soil the sampler overshoots, and in the softest it sinks under the hammer's weight.
    penetration_cm = np.where(blows <= 2, random.integers(30, 46, len(blows)), 30)
    return [Spt(*test) for test in zip(start_m.round(2).tolist(), blows.tolist(), penetration_cm.tolist(), strict=True)]


def _samples(log: Log, strata: dict[str, Statistics], random: np.random.Generator) -> Iterator[Sample]:
    """One from each layer below the cover. Clay, grain size and plasticity follow the fines by invented rules."""
    for above, layer in zip(log.layers, log.layers[1:], strict=False):
        statistics = strata[layer.stratum]
        top_m = round((above.bottom_m + layer.bottom_m) / 2 - 0.15, 2)
        fines_pct = float(np.clip(random.normal(statistics.fines_mean_pct, statistics.fines_sd_pct), 3, 99))
        plasticity = 0.5 * (fines_pct - 25) * random.uniform(0.8, 1.2)
        yield Sample(
            log.survey,
            log.boring,
            top_m,
            round(top_m + 0.3, 2),
            round(fines_pct, 1),
            clay_pct=round(fines_pct * (0.15 + 0.003 * fines_pct), 1),
            d50_mm=round(0.075 * 10 ** ((50 - fines_pct) / (80 if fines_pct < 50 else 45)), 4),
            plasticity_index=f"{plasticity:.1f}" if fines_pct > 35 else "NP",
            wet_density_g_cm3=round(statistics.unit_weight_kn_m3 / WATER_KN_M3 + random.normal(0, 0.03), 3),
        )
