"""Ishihara's (1985) boundary: how thick a crust keeps liquefaction from damaging the surface."""

import numpy as np

from transforms.base.frames import Floats

# The chart as a public program reads it. Its last curve is drawn for 400 to 500 gal.
CHART_H2_M = (0, 1, 2, 3, 4, 5, 6, 7)
CHART_H1_M = {
    200: (0, 1.1, 2.0, 2.7, 3.0, 3.0, 3.0, 3.0),
    300: (0, 1.5, 3.0, 4.5, 5.4, 5.9, 6.1, 6.2),
    400: (0, 2.6, 5.3, 7.6, 8.3, 8.7, 9.0, 9.3),
}
LEAST_PGA_GAL, GREATEST_PGA_GAL = 200, 500
NO_ISHIHARA_REASONS = ("h2_stratum", "outside_chart", "deeper_layer", "incomplete_log")


def boundary_h1_m(h2_m: Floats | float, pga_gal: Floats | float) -> Floats:
    """Damage reaches the surface where H1 is less than this. NaN outside the chart's 200 to 500 gal."""
    h1_m = sum(
        np.interp(pga_gal, list(CHART_H1_M), is_own) * np.interp(h2_m, CHART_H2_M, curve)
        for is_own, curve in zip(np.eye(len(CHART_H1_M)), CHART_H1_M.values(), strict=True)
    )
    on_chart = (pga_gal >= LEAST_PGA_GAL) & (pga_gal <= GREATEST_PGA_GAL)
    return np.where(on_chart, np.round(h1_m, 6), np.nan)  # rounded as H1 is, so that a point on the line stays on it
