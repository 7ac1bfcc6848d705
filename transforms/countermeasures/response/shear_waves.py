"""Shear waves that travel vertically through linear, damped layers on an elastic base."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from transforms.base.frames import Floats
from transforms.countermeasures.response.profile import Profile
from transforms.ground.layers import GRAVITY_M_S2

Complexes = NDArray[np.complexfloating]
_BLOCK = 64


def complex_modulus(modulus: Floats | float, damping: Floats | float) -> Complexes:
    """G (√(1 - 4h²) + 2ih), for motion as exp(+iωt). Its size is G, and a cycle loses the energy that h stands for."""
    return np.asarray(modulus * (np.sqrt(1 - 4 * np.square(damping)) + 2j * damping))


class Waves(NamedTuple):
    """By layer and frequency: the rising and the falling wave at the layer's middle, per unit of outcrop motion."""

    rising: Complexes
    falling: Complexes
    surface: Complexes
    """By frequency: the motion of the surface."""
    modulus_kpa: Complexes
    velocity_m_s: Complexes


def waves_in(profile: Profile, modulus_ratio: Floats, damping: Floats, step_rad_s: float, count: int) -> Waves:
    """At `count` frequencies from 0, `step_rad_s` apart. Single precision is ample, and twice as quick."""
    base = profile.base
    density = np.append(profile.density_t_m3, base.unit_weight_kn_m3 / GRAVITY_M_S2)
    elastic_kpa = density * np.append(profile.vs_m_s**2 * modulus_ratio, base.vs_m_s**2)
    modulus_kpa = complex_modulus(elastic_kpa, np.append(damping, base.damping_pct / 100))
    velocity, impedance = np.sqrt(modulus_kpa / density)[:-1], np.sqrt(modulus_kpa * density)
    reflected = ((1 - impedance[:-1] / impedance[1:]) / 2).astype(np.complex64)
    crossing_s = profile.thickness_m / velocity

    # Both waves are carried down without the rising one's growth, which overflows in deep, soft ground.
    there_and_back = _delays(crossing_s, step_rad_s, count)
    rising, falling = np.ones((2, len(velocity) + 1, count), np.complex64)
    for layer, delay in enumerate(there_and_back):
        falling[layer] *= delay
        at_bottom = falling[layer] * delay
        exchanged = (at_bottom - rising[layer]) * reflected[layer]
        np.add(rising[layer], exchanged, out=rising[layer + 1])
        np.subtract(at_bottom, exchanged, out=falling[layer + 1])

    from_base_s = np.cumsum(crossing_s[::-1])[::-1]
    arrival = _delays(np.append(from_base_s - crossing_s / 2, from_base_s[0]), step_rad_s, count)
    arrival *= 0.5 / rising[-1]
    rising *= arrival
    falling *= arrival
    return Waves(rising[:-1], falling[:-1], 2 * arrival[-1], modulus_kpa[:-1], velocity)


def _delays(time_s: Complexes, step_rad_s: float, count: int) -> Complexes:
    """exp(-iωt) by time and frequency, as products of two short tables: exponentials would be most of the work."""
    phase = -1j * step_rad_s * time_s[:, None]
    coarse = np.exp(phase * np.arange(0, count, _BLOCK))
    coarse[np.abs(coarse) < 1e-12] = 0  # arithmetic is slow near underflow
    fine = np.exp(phase * np.arange(_BLOCK))
    products = coarse.astype(np.complex64)[:, :, None] * fine.astype(np.complex64)[:, None, :]
    return products.reshape(len(time_s), -1)[:, :count]
