"""Each rule gets rows that are right by hand, and then a planted fault."""

import pytest

from tests.expectations.agreement.audits import BORING, failed

# At N = 0, εv = 1.5 · 0.08. Over 2 m that is 24 cm, and at a depth of 4 m an LSN of 60.
LOOSE = BORING | {"depth_m": 4, "top_m": 3, "bottom_m": 5, "fl": 0.3}
LOOSE |= {"strain_n": 0, "strain_fl": 0.2, "volumetric_strain": 0.12}
JUDGED = BORING | {"magnitude": 7, "pl_is_lower_bound": False, "untested_m": 0, "pga_gal": 300, "h1_m": 3, "h2_m": 2}
JUDGED |= {"settlement_cm": 24, "lsn": 60, "settlement_is_lower_bound": False, "ishihara_damage": False}
UNKNOWN = dict.fromkeys(("settlement_cm", "lsn", "settlement_is_lower_bound"))


@pytest.mark.parametrize(
    ("changes", "holds"),
    [({}, True), ({"strain_fl": 2, "volumetric_strain": 0}, True), ({"strain_n": 1}, False), ({"fl": None}, False)],
)
def test_strains(changes, holds):
    assert (not failed("liquefaction_depths_of_strains", liquefaction_depths=[BORING, LOOSE | changes])) == holds


@pytest.mark.parametrize(
    ("changes", "slices", "checks"),
    [
        ({}, [LOOSE], ""),
        (UNKNOWN | {"magnitude": None}, [BORING | {"fl": 0.3}], ""),
        (UNKNOWN | {"skip_reason": "no_tests"}, [], ""),
        ({"untested_m": 0.1, "settlement_is_lower_bound": True}, [LOOSE], ""),
        (UNKNOWN | {"skip_reason": "no_tests", "settlement_cm": 0}, [], "settlement_is_the_sum"),
        ({"settlement_cm": 23.9}, [LOOSE], "settlement_is_the_sum"),
        ({"lsn": None}, [LOOSE], "lsn_is_the_sum"),
        ({}, [LOOSE, LOOSE | {"volumetric_strain": None}], "each_fl_has_a_strain"),
        ({"untested_m": 0.1}, [LOOSE], "untested_settlement_is_marked"),
        ({"pl_is_lower_bound": True}, [LOOSE], "untested_settlement_is_marked"),
    ],
)
def test_sums(changes, slices, checks):
    tables = {
        "liquefaction_borings": [JUDGED | changes],
        "liquefaction_depths": [LOOSE | {"scenario": "other"}, *slices],
    }
    assert failed("liquefaction_borings_of_settlement", **tables) == set(checks.split())


@pytest.mark.parametrize(
    ("changes", "check"),
    [
        *(({}, ""), ({"h1_m": 2.9, "ishihara_damage": True}, ""), ({"pga_gal": 100}, "")),
        *(({"pga_gal": 700, "ishihara_damage": True}, ""), ({"pga_gal": 700, "h2_m": 0}, "")),
        ({"ishihara_damage": None, "no_ishihara_reason": "deeper_layer"}, ""),
        ({"ishihara_damage": None, "skip_reason": "no_tests"}, ""),
        ({"ishihara_damage": None}, "ishihara_null_has_a_reason"),
        ({"skip_reason": "no_tests"}, "ishihara_null_has_a_reason"),
        *(
            (fault, "ishihara_follows_the_chart")
            for fault in (
                *({"h1_m": 2.9}, {"h1_m": 3.1, "ishihara_damage": True}, {"pl_is_lower_bound": True}),
                *({"pga_gal": 700, "h1_m": 15}, {"pga_gal": 100, "h1_m": 1, "ishihara_damage": True}),
            )
        ),
    ],
)
def test_the_verdict(changes, check):
    assert failed("liquefaction_borings_of_surface_damage", liquefaction_borings=[JUDGED | changes]) == set(
        check.split()
    )
