"""The chance of an outcome on each segment, with the doubts about it."""

from typing import NamedTuple

from transforms.base.frames import Floats


class Chances(NamedTuple):
    mean: Floats
    low: Floats
    high: Floats
    """Of the 90% interval."""
    ground_sd: Floats
    """From the error of the ground, which neighbours share."""
    model_sd: Floats
    """From the error of the model, which all segments share."""
