"""The ground under a segment as a distribution: each quantity is normal on a scale, and cut off at its limits.

On every scale more is worse, and the four err together: one standard normal z says how much worse the ground is than
it seems. That is the widest way to combine them.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from transforms.base.frames import Floats
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.surfaces.pga_curves import MOST_PL

QUANTITIES = ("pl", "h1_m", "h2_m", "settlement_cm")
BOUNDED = ("pl", "settlement")
"""What a log may give only a lower bound of. Each has `_is_lower_bound` for a boring, `_lower_bound_share` here."""
_GREATEST = {"pl": MOST_PL, "h2_m": np.inf, "settlement_cm": np.inf}

Z_NODES = np.linspace(-4, 4, 33)
Z_WEIGHTS = np.exp(-(Z_NODES**2) / 2) / np.exp(-(Z_NODES**2) / 2).sum()
Z_90 = ndtri(np.array([0.05, 0.95]))


def to_scale(quantity: str, values: Floats) -> Floats:
    """Square roots even out the scatter, which grows with the value. H1 has the scale of its surface."""
    return 1 / (values + 1) if quantity == "h1_m" else np.sqrt(values)


def value_at(spread: pd.DataFrame, quantity: str, z: Floats) -> Floats:
    """As (segment, z), in the quantity's own unit."""
    scaled = spread[[f"{quantity}_centre"]].to_numpy() + spread[[f"{quantity}_sd"]].to_numpy() * z
    if quantity == "h1_m":
        return 1 / np.clip(scaled, 1 / (JUDGED_DEPTH_M + 1), 1) - 1
    return np.minimum(np.maximum(scaled, 0) ** 2, _GREATEST[quantity])


def chance_of_pl_over(limit: float, centre: Floats, sd: Floats) -> Floats:
    return ndtr((centre - np.sqrt(limit)) / np.maximum(sd, 1e-9))


def mean_and_sd(at_nodes: Floats) -> tuple[Floats, Floats]:
    """Over z, of values as (segment, node)."""
    mean = (at_nodes * Z_WEIGHTS).sum(axis=1)
    return mean, np.sqrt(((at_nodes - mean[:, None]) ** 2 * Z_WEIGHTS).sum(axis=1))
