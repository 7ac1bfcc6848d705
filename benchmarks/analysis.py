"""How often the intervals hold the truth on synthetic roads, and what they cost: python -m benchmarks.analysis"""

import time
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import norm, spearmanr

from transforms.analysis.bootstrap import resampling_weights
from transforms.analysis.correlations import correlate
from transforms.analysis.factors import ORDERED_FACTORS
from transforms.analysis.rates import rates_by_class
from transforms.analysis.sample import OUTCOMES, RANK_SCORES, surveyed_sample
from transforms.analysis.stage import analyse_damage
from transforms.base.frames import Floats
from transforms.settings.study import AnalysisSettings


@dataclass(frozen=True)
class Roads:
    routes: int = 40
    segments_per_route: int = 20
    likeness: float = 0.0
    """Correlation between neighbouring segments, of ground and of damage alike."""
    shared: float = 0.0
    """The same between four routes that run side by side."""
    damaged: float = 0.3
    relation: float = 0.0
    """Correlation between the normal variables behind PL and behind damage."""
    stretch_m: float = 1000


def synthetic_overlay(roads: Roads, random: np.random.Generator) -> pd.DataFrame:
    """Each factor and outcome has a random series of its own. Amounts of damage are whole centimetres."""

    def series() -> Floats:
        noise = random.standard_normal((roads.routes, roads.segments_per_route))
        if roads.shared:
            common = random.standard_normal(noise.shape)[np.arange(roads.routes) // 4]
            noise = np.sqrt(1 - roads.shared) * noise + np.sqrt(roads.shared) * common
        noise[:, 1:] *= np.sqrt(1 - roads.likeness**2)
        return lfilter([1], [1, -roads.likeness], noise).ravel()

    ground = series()

    def excess() -> Floats:
        load = roads.relation * ground + np.sqrt(1 - roads.relation**2) * series()
        return (load - norm.isf(roads.damaged)).clip(0)

    route, number = np.divmod(np.arange(len(ground)), roads.segments_per_route)
    pl, vertical_cm = (5 + 5 * ground).clip(0), np.ceil(10 * excess())
    return pd.DataFrame(
        {
            "scenario": "quake",
            "segment_id": np.arange(len(ground)).astype(str),
            "route": route.astype(str),
            "district": (route % 5).astype(str),
            "from_m": number * 100.0,
            "surveyed": True,
            "pl": pl,
            **{name: 2 * np.exp(series() / 2) for name in ("water_table_m", "h1_m", "h1_with_pavement_m", "h2_m")},
            "pavement_cm": 10 * np.round(5 + series()),
            "design_cbr_pct": np.round(6 + series()),
            "landfill_year": np.round(1965 + 10 * series()),
            "reclaimed": series() > 0,
            "has_pipe": series() > 1,
            "base_material": np.where(series() > 0, "slag", "crushed stone"),
            "cross_section": np.where(series() > 0, "cut", "fill"),
            "damage_count": np.ceil(3 * excess()),
            "pipe_damage_count": np.ceil(excess()),
            "sand_boil": excess() > 0,
            "max_horizontal_cm": np.ceil(10 * excess()),
            "max_vertical_cm": vertical_cm,
            "traffic_rank": np.array([*RANK_SCORES])[np.ceil(3 * excess()).clip(0, 3).astype(int)],
            "vertical_rank": np.array([*RANK_SCORES])[np.digitize(vertical_cm, [1, 5, 10])],
        }
    ).assign(crack=lambda overlay: overlay["max_horizontal_cm"] > 0)


def synthetic_sample(roads: Roads, random: np.random.Generator) -> pd.DataFrame:
    return surveyed_sample(synthetic_overlay(roads, random), roads.stretch_m)


def coverage(roads: Roads, studies: int) -> dict[str, float]:
    """The share of intervals that hold the true value."""
    random = np.random.default_rng(0)
    samples = [synthetic_sample(roads, random) for _ in range(studies)]
    weights = resampling_weights(samples[0]["stretch"].nunique())
    found = pd.concat(correlate(sample, weights) for sample in samples).dropna()
    if roads.relation:
        many = synthetic_sample(replace(roads, routes=200_000, segments_per_route=1), random)
        true = {outcome: spearmanr(many["pl"], many[outcome]).statistic for outcome in OUTCOMES}
        found = found[found["factor"] == "pl"]
        return {"correlations": _share_holding(found, found["outcome"].map(true))}
    rates = pd.concat(rows for sample in samples for rows in rates_by_class(sample, weights)).dropna()
    rates = rates[rates["outcome"].isin(["damage_count", "sand_boil"])]
    return {"correlations": _share_holding(found, 0), "rates": _share_holding(rates, roads.damaged)}


def _share_holding(rows: pd.DataFrame, true: float | pd.Series) -> float:
    return float(((rows["ci_low"] <= true) & (true <= rows["ci_high"])).mean())


def _cost(roads: Roads) -> str:
    overlay = synthetic_overlay(roads, np.random.default_rng(0))
    sample = synthetic_sample(roads, np.random.default_rng(0))
    started = time.process_time()
    analyse_damage(overlay, AnalysisSettings())
    stage_s, started = time.process_time() - started, time.process_time()
    for _, group in [(None, sample), *sample.groupby("district")]:
        for factor in ORDERED_FACTORS:
            for outcome in OUTCOMES:
                spearmanr(group[factor], group[outcome])
    ratio = stage_s / (time.process_time() - started)
    return f"{len(overlay):,} segments: {stage_s:.2f} CPU-s, {ratio:.2f} times scipy's coefficients alone"


CASES = {
    "shuffled": Roads(),
    "alike along the road (0.7)": Roads(likeness=0.7),
    "the same, segments taken as independent": Roads(likeness=0.7, stretch_m=100),
    "1% damaged": Roads(damaged=0.01),
    "1% damaged, alike (0.7)": Roads(damaged=0.01, likeness=0.7),
    "6 stretches, alike (0.7)": Roads(routes=3, likeness=0.7),
    "alike far along the road (0.95)": Roads(likeness=0.95),
    "the same, stretch_m = 2000": Roads(likeness=0.95, stretch_m=2000),
    "alike (0.7) along and between four parallel roads": Roads(likeness=0.7, shared=0.7),
    "planted relation, alike (0.7)": Roads(likeness=0.7, relation=0.6),
}

if __name__ == "__main__":
    for size in (Roads(), Roads(routes=5000)):
        print(_cost(size))
    for name, case in CASES.items():
        shares = coverage(case, 300 if case.relation else 60)
        print(name, *(f"{table} {share:.1%}" for table, share in shares.items()), sep=" | ", flush=True)
