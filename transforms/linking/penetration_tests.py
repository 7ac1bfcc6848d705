"""Standard penetration tests: the N value and the depth at which it counts."""

import numpy as np
import pandas as pd

from transforms.linking.dropped import Ledger
from transforms.messages.message import say

STANDARD_PENETRATION_CM = 30.0
LARGEST_N = 300.0
START_TO_MIDDLE_M = 0.15


def n_values(tests: pd.DataFrame) -> pd.Series:
    """N as stated, else blows for 30 cm; NaN where the row does not say."""
    blows, penetration_cm = tests["blows"], tests["penetration_cm"]
    counted = blows * STANDARD_PENETRATION_CM / penetration_cm.fillna(STANDARD_PENETRATION_CM)  # infinite at 0 cm
    remarked = pd.Series(np.select([tests["outcome"] == "sank", tests["outcome"] == "refusal"], [0, LARGEST_N], np.nan))
    remarked.index = tests.index
    no_evidence = ~(blows > 0) & ~(penetration_cm > 0)
    from_row = counted.mask(no_evidence & remarked.notna()).fillna(remarked)
    return tests["n_value"].fillna(from_row).clip(upper=LARGEST_N)


def settle_tests(tests: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    ledger.report(tests[tests["n_value"] > LARGEST_N], say("n_value_capped", largest=LARGEST_N), "n_value")
    # Rounded, since tests often sit on a layer boundary and 4.15 + 0.15 > 4.3 in floating point.
    tests = tests.assign(n_value=n_values(tests), depth_m=(tests["start_depth_m"] + START_TO_MIDDLE_M).round(3))
    tests = ledger.reject(tests, tests["n_value"].isna(), say("no_n_value"), "start_depth_m")
    repeated = tests.duplicated(["site", "depth_m", "file_id", "source_file"])
    tests = ledger.reject(tests, repeated, say("repeated_test_depth"), "start_depth_m")
    _report_doubtful_units(tests, ledger)
    return _latest_at_each_depth(tests, ledger).sort_values(["site", "depth_m"])


def _report_doubtful_units(tests: pd.DataFrame, ledger: Ledger) -> None:
    """A test that ends before 50 blows has gone its 30 cm. Where most went 3 or 300 cm, mm and cm were confused."""
    full = tests[tests["blows"].between(1, 49)]
    tenfold = full["penetration_cm"].isin([STANDARD_PENETRATION_CM / 10, STANDARD_PENETRATION_CM * 10])
    doubtful = full[tenfold & (tenfold.groupby(full["site"]).transform("mean") > 0.5)].drop_duplicates("site")
    ledger.report(doubtful, say("penetration_unit_doubtful"), "penetration_cm")


def _latest_at_each_depth(tests: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    replaced = tests.duplicated(["site", "depth_m"], keep="last")
    differs = tests["n_value"] != tests.groupby(["site", "depth_m"])["n_value"].transform("last")
    ledger.report(tests[differs], say("test_replaced"), "start_depth_m")
    ledger.absorb(tests[replaced], replaced=True)
    return tests[~replaced]
