"""The true ground of the invented town, which the borings sample and the damage follows."""

import numpy as np
import pandas as pd

from ekijo.example.strata import URAYASU_STRATA
from ekijo.example.town import District
from transforms.base.frames import Floats

# From the surface down: cover, sandy fill, clayey fill, two alluvial sands, sandy silt, clay.
STRATA = ("Bs", "Fs", "Fc", "As1", "As2", "Asc", "Ac1")
# The share of a standard deviation in N1 that varies smoothly from place to place; the rest is each test's own.
SMOOTH_SHARE = 0.8


def true_ground(xy_m: Floats, district: District) -> pd.DataFrame:
    """For each point: water table, elevation, `density` as a standard score, and each stratum's thickness."""
    seaward = np.clip(-xy_m[:, 1] / 2260, 0, 1)  # The landfill is younger, thicker and wetter towards the sea.
    inland = np.clip(xy_m[:, 1] / 600, 0, 1)
    ashore = 1 - inland
    fill_m = np.clip(1.5 + 5.5 * seaward + 1.1 * _waves(xy_m, 1), 0, None) * np.clip(-xy_m[:, 1] / 150, 0, 1)
    clayey_share = np.clip(0.2 + 0.15 * _waves(xy_m, 2), 0, 0.6)
    ground = pd.DataFrame(
        {
            "water_table_m": np.clip(2.1 - 1.1 * seaward + 0.9 * inland + 0.35 * _waves(xy_m, 3), 0.4, None),
            "elevation_m": 3.2 - 0.8 * seaward + 1.5 * inland + 0.2 * _waves(xy_m, 3),
            "density": 0.4 - 0.7 * seaward + 0.5 * inland + 0.8 * _waves(xy_m, 4),
            "Bs": np.clip(1.45 + 0.1 * _waves(xy_m, 5), 1.3, None),  # Deep enough to hold the first test.
            "Fs": fill_m * (1 - clayey_share),
            "Fc": fill_m * clayey_share,
            "As1": np.clip(2.2 + 0.6 * _waves(xy_m, 6), 0, None) * ashore,
            "As2": np.clip(4.0 + 2.0 * inland + 0.9 * _waves(xy_m, 7), 1.5, None),
            "Asc": np.clip(1.6 + 0.7 * _waves(xy_m, 8), 0, None) * ashore,
        }
    )
    fill = URAYASU_STRATA[district.soil_block]["Fs"]
    return ground.assign(fill_n1=skewed(fill.n1_mean, fill.n1_sd, SMOOTH_SHARE * ground["density"].to_numpy()))


def skewed(mean: Floats | float, sd: Floats | float, score: Floats) -> Floats:
    """The value at a standard score of the lognormal law with this mean and deviation, which is never negative."""
    log_variance = np.log1p((sd / mean) ** 2)
    return mean * np.exp(np.sqrt(log_variance) * score - log_variance / 2)


def _waves(xy_m: Floats, seed: int) -> Floats:
    """A smooth random field of mean 0 and deviation 1, with rises some hundreds of metres across."""
    count = 24
    random = np.random.default_rng(seed)
    radians_per_m = random.normal(0, 1 / 300, (2, count))
    return np.cos(xy_m @ radians_per_m + random.uniform(0, 2 * np.pi, count)).sum(axis=1) * np.sqrt(2 / count)
