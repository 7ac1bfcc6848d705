"""A sample's grading goes together, and each method screens it by its own limits."""

import numpy as np
import pytest
from pytest import approx

from tests.judged_logs import AIJ, described, judged, judged_tables, log, values
from transforms.settings.scenario import Scenario

MEASURES = ["fines_pct", "clay_pct", "d50_mm", "d10_mm", "plasticity_index"]


def test_a_seam_of_clay_does_not_rule_out_the_sand_below_it():
    """At 4 m: σv = 17.5 + 3·19.5 = 76, σ'v = 46.6, Na = 5 √(98 / 46.6) + 1.2·2 = 9.651, 16 √Na = 49.71.

    R = 0.2565 (0.4971 + 0.0010) = 0.12776, L = 0.65·0.94·(200 / 980)·76 / 46.6 = 0.20336, so FL = 0.6282.
    Its slice, 3 to 5 m, adds 0.3718·8·2 = 5.95.
    """
    seam = {"fines_pct": 60, "clay_pct": 30, "plasticity_index": 25}
    boring = log([(5, "細砂"), (20, "粘土")], [(2, 5), (4, 5)], [(2, seam), (4, {"fines_pct": 7})])
    sheet, result = judged(boring, pga_gal=200, **AIJ)
    assert values(sheet["skip_reason"]) == ["too_clayey", None]
    assert values(sheet.loc[1, ["clay_pct", "plasticity_index", "fl"]]) == [None, None, approx(0.6282, abs=2e-4)]
    assert values(result[["pl", "h1_m", "land_rank"]]) == [approx(5.95, abs=0.01), 3, "C"]


@pytest.mark.parametrize("method", [{}, AIJ])
@pytest.mark.parametrize(
    ("other_at_m", "other", "ip"),
    [
        (2, {"fines_pct": 80}, None),
        (3, {}, None),  # as far off as the graded one, and no nearer
        (5, {"fines_pct": 80}, None),  # at the same depth, but another sample
        (3.1, {}, 25),
        (4.9, {}, 25),
        (5, {}, 25),  # the same sample, in a table of its own
        (5.1, {}, None),
    ],
)
def test_ip_comes_from_the_graded_sample_or_a_nearer_one(other_at_m, other, ip, method):
    samples = [(5, {"fines_pct": 40}), (other_at_m, other | {"plasticity_index": 25})]
    sheet, _ = judged(log([(6, "シルト質砂")], [(4, 3)], samples), **method)
    assert values(sheet.loc[0, ["plasticity_index", "skip_reason"]]) == [ip, ip and "plastic"]


def test_coarse_grains_are_not_lent_either():
    samples = [(2, {"d50_mm": 15, "d10_mm": 2}), (4, {"fines_pct": 5})]
    sheet, _ = judged(log([(5, "中砂")], [(2, 5), (4, 5)], samples))
    assert values(sheet["skip_reason"]) == ["too_coarse", None]
    assert values(sheet["fines_pct"]) == [10, 5]
    assert values(sheet["d50_mm"]) == [15, 0.35]


def test_no_value_is_ever_filled_from_another_sample():
    """Each value names its sample, and a search through the samples says which one a test must have."""
    random = np.random.default_rng(13)
    logs, expected = [], []
    for number in range(150):
        middles = np.sort(random.choice(np.arange(2, 40), random.integers(1, 7), replace=False)) / 4
        samples = [
            (
                at,
                {
                    name: base + at
                    for name, base in zip(MEASURES, (50, 10, 2, 1, 20), strict=True)
                    if random.random() < 0.4
                },
            )
            for at in middles.tolist()
        ]
        logs.append(log([(5, "砂"), (10, "砂")], [(z, 5) for z in range(2, 11)], samples, name=f"{number:03}"))
        for z in range(2, 11):
            by_distance = sorted((abs(at - z), at, given) for at, given in samples if (at <= 5) == (z <= 5))
            far, _, own = next((one for one in by_distance if one[2].keys() & MEASURES[:4]), (99, None, {}))
            nearer = [given for distance, _, given in by_distance if distance < far and given]
            expected.append([(own | next(iter(nearer), {})).get(name, np.nan) for name in MEASURES])
    sheet = judged_tables(*logs, scenarios=(Scenario(pga_gal=200, **AIJ),))["liquefaction_depths"]
    sheet["fines_pct"] = sheet["fines_pct"].where(sheet["property_source"] == "measured")
    sheet["d50_mm"] = sheet["d50_mm"].where(sheet["d50_source"] == "measured")
    np.testing.assert_array_equal(sheet[MEASURES], expected)


@pytest.mark.parametrize(
    ("sample", "found"),
    [
        ({"fines_pct": 8, "clay_pct": 24}, ["24.0 > 8.0"]),
        ({"d50_mm": 0.2, "d10_mm": 1.5}, ["1.5 > 0.2"]),
        ({"fines_pct": 8, "clay_pct": 8, "d50_mm": 0.2, "d10_mm": 0.2}, []),
    ],
)
def test_an_impossible_grading_is_reported_and_rules_nothing_out(sample, found):
    boring = log([(5, "砂")], [(3, 5)], [(3, sample)])
    findings = described(boring)["findings"]
    assert findings[["code", "value"]].values.tolist() == [["impossible_grading", value] for value in found]
    assert [values(judged(boring, **method)[0]["skip_reason"]) for method in ({}, AIJ)] == [[None], [None]]


LOOSE_GRAVEL = log([(5, "砂礫")], [(3, 6)], [(3, {"fines_pct": 3, "d50_mm": 14, "d10_mm": 1.2})])


def test_aij_judges_loose_gravel():
    """σv = 19 + 2·21 = 61, σ'v = 41.4, Na = 6 √(98 / 41.4) = 9.231, R = 0.2565 (0.48613 + 0.00075) = 0.12488.

    L = 0.65·0.955·(200 / 980)·61 / 41.4 = 0.18666, so FL = 0.6690 and PL = 0.3310·8.5·4 = 11.25.
    """
    assert values(judged(LOOSE_GRAVEL, pga_gal=200, **AIJ)[1][["min_fl", "pl"]]) == approx([0.6690, 11.25], rel=5e-4)


@pytest.mark.parametrize(
    ("method", "reason"), [("jra2017", "too_coarse"), ("tokyo2012", "too_coarse"), ("aij2019", None), ("bi2014", None)]
)
def test_only_jra_and_tokyo_limit_the_grain_size(method, reason):
    assert values(judged(LOOSE_GRAVEL, method=method, magnitude=7.5)[0]["skip_reason"]) == [reason]
