"""The strain that soil is left with once it has drained: Idriss and Boulanger's fit to Ishihara and Yoshimine."""

import numpy as np

from transforms.base.frames import Floats

GREATEST_SHEAR_STRAIN = 0.08
"""More shear strain than this adds no settlement."""


def volumetric_strain(n: Floats, safety_factor: Floats) -> Floats:
    """εv as a fraction, from `bi2014`'s (N1)60cs and safety factor, which broadcast. NaN where either is."""
    limit = np.clip(1.859 * (1.1 - np.sqrt(n / 46)) ** 3, 0, 0.5)  # γlim
    held_n = np.maximum(n, 7)
    f_alpha = 0.032 + 0.69 * np.sqrt(held_n) - 0.13 * held_n
    above_f_alpha = np.maximum(safety_factor - f_alpha, 1e-12)  # so that at or below Fα the limit governs
    shear_strain = np.minimum(limit, 0.035 * np.maximum(2 - safety_factor, 0) * (1 - f_alpha) / above_f_alpha)
    return 1.5 * np.exp(-0.369 * np.sqrt(n)) * np.minimum(GREATEST_SHEAR_STRAIN, shear_strain)
