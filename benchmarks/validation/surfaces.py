"""The surfaces of PL and H1 on the Fukui plain, in five-fold cross-validation."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import RBFInterpolator
from scipy.spatial import KDTree
from threadpoolctl import threadpool_limits

from benchmarks.measuring import DATA, markdown_table
from benchmarks.surfaces import fit_surfaces
from ekijo.loose.judging import judge_logs, read_logs
from transforms.base.frames import Floats, Tables, empty_frame
from transforms.geo.coordinates import to_metres
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Scenario
from transforms.settings.study import SurfaceSettings
from transforms.sources.records import RECORD_TABLES
from transforms.surfaces.fits import THICK_CRUST_M, THIN_CRUST_M, crust_mistakes
from transforms.surfaces.neighbours import chained_groups
from transforms.surfaces.pga_curves import CURVE_COLUMNS
from transforms.surfaces.selection import usable_values
from transforms.surfaces.spline.interpolation import interpolate
from transforms.surfaces.spline.spots import TWINS_WITHIN_M

SCENARIOS = (Scenario(name="benchmark", method="jra2012", pga_gal=300),)
CRS = "EPSG:6674"
PLAIN = DATA / "fukui_plain"
FOLDS = 5
NO_ROADS = pd.DataFrame({"segment_id": [], "lon": [], "lat": [], "district": []})
Scale = tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]
H1_SCALES: dict[str, Scale] = {
    "H1, in metres": (np.positive, np.positive),
    "ln (H1 + 1)": (np.log1p, np.expm1),
    "1 / (H1 + 3)": (lambda h1_m: 1 / (h1_m + 3), lambda value: 1 / value - 3),
    "**1 / (H1 + 1)**, as Ekijo does": (lambda h1_m: 1 / (h1_m + 1), lambda value: 1 / value - 1),
    "1 / (H1 + 0.5)": (lambda h1_m: 1 / (h1_m + 0.5), lambda value: 1 / value - 0.5),
}


def judge_folder(folder: Path, pga_gal: float = 300) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`borings` and `liquefaction_borings` of a folder of logs."""
    scenarios = (SCENARIOS[0].model_copy(update={"pga_gal": pga_gal}),)
    known = judge_logs(read_logs([folder], (), None), scenarios, GroundSettings())
    return known["borings"], known["liquefaction_borings"]


def fit(borings: pd.DataFrame, judged: pd.DataFrame, roads: pd.DataFrame = NO_ROADS, **settings: float) -> Tables:
    polygons, motions, mesh = (
        empty_frame(RECORD_TABLES[name]) for name in ("district_polygons", "motion_records", "mesh_pga_records")
    )
    inputs = borings, judged, roads, empty_frame(CURVE_COLUMNS), polygons, motions, mesh
    return fit_surfaces(*inputs, SCENARIOS, SurfaceSettings(**settings), CRS)


def inverse_distance(known_m: Floats, values: Floats, targets_m: Floats, power: int, neighbours: int) -> Floats:
    distance_m, nearest = KDTree(known_m).query(targets_m, range(1, neighbours + 1))
    return np.average(values[nearest], axis=1, weights=np.maximum(distance_m, 1e-3) ** -power)


def _usable(borings: pd.DataFrame, judged: pd.DataFrame) -> pd.DataFrame:
    usable, _ = usable_values(judged.merge(borings[["boring_id", "source_file"]]).assign(area=1))
    return borings.merge(usable[["boring_id", "pl", "h1_m"]].dropna())


def _folds(count: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).permutation(count) % FOLDS == np.arange(FOLDS)[:, None]


def held_out_errors(borings: pd.DataFrame, judged: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Each method's error at each usable boring that has a training boring within reach.

    The stage sees only the training borings, so it chooses its weights inside each fold.
    """
    sample = _usable(borings, judged)
    points_m, pl = to_metres(sample["lon"], sample["lat"], CRS), sample["pl"].to_numpy()
    errors = []
    for held in _folds(len(sample), seed):
        roads = sample[held].rename(columns={"boring_id": "segment_id"})
        data = points_m[~held], pl[~held], points_m[held]
        predicted = {
            "Ekijo": fit(sample[~held], judged, roads, cell_m=10_000)["segment_ground"]["pl"],
            "Ekijo, `exact = true`": fit(sample[~held], judged, roads, cell_m=10_000, exact=True)["segment_ground"][
                "pl"
            ],
            "nearest boring": inverse_distance(*data, 1, 1),
            "IDW, power 2, all": inverse_distance(*data, 2, (~held).sum()),
            "IDW, power 2, 12 nearest": inverse_distance(*data, 2, 12),
            "IDW, power 1, 12 nearest": inverse_distance(*data, 1, 12),
        }
        errors.append(pd.DataFrame(predicted).sub(pl[held], axis=0).dropna())
    return pd.concat(errors)


def h1_by_scale(borings: pd.DataFrame, judged: pd.DataFrame) -> list[dict[str, object]]:
    """How each scale classes the held-out borings that have a training boring within reach, over three shuffles."""
    sample, reach_m = _usable(borings, judged), SurfaceSettings().reach_m
    points_m, h1_m = to_metres(sample["lon"], sample["lat"], CRS), sample["h1_m"].to_numpy()
    (spot,) = chained_groups(points_m, TWINS_WITHIN_M)
    found, predicted = [], []
    for held in np.vstack([_folds(len(sample), seed) for seed in range(3)]):
        reached = held & (KDTree(points_m[~held]).query(points_m)[0] <= reach_m)
        scaled = np.array([there(h1_m[~held]) for there, _ in H1_SCALES.values()])
        surfaces = interpolate(points_m[~held], spot[~held], scaled, points_m[reached], reach_m, False)
        found.append(h1_m[reached])
        predicted.append([back(one.values) for one, (_, back) in zip(surfaces, H1_SCALES.values(), strict=True)])
    found_m = np.concatenate(found)
    return [_h1_row(name, found_m, own_m) for name, own_m in zip(H1_SCALES, np.hstack(predicted), strict=True)]


def _h1_row(scale: str, found_m: Floats, predicted_m: Floats) -> dict[str, object]:
    mistakes = crust_mistakes(found_m, predicted_m)
    found, predicted = (np.digitize(h1_m, [THIN_CRUST_M, THICK_CRUST_M], True) for h1_m in (found_m, predicted_m))
    return {
        "spread as": scale,
        "thin, put over 3 m": f"{mistakes['missed'] / mistakes['thin_crust_borings']:.0%}",
        "thin, put over 5 m": f"{np.mean(predicted[found == 0] == 2):.0%}",
        "thick, put up to 5 m": f"{mistakes['alarms'] / mistakes['thick_crust_borings']:.0%}",
        "thick, put up to 3 m": f"{np.mean(predicted[found == 2] == 0):.0%}",
        "in the right class": f"{np.mean(predicted == found):.0%}",
        "RMSE": f"{np.sqrt(np.mean((predicted_m - found_m) ** 2)):.1f} m",
    }


@threadpool_limits.wrap(1, "blas")
def _speed(borings: pd.DataFrame, judged: pd.DataFrame) -> str:
    started = time.process_time()
    grid = fit(borings, judged)["ground_grid"]
    own_s = time.process_time() - started
    known = borings[["boring_id", "lon", "lat"]].merge(judged[["boring_id", "pl", "water_table_m", "h1_m", "h2_m"]])
    known = known.dropna()
    started = time.process_time()
    peer = RBFInterpolator(to_metres(known["lon"], known["lat"], CRS), known.iloc[:, 3:], smoothing=1e4)
    peer(to_metres(grid["lon"], grid["lat"], CRS))
    peer_s = time.process_time() - started
    return (
        f"Choosing the weights and reading the four surfaces at {len(grid):,} nodes takes {own_s:.1f} CPU seconds on "
        f"one thread. That is\n{own_s / peer_s:.1f} times as long as SciPy's thin-plate spline with one fixed weight."
    )


def _rmse_rows(errors: list[pd.DataFrame]) -> list[dict[str, object]]:
    rmse = pd.DataFrame([(error**2).mean() ** 0.5 for error in errors])
    return [
        {
            "method": name,
            "RMSE, mean of the shuffles": f"{own.mean():.2f}",
            "range": f"{own.min():.2f} to {own.max():.2f}",
        }
        for name, own in rmse.items()
    ]


def _h1_table(pga_gal: float) -> str:
    tables = judge_folder(PLAIN, pga_gal)
    h1_m = _usable(*tables)["h1_m"]
    counts = f"{(h1_m <= THIN_CRUST_M).sum()} borings are thin and {(h1_m > THICK_CRUST_M).sum()} thick"
    return f"At {pga_gal:g} gal, {counts}:\n\n{markdown_table(h1_by_scale(*tables))}"


def section() -> str:
    borings, judged = judge_folder(PLAIN)
    errors = [held_out_errors(borings, judged, seed) for seed in range(5)]
    return f"""\
## The ground surfaces

Of the Fukui plain's {len(borings)} borings, {len(_usable(borings, judged))} are \
[used for PL and H1](explanation/methods/surfaces.md#which-borings-are-used). They are
judged by `jra2012` and dealt at random into {FOLDS} folds. Each fold is predicted from the others, which alone
choose the weights. A boring with none of them within `reach_m` is not scored. Borings stand in clusters, so these
errors hold near a boring; [the mesh map's](#the-mesh-map-of-pl) show what to expect away from one.

The error in PL at 300 gal, over five shuffles, beside inverse distance weighting (IDW):

{markdown_table(_rmse_rows(errors))}

{_speed(borings, judged)}

### The scale of H1

The classes of H1 are those of the land rank: thin up to 3 m, thick over 5 m, and one between. A thin crust that is
put in a safer class is the dangerous mistake; a thick one in a graver class is the price of avoiding it. The shares
are over three shuffles.

{_h1_table(200)}

{_h1_table(300)}

No scale puts over 60% of the borings in the right class: a scale only chooses which way to err. In metres, most
thin crusts are missed. Ekijo's scale halves those misses, and cuts those that pass for thick to a quarter or less. The
price is high: at 300 gal most thick crusts are put in a graver class, and the error in metres grows. A smaller offset
misses fewer still, and takes a fifth to a third of the thick crusts for thin. The scale was chosen on this plain, so
expect no better elsewhere. Even so it misses 30 to 45% of the thin crusts: an interpolated H1 shows where to
bore, and does not clear a site.
"""
