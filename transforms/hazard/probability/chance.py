"""The chance that FL ≤ 1: over the beds, the chance of each times that of an N too low in it."""

import numpy as np

from transforms.base.frames import Floats
from transforms.hazard.probability.bed_laws import Law, moments, share_up_to
from transforms.hazard.probability.critical_n import critical_n
from transforms.hazard.probability.ground_model import Columns, GroundModel
from transforms.hazard.probability.observations import DEPTHS_M
from transforms.settings.hazard import HazardSettings
from transforms.settings.scenario import Judgement


def liquefaction_probability(
    model: GroundModel, columns: Columns, judgement: Judgement, pga_gal: Floats, settings: HazardSettings
) -> Floats:
    """As (place, depth). NaN with no shaking, at a depth that too few borings reach, and where a bed has no law."""
    stresses_kpa = columns.total_stress_kpa, columns.effective_stress_kpa
    probability = np.zeros(columns.total_stress_kpa.shape)
    for number, law in enumerate(model.laws.itertuples()):
        limit = critical_n(judgement, law.fines_pct, law.d50_mm, DEPTHS_M, *stresses_kpa, np.nan_to_num(pga_gal))
        share = share_up_to(limit, *local_moments(law, number, columns, settings), settings.draws)
        chance = columns.judged_chance[:, number]
        probability += np.where(chance > 0, chance * share, 0)
    probability[pga_gal == 0] = 0  # even where N = 0 leaves no resistance
    return np.where(np.isfinite(pga_gal)[:, None] & model.reached, np.minimum(probability, 1), np.nan)


def local_moments(law: Law, number: int, columns: Columns, settings: HazardSettings) -> tuple[Floats, Floats]:
    """Mean and deviation of N at each place and depth, in the bed that is row `number` of the laws."""
    mean, sd = moments(law, columns.effective_stress_kpa)
    return np.maximum(mean + sd * columns.n_shift[:, number], 0) if settings.local_correction else mean, sd
