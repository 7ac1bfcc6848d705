"""The map of PL on the Fukui plain: its errors where whole sites are left out, and its speed."""

import numpy as np
import pandas as pd

from benchmarks.hazard import CRS, SCENARIO, judged_plain, speed_section
from benchmarks.measuring import markdown_table
from benchmarks.validation.surfaces import inverse_distance
from transforms.hazard.kriging import krige
from transforms.hazard.pl_map import FALLBACK_SD, usable_borings
from transforms.hazard.variogram import fit_variogram
from transforms.liquefaction.per_boring.pl_h1_h2 import pl_class
from transforms.surfaces.neighbours import chained_groups

CASES = ((300, 250), (300, 100), (300, 500), (150, 250))
"""PGA in gal, and the step in metres that chains borings into a site. The first is the main one."""
IDW = {f"power {power}, {count} nearest": (power, count) for power in (2, 1, 3) for count in (12, 24, 48)}
USUAL_IDW = "power 2, 12 nearest"
Z_90 = 1.645


def left_out_by_site(known: pd.DataFrame, link_m: float) -> pd.DataFrame:
    """Each boring as predicted without its site, which has no part in the variogram either."""
    points_m, pl = known[["east_m", "north_m"]].to_numpy(), known["pl"].to_numpy()
    (site,) = chained_groups(points_m, link_m)
    predicted = []
    for number in range(site.max() + 1):
        held = site == number
        data = points_m[~held], pl[~held], points_m[held]
        estimate, sd = krige(*data, fit_variogram(*data[:2], FALLBACK_SD))
        peers = {name: inverse_distance(*data, *settings) for name, settings in IDW.items()}
        own = {"site": number, "pl": pl[held], "kriged": estimate.clip(0, 100).round(1), "sd": sd}
        predicted.append(pd.DataFrame(own | peers | {"mean": pl[~held].mean()}))
    rows = pd.concat(predicted, ignore_index=True)
    return rows.assign(held=(rows["kriged"] - rows["pl"]).abs() <= Z_90 * rows["sd"])


def scores(rows: pd.DataFrame, pga_gal: float, link_m: float) -> dict[str, object]:
    squares = rows[["kriged", "mean", *IDW]].sub(rows["pl"], axis=0) ** 2
    rmse = squares.mean() ** 0.5
    by_site = squares[["kriged", USUAL_IDW]].assign(borings=1).groupby(rows["site"]).sum().to_numpy()
    kriged, idw, borings = by_site[np.random.default_rng(0).integers(len(by_site), size=(2000, len(by_site)))].sum(1).T
    low, high = np.percentile(np.sqrt(kriged / borings) - np.sqrt(idw / borings), [2.5, 97.5])
    return {
        "PGA, step": f"{pga_gal} gal, {link_m} m",
        "sites": len(by_site),
        "kriging": f"{rmse['kriged']:.2f}",
        "IDW": f"{rmse[USUAL_IDW]:.2f}",
        "difference, 95% interval": f"{low:+.2f} to {high:+.2f}",
        "best IDW": f"{rmse[list(IDW)].min():.2f}",
        "regional mean": f"{rmse['mean']:.2f}",
        "within the 90% interval": f"{rows['held'].mean():.1%}",
    }


def by_class(rows: pd.DataFrame) -> list[dict[str, object]]:
    rows = rows.assign(mapped=pl_class(rows["kriged"].to_numpy()), found=pl_class(rows["pl"].to_numpy()))
    return [
        {
            "class on the map": f"`{name}`",
            "borings": len(own),
            "in that class": f"{(own['found'] == name).mean():.0%}",
            "with PL over 15": f"{(own['pl'] > 15).mean():.0%}",
            "within the 90% interval": f"{own['held'].mean():.0%}",
        }
        for name, own in rows.sort_values("kriged").groupby("mapped", sort=False)
    ]


def section() -> str:
    results = []
    for pga_gal, link_m in CASES:
        tables = judged_plain(scenario=SCENARIO.model_copy(update={"pga_gal": pga_gal}))
        results.append(left_out_by_site(usable_borings(tables["borings"], tables["liquefaction_borings"], CRS), link_m))
    return f"""\
## The mesh map of PL

Of the Fukui plain's {len(tables["borings"])} borings, {len(results[0])} are fit to be kriged. They are judged by \
`{SCENARIO.method}`. Any two borings within
a given step of each other belong to one site. Each site in turn is left out, the variogram is fitted again, and the
site's borings are predicted from the rest, so no boring is predicted from one nearer than that step.

{markdown_table([scores(rows, *case) for rows, case in zip(results, CASES, strict=True)])}

The errors are root mean squares, in PL. IDW is inverse distance weighting with {USUAL_IDW}; the best IDW is
picked afterwards from powers 1 to 3 and 12 to 48 neighbours. The difference is kriging less IDW, with sites resampled.
The 90% interval is `pl` ± {Z_90} `pl_sd`. The targets are an error no greater than IDW's, and 85 to 95% within it.
Both are met, but the lead over IDW is slight, and the best IDW does a little better than kriging. Away from a site's
own borings no method gains much on the regional mean, so a cell's class is a guide to where to bore, not a finding.

The intervals are right on average, not everywhere: PL scatters more where it is high, and `pl_sd` does not follow it.
For the first row:

{markdown_table(by_class(results[0]))}

{speed_section()}
"""
