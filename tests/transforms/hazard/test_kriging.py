import numpy as np
import pytest
from pykrige import OrdinaryKriging
from scipy.spatial.distance import cdist

from transforms.hazard import kriging
from transforms.hazard.kriging import krige
from transforms.hazard.variogram import Variogram, fit_variogram

MODEL = Variogram(nugget=30, partial_sill=70, range_m=2000)


def scattered(count, side_m=10_000, seed=1):
    random = np.random.default_rng(seed)
    return random.uniform(0, side_m, (count, 2)), random.gamma(2, 6, count)


def field(count, side_m, seed):
    """A synthetic Gaussian field of MODEL, as a sum of waves drawn from the exponential model's spectrum."""
    random = np.random.default_rng(seed)
    points_m = random.uniform(0, side_m, (count, 2))
    waves = random.normal(size=(2, 600)) / np.abs(random.normal(size=600)) * 3 / MODEL.range_m
    smooth = np.cos(points_m @ waves + random.uniform(0, 2 * np.pi, 600)).sum(axis=1) / np.sqrt(300)
    return points_m, MODEL.partial_sill**0.5 * smooth + random.normal(0, MODEL.nugget**0.5, count)


@pytest.mark.parametrize(("count", "neighbours", "nugget"), [(80, 24, 30), (80, 5, 0), (12, None, 30)])
def test_agrees_with_pykrige(count, neighbours, nugget):
    (points_m, values), (targets_m, _) = scattered(count), scattered(200, 14_000, seed=2)
    peer = OrdinaryKriging(*points_m.T, values, "exponential", {"psill": 70, "range": 2000, "nugget": nugget})
    expected, variance = peer.execute("points", *targets_m.T, backend="loop", n_closest_points=neighbours)
    estimate, sd = krige(points_m, values, targets_m, Variogram(nugget, 70, 2000), neighbours or 24)
    np.testing.assert_allclose(estimate, expected, atol=1e-5)
    np.testing.assert_allclose(sd, np.sqrt(variance), atol=1e-5)


def test_one_point_gives_its_value_and_twice_the_variogram():
    estimate, sd = krige(np.zeros((1, 2)), np.array([7.0]), np.array([[0.0, 0], [2000, 0], [1e6, 0]]), MODEL)
    assert estimate == pytest.approx([7, 7, 7])
    assert sd**2 == pytest.approx([60, 2 * (30 + 70 * 0.950213), 200])


def test_borings_at_one_spot_each_count():
    points_m, values = scattered(10, 3000)
    points_m[1:4] = points_m[0]
    target_m = points_m[:1] + 40
    system = np.ones((11, 11))
    system[:10, :10], system[10, 10] = 70 * np.exp(-3 * cdist(points_m, points_m) / 2000) + 30 * np.eye(10), 0
    right = np.append(70 * np.exp(-3 * cdist(target_m, points_m) / 2000), 1)
    solution = np.linalg.solve(system, right)
    estimate, sd = krige(points_m, values, target_m, MODEL)
    assert (estimate[0], sd[0] ** 2) == pytest.approx((solution[:10] @ values, 100 - solution @ right))


@pytest.mark.parametrize("apart_m", [0, 1e-12, 1e-6])
@pytest.mark.parametrize("variogram", [Variogram(0, 70, 2000), Variogram(30, 0, 100), Variogram(0, 0, 100)])
def test_twins_never_make_a_system_singular(apart_m, variogram):
    points_m = np.arange(20)[:, None] * [apart_m, 0.0]
    estimate, sd = krige(points_m, np.tile([0.0, 20], 10), np.array([[0.0, 500]]), variogram)
    assert estimate == pytest.approx([10], abs=0.1)
    assert np.isfinite(sd).all()


def test_columns_share_weights():
    (points_m, values), (targets_m, _) = scattered(50), scattered(30, seed=2)
    both, _ = krige(points_m, np.column_stack([values, 3 - 2 * values]), targets_m, MODEL)
    assert both[:, 0] == pytest.approx(krige(points_m, values, targets_m, MODEL)[0])
    assert both[:, 1] == pytest.approx(3 - 2 * both[:, 0])


def test_no_targets_and_unknown_values():
    points_m, values = scattered(5)
    assert [part.shape for part in krige(points_m, values, np.empty((0, 2)), MODEL)] == [(0,), (0,)]
    with pytest.raises(ValueError, match="finite"):
        krige(points_m, values * np.nan, points_m, MODEL)


def test_order_and_cores_change_no_digit(monkeypatch):
    points_m, values = scattered(1500)
    points_m = points_m.round(-2)  # twins, and ties among neighbours
    targets_m = scattered(kriging.TARGETS_IN_A_BATCH + 1000, seed=2)[0].round(-2)
    results = []
    for cores in (1, 4):
        monkeypatch.setattr("os.cpu_count", lambda cores=cores: cores)
        order = np.random.default_rng(cores).permutation(len(values))
        variogram = fit_variogram(points_m[order], values[order])
        results.append((variogram, np.array(krige(points_m[order], values[order], targets_m, variogram)).tobytes()))
    assert results[0] == results[1]


@pytest.mark.parametrize(("count", "side_m"), [(1000, 15_000), (12_000, 40_000)])
def test_the_fit_finds_a_known_variogram(count, side_m):
    fit = fit_variogram(*field(count, side_m, seed=3))
    assert fit.fallback is None
    assert fit.sill == pytest.approx(100, rel=0.15)
    assert fit.nugget == pytest.approx(30, abs=10)
    assert fit.range_m == pytest.approx(2000, rel=0.35)


@pytest.mark.parametrize(
    ("count", "side_m", "scale", "reason"),
    [
        (0, 10_000, 1, "too_few_sites"),
        (1, 10_000, 1, "too_few_sites"),
        (300, 400, 1, "too_few_sites"),
        (40, 500_000, 1, "too_few_pairs"),
        (300, 10_000, 0, "no_spread"),
        (300, 10_000, 0.001, "no_spread"),
    ],
)
def test_thin_evidence_gives_a_wide_fallback(count, side_m, scale, reason):
    points_m, values = scattered(count, side_m)
    fit = fit_variogram(points_m, 8 + scale * values, fallback_sd=15)
    assert (fit.fallback, fit.sill) == (reason, 225)


def test_a_fallback_is_no_narrower_than_the_values():
    assert fit_variogram(np.zeros((2, 2)), np.array([0.0, 60]), fallback_sd=15).sill == 1800
