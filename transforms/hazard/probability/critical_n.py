"""The N at which FL = 1, read from a table of the method's own resistance."""

import numpy as np

from transforms.base.frames import Floats
from transforms.liquefaction.fl import GRAVITY_GAL
from transforms.liquefaction.methods.method import Soil, Terms
from transforms.liquefaction.methods.registry import METHODS
from transforms.settings.scenario import Judgement

STRESSES_KPA = np.geomspace(1, 700, 128)
N_VALUES = 300 * np.linspace(0, 1, 240) ** 3  # close together in loose soil, where R is steep in N
NEVER = -1.0


def critical_n(
    judgement: Judgement,
    fines_pct: float,
    d50_mm: float,
    depths_m: Floats,
    total_stress_kpa: Floats,
    effective_stress_kpa: Floats,
    pga_gal: Floats,
) -> Floats:
    """The greatest N with FL ≤ 1, or NEVER where N = 0 holds. Stresses are (place, depth); the PGA is known, by place.

    In every method R follows from N, grading and stress, and the reduction of L from depth alone.
    """

    def terms(depth_m: Floats, n_value: Floats, stress_kpa: Floats) -> Terms:
        grading = np.full(len(n_value), fines_pct), np.full(len(n_value), d50_mm)
        return METHODS[judgement.method].terms(Soil(depth_m, n_value, *grading, stress_kpa), judgement)

    by_depth = terms(depths_m, np.ones(len(depths_m)), np.ones(len(depths_m)))
    reduction = by_depth.get("rn", 1.0) * by_depth["rd"]
    load = reduction * pga_gal[:, None] / GRAVITY_GAL * total_stress_kpa / effective_stress_kpa
    n_value, stress_kpa = (grid.ravel() for grid in np.meshgrid(N_VALUES, STRESSES_KPA))
    resistance = np.reshape(
        terms(np.ones(len(n_value)), n_value, stress_kpa)["resistance_ratio"], (len(STRESSES_KPA), -1)
    )
    return _invert(np.maximum.accumulate(resistance, axis=1), load, effective_stress_kpa)


def _invert(resistance: Floats, load: Floats, stress_kpa: Floats) -> Floats:
    """With each ratio squeezed under 1, the rows of the table can be laid end to end and searched in one call."""
    table, wanted = resistance / (1 + resistance), load / (1 + load)
    rows = np.arange(len(table))
    ladder, rungs = (table + 2 * rows[:, None]).ravel(), np.tile(N_VALUES, len(table))
    position = np.interp(np.log(stress_kpa), np.log(STRESSES_KPA), rows)
    lower = np.minimum(position.astype(np.int64), len(table) - 2)
    below, above = (
        np.interp(np.clip(wanted, table[row, 0], table[row, -1]) + 2 * row, ladder, rungs) for row in (lower, lower + 1)
    )
    holds_at_zero = wanted < np.interp(position, rows, table[:, 0])
    return np.where(holds_at_zero, NEVER, below + (position - lower) * (above - below))
