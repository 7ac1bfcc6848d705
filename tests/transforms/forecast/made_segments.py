"""Segments whose ground is stated, as the stage `spread` would give them, and synthetic damage on them."""

import numpy as np
import pandas as pd

ORIGIN = {"format": 1, "study": "made", "scenario": "s", "method": "jra2012", "segment_m": 100}
PLANTED = {
    **{"sqrt_pl": 0.5, "thin_crust_with_pavement": 4, "h2_m": 0.1, "reclaimed": 0.6, "landfill_decades": 0.3},
    **{"has_pipe": 0.8, "damage_threshold": 4.5, "large_threshold": 7},
}


def segments(count=1, pl=16.0, h1_m=3.0, h2_m=4.0, settlement_cm=15.2, **more):
    """Of 100 m each, in a row, and with no error unless one is given."""
    along_m = 100.0 * np.arange(count)
    scaled = {"pl": np.sqrt(pl), "h1_m": 1 / (h1_m + 1), "h2_m": np.sqrt(h2_m), "settlement_cm": np.sqrt(settlement_cm)}
    columns = {f"{name}_centre": value for name, value in scaled.items()} | {f"{name}_sd": 0.0 for name in scaled}
    columns |= {"scenario": "s", "segment_id": along_m.astype(str), "route": "r", "length_m": 100.0, "pga_gal": 300.0}
    columns |= {"from_m": along_m, "east_m": along_m, "north_m": 0.0, "range_m": 1000.0, "nearest_boring_m": 10.0}
    columns |= {"p_pl_over_5": 0.9, "p_pl_over_15": 0.5, "skip_reason": None, "is_major": False}
    columns |= {"shaking_gal": 300.0, "pl_lower_bound_share": 0.0, "settlement_lower_bound_share": 0.0}
    columns |= dict.fromkeys(("pavement_cm", "subgrade_improved_cm", "reclaimed", "landfill_year", "has_pipe"), np.nan)
    return pd.DataFrame(columns | more).astype({"skip_reason": "str"})


def surveyed(count, seed, planted=PLANTED):
    """Ranks drawn from an ordered logistic model. The ground and the setting change every few segments."""
    random = np.random.default_rng(seed)

    def in_runs(low, high):
        return random.uniform(low, high, count // 4).repeat(4)

    pl, h1_m, h2_m, pavement_cm = in_runs(0, 6) ** 2, in_runs(0.5, 8), in_runs(0, 10), in_runs(10, 80)
    reclaimed, has_pipe, year = in_runs(0, 1) > 0.4, random.random(count) > 0.5, in_runs(1940, 1985)
    terms = {"sqrt_pl": np.sqrt(pl), "thin_crust_with_pavement": 1 / (h1_m + pavement_cm / 100 + 1), "h2_m": h2_m}
    terms |= {"reclaimed": reclaimed, "landfill_decades": reclaimed * (year - 1940) / 10, "has_pipe": has_pipe}
    score = sum(planted[name] * values for name, values in terms.items()) + random.logistic(size=count)
    limits = np.linspace(planted["damage_threshold"], planted["large_threshold"], 3)
    rank = np.array(["none", "small", "medium", "large"])[np.digitize(score, limits)]
    setting = {"pavement_cm": pavement_cm, "reclaimed": reclaimed, "has_pipe": has_pipe}
    setting["landfill_year"] = np.where(reclaimed, year, np.nan)
    return segments(count, pl, h1_m, h2_m, **setting, traffic_rank=rank)
