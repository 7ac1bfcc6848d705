"""The PL surface against its peers in five-fold cross-validation: python benchmarks/surfaces.py FOLDER_OF_XML_LOGS"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import RBFInterpolator
from scipy.spatial import KDTree

from ekijo.judging import judge_logs, read_logs
from transforms.coordinates import to_metres
from transforms.frames import Floats, Tables
from transforms.settings.ground import GroundSettings
from transforms.settings.scenario import Scenario
from transforms.settings.surfaces import SurfaceSettings
from transforms.surfaces.selection import usable_values
from transforms.surfaces.stage import fit_surfaces

SCENARIOS = (Scenario(name="benchmark", method="jra2012", pga_gal=300),)
CRS = "EPSG:6674"
FOLDS = 5
NO_ROADS = pd.DataFrame({"segment_id": [], "lon": [], "lat": []})


def judge_folder(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`borings` and `liquefaction_borings` of a folder of logs."""
    known = judge_logs(read_logs([folder], (), None), SCENARIOS, GroundSettings())
    return known["borings"], known["liquefaction_borings"]


def fit(borings: pd.DataFrame, judged: pd.DataFrame, roads: pd.DataFrame = NO_ROADS, **settings: float) -> Tables:
    return fit_surfaces(borings, judged, roads, SCENARIOS, SurfaceSettings(**settings), CRS)


def inverse_distance(known_m: Floats, values: Floats, targets_m: Floats, power: int, neighbours: int) -> Floats:
    distance_m, nearest = KDTree(known_m).query(targets_m, range(1, neighbours + 1))
    return np.average(values[nearest], axis=1, weights=np.maximum(distance_m, 1e-3) ** -power)


def held_out_errors(borings: pd.DataFrame, judged: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Each method's error at each usable boring that has a training boring within reach.

    The stage sees only the training borings, so it chooses its weights inside each fold.
    """
    usable, _ = usable_values(judged.merge(borings[["boring_id", "source_file"]]).assign(area=1))
    sample = borings.merge(usable[["boring_id", "pl"]].dropna())
    points_m, pl = to_metres(sample["lon"], sample["lat"], CRS), sample["pl"].to_numpy()
    fold_of = np.random.default_rng(seed).permutation(len(sample)) % FOLDS
    errors = []
    for held in fold_of == np.arange(FOLDS)[:, None]:
        roads = sample[held].rename(columns={"boring_id": "segment_id"})
        data = points_m[~held], pl[~held], points_m[held]
        predicted = {
            "spline in tension": fit(sample[~held], judged, roads, cell_m=10_000)["segment_ground"]["pl"],
            "exact spline": fit(sample[~held], judged, roads, cell_m=10_000, exact=True)["segment_ground"]["pl"],
            "nearest boring": inverse_distance(*data, 1, 1),
            "IDW, power 2, all": inverse_distance(*data, 2, (~held).sum()),
            "IDW, power 2, 12 nearest": inverse_distance(*data, 2, 12),
            "IDW, power 1, 12 nearest": inverse_distance(*data, 1, 12),
        }
        errors.append(pd.DataFrame(predicted).sub(pl[held], axis=0).dropna())
    return pd.concat(errors)


def main(folder: Path) -> None:
    borings, judged = judge_folder(folder)
    errors = [held_out_errors(borings, judged, seed) for seed in range(5)]
    rmse = pd.DataFrame([(error**2).mean() ** 0.5 for error in errors])
    print(f"RMSE of PL over five shuffles, at about {len(errors[0])} of {len(borings)} borings")
    print(rmse.agg(["mean", "min", "max"]).T.round(2))

    started = time.perf_counter()
    grid = fit(borings, judged)["ground_grid"]
    own_s = time.perf_counter() - started
    known = borings[["boring_id", "lon", "lat"]].merge(judged[["boring_id", "pl", "water_table_m", "h1_m", "h2_m"]])
    known = known.dropna()
    started = time.perf_counter()
    peer = RBFInterpolator(to_metres(known["lon"], known["lat"], CRS), known.iloc[:, 3:], smoothing=1e4)
    peer(to_metres(grid["lon"], grid["lat"], CRS))
    peer_s = time.perf_counter() - started
    print(f"The stage: {own_s:.2f} s for {len(grid)} nodes, {own_s / peer_s:.1f} times one untuned SciPy thin plate")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
