"""One-dimensional, equivalent-linear site response."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.optimize import brentq

from transforms.base.errors import UsageError
from transforms.base.frames import Floats
from transforms.countermeasures.response.iteration import settle
from transforms.countermeasures.response.profile import Profile
from transforms.countermeasures.response.shear_waves import Complexes, Waves, waves_in
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.messages.message import say
from transforms.settings.scenario import GREATEST_PGA_GAL

EFFECTIVE_STRAIN = 0.65
TOLERANCE = 0.002
"""A run has converged when no layer's strain differs by more than this share from the one that softened it."""
TRUSTED_STRAIN_PCT = 1
"""Beyond it an equivalent-linear run gets a warning."""
GREATEST_STRAIN_PCT = 10
"""A layer strained so far has failed, and shields the soil above it: such a run counts as not converged."""
SUBLAYER_CROSSING_S = 1 / 80
"""An eighth of a wave of 10 Hz."""
MOST_VALUES = 50_000_000
"""Sublayers times samples: a little over 1 GB."""
_ROUNDS, _STEPS_IN_A_ROUND = 12, 60
_QUIET_S, _QUIET_PERIODS = 10, 10
_SKETCH_HZ, _SKETCH_ENERGY = 12.5, (0.002, 0.98)


@dataclass(frozen=True)
class Response:
    """The arrays are at the middle of each layer."""

    surface_pga_gal: float
    peak_accel_gal: Floats
    peak_strain_pct: Floats
    peak_stress_kpa: Floats
    modulus_ratio: Floats
    damping: Floats
    converged: bool


class _Spectrum(NamedTuple):
    acceleration_gal: Complexes
    velocity_cm_s: Complexes
    step_rad_s: float


def sublayers(profile: Profile, *, any_may_be_judged: bool = False) -> Profile:
    cut = profile.cut_at()
    is_judged = (any_may_be_judged | ~(np.isnan(cut.na) & np.isnan(cut.n_value))) & (cut.middle_m < JUDGED_DEPTH_M)
    return cut.divided(np.minimum(cut.vs_m_s * SUBLAYER_CROSSING_S, np.where(is_judged, 1, np.inf)))


def quiet_s(profile: Profile) -> float:
    """The rest that must follow a record, or the ringing wraps round to its start."""
    return max(_QUIET_S, _QUIET_PERIODS * 4 * float((profile.thickness_m / profile.vs_m_s).sum()))


def respond(profile: Profile, acceleration_gal: Floats, time_step_s: float) -> Response:
    """To an outcrop motion at the base.

    The iteration runs on a sketch of the record: its strong part, without high frequencies. After each round the
    whole record corrects the sketch's strains, and it alone decides convergence and gives the results.
    """
    acceleration_gal = acceleration_gal - acceleration_gal.mean()
    quiet = round(quiet_s(profile) / time_step_s)
    if (layers := len(profile.bottom_m)) * (samples := len(acceleration_gal) + quiet) > MOST_VALUES:
        raise UsageError(say("design_unusable.too_large", layers=layers, samples=samples))
    whole = _spectrum(acceleration_gal, time_step_s, quiet, np.inf)
    sketch = _spectrum(_strong_part(acceleration_gal), time_step_s, quiet // 2, _SKETCH_HZ)

    def sketched(correction: Floats | float, log_strain: Floats) -> Floats:
        waves = _waves(profile, log_strain, sketch)
        return log_effective(_peaks(_strains_pct(waves, sketch))) + correction

    log_strain = log_effective(np.abs(fft.irfft(whole.velocity_cm_s)).max() / profile.vs_m_s)
    correction: Floats | float = 0.0
    for round_number in range(_ROUNDS):
        tolerance = TOLERANCE / 4 if round_number else TOLERANCE * 2
        log_strain = settle(partial(sketched, correction), log_strain, tolerance, _STEPS_IN_A_ROUND)
        waves = _waves(profile, log_strain, whole)
        strains_pct = _strains_pct(waves, whole)
        peak_strain_pct = _peaks(strains_pct)
        if settled := np.abs(log_effective(peak_strain_pct) - log_strain).max() < TOLERANCE:
            break
        correction = log_effective(peak_strain_pct) - sketched(0.0, log_strain)

    modulus_ratio, damping = profile.softened(np.exp(log_strain))
    return Response(
        surface_pga_gal=float(_peaks(waves.surface * whole.acceleration_gal)),
        peak_accel_gal=_peaks((waves.rising + waves.falling) * whole.acceleration_gal),
        peak_strain_pct=peak_strain_pct,
        peak_stress_kpa=_peaks(strains_pct * (waves.modulus_kpa[:, None] / 100).astype(np.complex64)),
        modulus_ratio=modulus_ratio,
        damping=damping,
        converged=bool(settled and peak_strain_pct.max() < GREATEST_STRAIN_PCT),
    )


def scale_for_surface(profile: Profile, acceleration_gal: Floats, time_step_s: float, surface_pga_gal: float) -> float:
    """The factor on the record that gives this peak at the surface. It is sought from weak shaking upwards, since
    ground that softens can give the same peak again under a far stronger motion."""
    reached_gal: dict[float, float] = {}

    def excess(scale: float) -> float:
        if scale not in reached_gal:
            response = respond(profile, acceleration_gal * scale, time_step_s)
            if not response.converged:
                raise UsageError(say("design_unusable.surface_not_converged", **gap()))
            reached_gal[scale] = response.surface_pga_gal
        return reached_gal[scale] / surface_pga_gal - 1

    def gap() -> dict[str, float]:
        return {"wanted_gal": surface_pga_gal, "reached_gal": max(reached_gal.values(), default=0)}

    peak_gal = float(np.abs(acceleration_gal - acceleration_gal.mean()).max())
    weak = surface_pga_gal / peak_gal / 4
    while excess(weak) > 0:
        weak /= 2
    while excess(strong := weak * 1.5) < 0:
        if strong * peak_gal > GREATEST_PGA_GAL:
            raise UsageError(say("design_unusable.surface_not_reached", tried_gal=GREATEST_PGA_GAL, **gap()))
        weak = strong
    scale = float(brentq(excess, weak, strong, rtol=5e-4))
    if abs(excess(scale)) > 0.01:
        raise UsageError(say("design_unusable.surface_jumps", **gap()))
    return scale


def _strong_part(acceleration_gal: Floats) -> Floats:
    energy = np.cumsum(acceleration_gal**2)
    first, last = np.searchsorted(energy, np.multiply(_SKETCH_ENERGY, energy[-1]))
    return acceleration_gal[first : last + 1]


def _spectrum(acceleration_gal: Floats, time_step_s: float, quiet: int, highest_hz: float) -> _Spectrum:
    half = fft.next_fast_len((len(acceleration_gal) + quiet + 1) // 2, real=True)
    kept = min(half, fft.next_fast_len(int(min(half, highest_hz * 2 * half * time_step_s)) + 1, real=True))
    spectrum = fft.rfft(acceleration_gal, 2 * half)[: kept + 1] * (kept / half)
    step_rad_s = np.pi / (half * time_step_s)
    velocity = np.append(0, spectrum[1:] / (1j * step_rad_s * np.arange(1, kept + 1)))
    return _Spectrum(spectrum.astype(np.complex64), velocity.astype(np.complex64), step_rad_s)


def _waves(profile: Profile, log_strain: Floats, spectrum: _Spectrum) -> Waves:
    modulus_ratio, damping = profile.softened(np.exp(log_strain))
    return waves_in(profile, modulus_ratio, damping, spectrum.step_rad_s, len(spectrum.acceleration_gal))


def _strains_pct(waves: Waves, spectrum: _Spectrum) -> Complexes:
    """A wave's strain is the soil's velocity over the wave's; cm/s over m/s is per cent."""
    strains = waves.rising - waves.falling
    strains *= spectrum.velocity_cm_s
    strains *= (1 / waves.velocity_m_s[:, None]).astype(np.complex64)
    return strains


def _peaks(spectra: Complexes) -> Floats:
    histories = fft.irfft(spectra)
    return np.maximum(histories.max(axis=-1), -histories.min(axis=-1)).astype(float)


def log_effective(peak_strain_pct: Floats) -> Floats:
    return np.log(EFFECTIVE_STRAIN * np.clip(peak_strain_pct, 1e-9, GREATEST_STRAIN_PCT))
