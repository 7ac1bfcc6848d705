"""The site response against pystrata, on the ground of the K-NET station at Urayasu."""

import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import TypeVar

import numpy as np
import pandas as pd
import pystrata

from benchmarks.measuring import DATA, markdown_table
from transforms.base.frames import Floats
from transforms.countermeasures.response.profile import Profile
from transforms.countermeasures.response.site_response import respond, sublayers
from transforms.readers.motions import read_motion
from transforms.settings.design import Base, Layer

Result = TypeVar("Result")
RECORDS_GAL = {"TKYH121103111446.EW2": 160, "TYMH032401011610.EW1": 160, "NIS090.AT2": 300}
G_M_S2 = 9.80665  # pystrata's
_STRAINS = np.geomspace(1e-8, 0.1, 141)


def urayasu_profile() -> Profile:
    rows = pd.read_csv(DATA.parent / "reference" / "urayasu_knet_profile.csv")
    *layers, base = (
        rows.assign(unit_weight_kn_m3=rows["density_t_m3"] * 9.8).drop(columns="density_t_m3").to_dict("records")
    )
    base = Base(unit_weight_kn_m3=base["unit_weight_kn_m3"], vs_m_s=base["vs_m_s"])
    return sublayers(Profile.of([Layer(**layer) for layer in layers], base, water_table_m=0))


def by_pystrata(
    profile: Profile, acceleration_gal: Floats, time_step_s: float, **iteration: float
) -> tuple[float, Floats]:
    """The surface's peak in gal, and the peak stress at each layer's middle in kPa."""
    site = pystrata.site
    layers = []
    for density, thickness_m, vs_m_s, reference_pct in zip(
        profile.density_t_m3, profile.thickness_m, profile.vs_m_s, profile.reference_strain_pct, strict=True
    ):
        ratio = 1 / (1 + 100 * _STRAINS / reference_pct)
        modulus = site.NonlinearProperty("", _STRAINS, ratio, "mod_reduc")
        damping = site.NonlinearProperty("", _STRAINS, 0.02 + 0.18 * (1 - ratio), "damping")
        layers.append(site.Layer(site.SoilType("", density * G_M_S2, modulus, damping), thickness_m, vs_m_s))
    rock = site.SoilType("", profile.base.unit_weight_kn_m3 / 9.8 * G_M_S2, None, profile.base.damping_pct / 100)
    column = site.Profile([*layers, site.Layer(rock, 0, profile.base.vs_m_s)])
    motion = pystrata.motion.TimeSeriesMotion("", "", time_step_s, acceleration_gal / (100 * G_M_S2))
    outcrop = column.location("outcrop", index=-1)
    calculator = pystrata.propagation.EquivalentLinearCalculator(**iteration)
    calculator(motion, column, outcrop)
    surface_g = motion.calc_peak(calculator.calc_accel_tf(outcrop, column.location("outcrop", index=0)))
    middles = (site.Location(index, layer, "within", layer.thickness / 2) for index, layer in enumerate(layers))
    stress_kpa = [motion.calc_peak(calculator.calc_stress_tf(outcrop, middle, True)) for middle in middles]
    return surface_g * 100 * G_M_S2, np.array(stress_kpa)


def least_cpu_s(work: Callable[[], Result], times: int) -> tuple[float, Result]:
    spent = []
    for _ in range(times):
        started = time.process_time()
        result = work()
        spent.append(time.process_time() - started)
    return min(spent), result


def compare(profile: Profile, name: str, peak_gal: float) -> dict[str, object]:
    motion = read_motion((DATA / "motions" / name).read_bytes())
    case = profile, motion.acceleration_gal * peak_gal / motion.peak_gal, motion.time_step_s
    surface_gal, stress_kpa = by_pystrata(*case, max_iterations=60)
    peer_s, _ = least_cpu_s(partial(by_pystrata, *case), 1)
    own_s, own = least_cpu_s(partial(respond, *case), 3)
    return {
        "record": f"`{name}`",
        "samples": f"{len(motion.acceleration_gal):,}",
        "base (gal)": peak_gal,
        "greatest strain": f"{own.peak_strain_pct.max():.2f}%",
        "surface (gal)": f"{own.surface_pga_gal:.1f}",
        "by pystrata": f"{surface_gal:.1f}",
        "greatest difference in stress": f"{np.abs(own.peak_stress_kpa / stress_kpa - 1).max():.2%}",
        "CPU (s)": f"{own_s:.3f}",
        "pystrata's": f"{peer_s:.2f}",
        "ratio": f"{peer_s / own_s:.0f}",
    }


def section() -> str:
    profile = urayasu_profile()
    return f"""\
## Site response

Ekijo and pystrata {version("pystrata")} shake the ground of the K-NET station at Urayasu, in the same \
{len(profile.bottom_m)} sublayers down to
{profile.bottom_m[-1]:g} m, with the default hyperbola. Each record is scaled and taken as an outcrop motion.

{markdown_table([compare(profile, *record) for record in RECORDS_GAL.items()])}

The difference in peak stress is the greatest over all sublayers. For the results pystrata may iterate 60 times; it is
timed as it comes, with at most 15, and Ekijo until it converges. The targets are 2%, and a ratio of 10. This checks
the arithmetic, not how well an equivalent-linear model stands for real ground.
"""
