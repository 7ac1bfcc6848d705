"""How low the forecast reads on the Fukui plain for what the logs leave out, and for the logs that it leaves out."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from benchmarks.hazard import CRS
from benchmarks.measuring import markdown_table
from transforms.base.frames import Floats, Tables
from transforms.forecast.damage.hazus import hazus_chances
from transforms.forecast.ground.borings import BOUND_FLAGS, Borings
from transforms.forecast.ground.spread import QUANTITIES, Z_NODES, mean_and_sd, to_scale, value_at
from transforms.forecast.ground.stage import spread_under
from transforms.forecast.stage import MOSTLY
from transforms.geo.coordinates import to_metres
from transforms.ground.columns import JUDGED_DEPTH_M
from transforms.settings.study import SurfaceSettings

DONORS, GRID_M = 5, 250
REACH_M = SurfaceSettings().reach_m
POSITION = ["east_m", "north_m"]


def as_borings(known: pd.DataFrame) -> Borings:
    scaled = np.array([to_scale(name, known[name].to_numpy(float)) for name in QUANTITIES])
    flags = known[BOUND_FLAGS].to_numpy(bool).T
    return Borings(known[POSITION].to_numpy(), known["pga_gal"].to_numpy(), scaled, flags, None)


def filled_in(known: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """Untested soil is like the plain's judged soil, and the ground under a short log like that of the nearest long."""
    known = known.merge(tables["liquefaction_borings"][["boring_id", "untested_m", "judged_depth_m"]])
    slices = tables["liquefaction_depths"].dropna(subset="fl")
    slices = slices[slices["boring_id"].isin(known["boring_id"])]
    top_m, bottom_m = slices["top_m"].to_numpy(), slices["bottom_m"].to_numpy()
    thickness_m = bottom_m - top_m
    amounts = {"pl": slices["pl_increment"].fillna(0), "settlement_cm": 100 * slices["volumetric_strain"] * thickness_m}

    short, long = known[known["pl_is_lower_bound"]], known[known["judged_depth_m"] >= JUDGED_DEPTH_M]
    donors = long["boring_id"].to_numpy()[KDTree(long[POSITION]).query(short[POSITION], DONORS)[1]]
    is_donor = np.array([slices["boring_id"].isin(own) for own in donors])
    share_below = np.clip((bottom_m - short[["judged_depth_m"]].to_numpy()) / thickness_m, 0, 1)
    for name, amount in amounts.items():
        known[name] += known["untested_m"] * amount.sum() / thickness_m.sum()
        known.loc[short.index, name] += (is_donor * share_below) @ amount.to_numpy() / DONORS
    return known


def _forecast(known: pd.DataFrame, points_m: Floats) -> pd.DataFrame:
    """For those of the places that are within reach."""
    points_m = points_m[KDTree(known[POSITION]).query(points_m)[0] <= REACH_M]
    places = pd.DataFrame(points_m, columns=POSITION).assign(pga_gal=known["pga_gal"].max(), skip_reason=None)
    rows, _ = spread_under(as_borings(known), places)
    return rows.assign(
        settlement_cm=mean_and_sd(value_at(rows, "settlement_cm", Z_NODES))[0],
        p_damage=hazus_chances(rows, np.zeros(len(rows), bool))["damage"].mean,
    )


def _means(label: str, rows: pd.DataFrame, filled: pd.DataFrame) -> dict[str, object]:
    formats = {"settlement_cm": ".1f", "p_pl_over_15": ".3f", "p_damage": ".3f"}
    return {"places": label, "share": f"{len(rows) / len(filled):.0%}"} | {
        f"`{name}`": f"{rows[name].mean():{how}} → {filled.loc[rows.index, name].mean():{how}}"
        for name, how in formats.items()
    }


def lower_bounds_text(known: pd.DataFrame, tables: Tables) -> str:
    axes = [np.arange(known[name].min() - REACH_M, known[name].max() + REACH_M, GRID_M) for name in POSITION]
    grid_m = np.stack(np.meshgrid(*axes), axis=2).reshape(-1, 2)
    rows, filled = _forecast(known, grid_m), _forecast(filled_in(known, tables), grid_m)
    is_marked = rows["settlement_lower_bound_share"] > MOSTLY
    groups = {
        "all": rows,
        "not `on_lower_bounds`": rows[~is_marked],
        "`on_lower_bounds`": rows[is_marked],
        "`pl_lower_bound_share` over half": rows[rows["pl_lower_bound_share"] > MOSTLY],
    }
    judged = tables["liquefaction_borings"][["boring_id", "pl"]].merge(tables["borings"])
    unused = judged[(judged["pl"] > 15) & ~judged["boring_id"].isin(known["boring_id"])]
    at_unused = _forecast(known, to_metres(unused["lon"], unused["lat"], CRS))["p_pl_over_15"]
    bounds = known[BOUND_FLAGS].sum()
    return f"""\
### What the logs leave out

Of the {len(known)} borings, {bounds.iloc[0]} give only a lower bound of PL, and {bounds.iloc[1]} of settlement. The \
forecast takes them as they stand, and
so do the scores above. To see how low it reads, the gaps are filled with a guess. Untested soil is like the plain's
judged soil, metre for metre, and the ground under a short log is like that of the {DONORS} nearest logs of 20 m. Each
cell has the mean as forecast → with the gaps filled, over a grid of {GRID_M} m within reach. `p_damage` is Hazus's.

{markdown_table([_means(label, own, filled) for label, own in groups.items()])}

Logs that are too short or too little tested are not used, even where they show bad ground. {len(unused)} of them have \
a PL over 15
as it is. Of the {len(at_unused)} within reach, the forecast gives {(at_unused < 0.5).sum()} less than an even chance \
of that."""
