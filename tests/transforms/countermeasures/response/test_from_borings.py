import pytest

from tests.judged_logs import described, log
from transforms.base.errors import UsageError
from transforms.countermeasures.response.from_borings import layers_of_boring, untested_thickness_m
from transforms.ground.logs import logs_of
from transforms.settings.ground import GroundSettings


def layers_of(*parts, measure=layers_of_boring, **options):
    tables = described(log(*parts, **options))
    logs = logs_of(*(tables[name] for name in ("borings", "soil_layers", "spt_tests", "soil_tests")))
    return measure(logs, GroundSettings())


def test_a_log_becomes_layers_with_vs_and_only_its_sand_is_judged():
    soils = [(5, "中砂"), (9, "粘土"), (10, "中砂", {"vs_m_s": 222}), (11, "粘土"), (12, "泥岩")]
    layers = layers_of(soils, [(2, 8), (4, 27), (6, 0), (8, 8), (9.5, 1)])
    assert [layer.bottom_m for layer in layers] == [1, 3, 5, 7, 9, 10, 11, 12]
    assert [layer.vs_m_s for layer in layers] == pytest.approx([160, 160, 240, 50, 200, 222, 100, 294.72], abs=0.01)
    assert [layer.n_value for layer in layers] == [None, 8, 27, None, None, 1, None, None]
    assert [layer.fines_pct for layer in layers[:4]] == [None, 10, 10, None]
    assert [layer.unit_weight_kn_m3 for layer in layers[:2]] == [18, 20]
    assert (layers[0].friction_deg, layers[4].friction_deg, layers[4].cohesion_kpa) == (15 + 160**0.5, 0, 50)
    # At 6 m σ'v = 18 + 4 × 20 + 16.5 - 5 × 9.8 = 65.5 kPa, and G0 = 16.5 / 9.8 × 50² = 4209 kPa.
    strains_pct = [layer.reference_strain_pct for layer in layers[2:5]]
    assert strains_pct == pytest.approx([0.1, 30 * 65.5 / 4209, 0.2], rel=1e-3)


@pytest.mark.parametrize(
    ("soils", "tests", "message"),
    [
        ([], [(2, 5)], "no layers"),
        ([(5, "砂")], [], "no penetration test"),
        ([(5, "砂", {"unit_weight_kn_m3": 9})], [(2, 5)], "unit_weight_kn_m3 of 9"),
    ],
)
def test_a_log_that_gives_no_column_says_why(soils, tests, message):
    with pytest.raises(UsageError, match=message):
        layers_of(soils, tests)


def test_one_test_does_not_speak_for_any_thickness():
    """Below water at 1 m: the sand from 3.5 to 9 m, and the 2 m of sand under the clay."""
    assert layers_of([(9, "中砂"), (12, "粘土"), (14, "中砂")], [(2, 8)], measure=untested_thickness_m) == 7.5
