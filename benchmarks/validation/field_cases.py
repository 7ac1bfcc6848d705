"""Each method against the field cases of Cetin and others (2018)."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import binomtest, mannwhitneyu

from benchmarks.measuring import DATA, markdown_table
from transforms.liquefaction.fl import GRAVITY_GAL, judge_slices
from transforms.liquefaction.methods.registry import METHODS
from transforms.settings.scenario import Judgement

M_PER_FT, KPA_PER_PSF, JAPANESE_ENERGY = 0.3048, 0.047880259, 1.2


def read_cases(data: Path) -> pd.DataFrame:
    """Each case as one slice of a calculation sheet."""
    table = pd.read_csv(data / "case_histories" / "cetin2018.csv", sep=";", encoding_errors="replace")
    table = table[table["Liquefied?"].isin(["Yes", "No"])].rename(columns=str.strip).reset_index(drop=True)
    numbers = table.apply(pd.to_numeric, errors="coerce")
    depth_m = numbers["Critical Depth (ft)"] * M_PER_FT
    columns = {
        "liquefied": table["Liquefied?"] == "Yes",
        "magnitude": numbers["Magnitude for KMw"],
        "pga_gal": numbers["a max (g)"] * GRAVITY_GAL,
        "n_value": numbers[["N (mean)", "CE", "CB", "CS"]].prod(axis=1, skipna=False) / JAPANESE_ENERGY,
        "rod_factor": numbers["CR"],
        "fines_pct": numbers["FC %"],
        "d50_mm": numbers["D50 (mm)"].where(numbers["D50 (mm)"] > 0),
        "total_stress_kpa": numbers["sv (psf)"] * KPA_PER_PSF,
        "effective_stress_kpa": numbers["sv' (psf)"] * KPA_PER_PSF,
    }
    return pd.DataFrame(columns).assign(depth_m=depth_m, top_m=depth_m, bottom_m=depth_m, log=table.index)


def safety_factors(cases: pd.DataFrame, method: str) -> pd.Series:
    sheets = [
        judge_slices(
            group.assign(skip_reason=None),
            Judgement(method=method, magnitude=magnitude),
            cases["pga_gal"].to_numpy(),
        )
        for magnitude, group in cases.groupby("magnitude")
    ]
    return pd.concat(sheets)["fl"].sort_index()


def scores(cases: pd.DataFrame, method: str) -> dict[str, str | int]:
    fl, liquefied = safety_factors(cases, method), cases["liquefied"]
    right = (fl <= 1) == liquefied
    interval = binomtest(int(right.sum()), len(right)).proportion_ci(method="wilson")
    area = mannwhitneyu(fl[~liquefied], fl[liquefied]).statistic / liquefied.sum() / (~liquefied).sum()
    with_rods = safety_factors(cases.assign(n_value=cases["n_value"] * cases["rod_factor"]), method)
    return {
        "method": f"`{method}`",
        "accuracy (95% interval)": f"{right.mean():.2f} ({interval.low:.2f} to {interval.high:.2f})",
        "liquefied sites missed": int(np.sum(~right & liquefied)),
        "false alarms": int(np.sum(~right & ~liquefied)),
        "area under the ROC curve": f"{area:.2f}",
        "accuracy with the rod correction": f"{((with_rods <= 1) == liquefied).mean():.2f}",
    }


def section() -> str:
    cases = read_cases(DATA)
    liquefied = int(cases["liquefied"].sum())
    return f"""\
## The methods against field cases

Cetin and others (2018) compiled and labelled these {len(cases)} cases: {liquefied} sites that liquefied and \
{len(cases) - liquefied} that did not.
Two marginal cases are left out, and nothing is tuned to the rest.
A site is predicted to liquefy where FL ≤ 1 in its critical layer.

{markdown_table([scores(cases, method) for method in METHODS])}

Each case is one depth, with the compilers' stresses, fines content, D50, PGA and magnitude, converted from feet, psf
and g. Its N is the mean field N times their energy, borehole and sampler factors, over 1.2: the N of a Japanese hammer.
Ekijo applies no correction for short rods; the last column shows what the compilers' factor would change. Every case is
judged, whatever its soil. The JRA and Tokyo methods use motion type I and cw = 1.

No two accuracies differ beyond their intervals, but the errors lean different ways: `jra2012` to false alarms, AIJ to
misses. The methods that take a magnitude, AIJ and `bi2014`, rank the sites better. Many of these cases helped to shape
the methods, `bi2014` above all, so this is no blind test. It tests FL in one layer, not PL, H1 or Dcy.
"""
