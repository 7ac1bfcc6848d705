import numpy as np
import pytest

from transforms.base.errors import UsageError
from transforms.countermeasures.response.profile import Profile
from transforms.countermeasures.response.site_response import respond, scale_for_surface, sublayers
from transforms.settings.design import Base, Curve, Layer

STEP_S = 0.01
TIME_S = np.arange(1000) * STEP_S
BURST = np.exp(-(((TIME_S - 4) / 1.5) ** 2)) * sum(np.sin(2 * np.pi * hz * TIME_S) for hz in (0.9, 2.3, 5.7, 16)) / 4
BASE = Base(unit_weight_kn_m3=19.6, vs_m_s=400, damping_pct=0)


def ground(*layers):
    made = [Layer(bottom_m=bottom, unit_weight_kn_m3=17.64, vs_m_s=vs, **dict(*more)) for bottom, vs, *more in layers]
    return sublayers(Profile.of(made, BASE, water_table_m=1.5))


def test_a_uniform_layer_follows_the_closed_form():
    """u(z) = cos kz / (cos kH + iα sin kH) for an outcrop motion of 1, and τ = G du/dz."""
    linear = Curve(strain_pct=(0.001, 1), modulus_ratio=(1, 1), damping_pct=(5, 5))
    profile = ground((20, 150, {"curve": linear}))
    response = respond(profile, 100 * BURST, STEP_S)

    spectrum, omega = np.fft.rfft(100 * BURST, 8192)[1:], 2 * np.pi * np.fft.rfftfreq(8192, STEP_S)[1:]
    vs = 150 * np.sqrt(np.sqrt(0.99) + 0.1j)
    k, depth_m = omega / vs, profile.middle_m[:, None]
    surface = spectrum / (np.cos(k * 20) + 1j * (1.8 * vs) / (2.0 * 400) * np.sin(k * 20))
    strain_pct = surface / omega**2 * k * np.sin(k * depth_m)

    def peaks(spectra):
        return np.abs(np.fft.irfft(np.insert(spectra, 0, 0, axis=-1))).max(axis=-1)

    assert response.converged
    assert response.surface_pga_gal == pytest.approx(peaks(surface), rel=1e-3)
    assert response.peak_accel_gal == pytest.approx(peaks(surface * np.cos(k * depth_m)), rel=1e-3)
    assert response.peak_strain_pct == pytest.approx(peaks(strain_pct), rel=1e-3)
    assert response.peak_stress_kpa == pytest.approx(peaks(1.8 * vs**2 * strain_pct / 100), rel=1e-3)


def test_softened_ground_agrees_with_pystrata():
    from benchmarks.validation.site_response import by_pystrata

    profile = ground((2.5, 90), (5.2, 100), (14.2, 170), (20, 140, {"reference_strain_pct": 0.2}))
    record = np.append(300 * BURST, np.zeros(1000))
    response = respond(profile, record, STEP_S)
    surface_gal, stress_kpa = by_pystrata(profile, record, STEP_S, max_iterations=60)
    assert response.converged and response.modulus_ratio.min() < 0.5
    assert response.modulus_ratio[:5] == pytest.approx(1 / (1 + 6.5 * response.peak_strain_pct[:5]), rel=0.003)
    assert response.surface_pga_gal == pytest.approx(surface_gal, rel=0.005)
    assert response.peak_stress_kpa == pytest.approx(stress_kpa, rel=0.005)


def test_sublayers_are_thin_where_soil_is_judged_or_soft():
    profile = ground((3.5, 240, {"na": 10}), (5.5, 40), (26, 800))
    assert profile.bottom_m == pytest.approx([0.75, 1.5, 2.5, 3.5, 4, 4.5, 5, 5.5, 12.75, 20, 26])


def test_ground_that_fails_has_not_converged():
    response = respond(ground((10, 150), (11, 40, {"reference_strain_pct": 0.01})), 1500 * BURST, STEP_S)
    assert not response.converged and np.isfinite(response.peak_stress_kpa).all()


def test_deep_soft_ground_does_not_overflow():
    profile = Profile.of([Layer(bottom_m=500, unit_weight_kn_m3=15, vs_m_s=30)], BASE, 0).divided(25)
    assert 0 < respond(profile, 50 * BURST, STEP_S / 2).surface_pga_gal < 50


def test_a_record_is_scaled_to_a_surface_peak_or_refused():
    profile = ground((5, 110), (12, 140))
    scale = scale_for_surface(profile, BURST, STEP_S, 157)
    assert respond(profile, scale * BURST, STEP_S).surface_pga_gal == pytest.approx(157, rel=0.002)
    with pytest.raises(UsageError, match=r"No scale of the record gives 2500 gal.*Lower surface_pga_gal"):
        scale_for_surface(profile, BURST, STEP_S, 2500)
