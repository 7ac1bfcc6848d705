"""The scale on which each quantity is spread.

H1 = 20 m says that nothing liquefies, and is no measurement. Spread as 1 / (H1 + 1 m), it counts for little more than
10 m does, and cannot thicken the crust beside a dangerous boring. docs/validation.md compares other scales.
"""

import numpy as np

from transforms.base.frames import Floats

H1_OFFSET_M = 1.0
LINEAR_H1 = "h1_linear_m"
"""H1 spread in metres. It is only cross-validated, to show what the scale gains and costs."""


def to_scale(quantity: str, values: Floats) -> Floats:
    return 1 / (values + H1_OFFSET_M) if quantity == "h1_m" else values


def from_scale(quantity: str, values: Floats) -> Floats:
    """Rounded, so that a crust of 3 m comes back as 3 m and stays in its class."""
    return np.round(1 / values - H1_OFFSET_M, 9) + 0.0 if quantity == "h1_m" else values
