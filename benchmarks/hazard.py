"""The speed of kriging against PyKrige, and how the hazard stages grow: python -m benchmarks.hazard"""

import resource
import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
from pykrige import OrdinaryKriging

from benchmarks.measuring import DATA, SETTINGS, markdown_table, measure_run
from ekijo.loose.judging import BoringLogs, judge_logs, read_logs
from flows.stages import STAGES
from transforms.base.frames import Tables, empty_frame
from transforms.hazard.cells import cells_near
from transforms.hazard.kriging import NEIGHBOURS, krige
from transforms.hazard.pl_map import usable_borings
from transforms.hazard.variogram import fit_variogram
from transforms.linking.overrides import OVERRIDE_COLUMNS
from transforms.settings.ground import GroundSettings
from transforms.settings.hazard import HazardSettings
from transforms.settings.scenario import Scenario
from transforms.sources.records import RECORD_TABLES
from transforms.surfaces.pga_curves import CURVE_COLUMNS

CRS = "EPSG:6674"
SCENARIO = Scenario(name="benchmark", method="jra2012", pga_gal=300)
HAZARD_STAGES = [stage for stage in STAGES if stage.function.__module__.startswith("transforms.hazard")]
COPIES_APART_DEG = (0.34, 0.34)  # a little more than the plain and its reach


@cache
def _logs() -> BoringLogs:
    return read_logs([DATA / "fukui_plain"], [], None)


def judged_plain(copies: int = 1, scenario: Scenario = SCENARIO) -> Tables:
    """The tables of the ground and the judgement, for copies of the plain laid side by side."""
    parts = defaultdict(list)
    for copy in range(copies):
        for name in ("sites", "layers", "tests", "samples"):
            rows = getattr(_logs(), name)
            parts[name].append(rows.assign(boring_id=rows["boring_id"] + f"-{copy}"))
        parts["sites"][-1][["lon", "lat"]] += np.multiply(divmod(copy, 4), COPIES_APART_DEG)
    logs = replace(_logs(), **{name: pd.concat(rows, ignore_index=True) for name, rows in parts.items()})
    return judge_logs(logs, (scenario,), GroundSettings())


def _least_cpu_s(work: Callable[[], object], repeats: int) -> float:
    spent_s = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        spent_s.append(time.process_time() - started)
    return min(spent_s)


def against_pykrige(copies: int) -> dict[str, object]:
    tables = judged_plain(copies)
    known = usable_borings(tables["borings"], tables["liquefaction_borings"], CRS)
    known = known.drop_duplicates(["east_m", "north_m"])  # PyKrige's systems would be singular
    points_m, pl = known[["east_m", "north_m"]].to_numpy(), known["pl"].to_numpy()
    cells_m = cells_near(tables["borings"], HazardSettings(), CRS)[["east_m", "north_m"]].to_numpy()
    variogram = fit_variogram(points_m, pl)
    model = {"psill": variogram.partial_sill, "range": variogram.range_m, "nugget": variogram.nugget}
    peer = OrdinaryKriging(*points_m.T, pl, "exponential", model)
    ours = partial(krige, points_m, pl, cells_m, variogram)
    theirs = partial(peer.execute, "points", *cells_m.T.copy(), n_closest_points=NEIGHBOURS)
    own_s = _least_cpu_s(ours, 5)
    row: dict[str, object] = {"borings, cells": f"{len(pl):,}, {len(cells_m):,}", "Ekijo": f"{own_s:.2f} s"}
    for backend in ("loop", "C"):
        peer_s = _least_cpu_s(partial(theirs, backend=backend), 3 if copies == 1 else 1)
        row[f"PyKrige, `{backend}`"] = f"{peer_s:.2f} s, {peer_s / own_s:.1f} times"
    (estimate, sd), (peer_estimate, peer_variance) = ours(), theirs(backend="C")
    gap = max(np.abs(estimate - peer_estimate).max(), np.abs(sd - np.sqrt(peer_variance)).max())
    return row | {"largest difference in PL or sd": f"{gap:.0e}"}


def run_stages(copies: int) -> tuple[int, int, float, float]:
    """Borings, cells, CPU seconds of the hazard stages, and the process's peak in MB."""
    known: dict = {name: empty_frame(columns) for name, columns in RECORD_TABLES.items()} | judged_plain(copies)
    known |= {"scenario_settings": (SCENARIO,), "hazard_settings": HazardSettings(), "crs": CRS}
    known |= {"ground_settings": GroundSettings(), "boring_curves": empty_frame(CURVE_COLUMNS)}
    known["overrides"] = empty_frame(OVERRIDE_COLUMNS)

    def work() -> None:
        for stage in HAZARD_STAGES:
            known.update(stage.function(**{name: known[name] for name in stage.parameters}))

    spent_s = _least_cpu_s(work, 2)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return len(known["borings"]), len(known["mesh_cells"]), spent_s, peak_mb


def _whole_run_s() -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(DATA / "fukui_plain", Path(folder, "inbox", "borings"))
        Path(folder, "study.toml").write_text(SETTINGS + "\n[hazard]\n")
        run = measure_run(Path(folder))
    return run.total_s, run.import_s


def speed_section() -> str:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh_process:
        runs = list(fresh_process.map(run_stages, (1, 10)))
        kriging = list(fresh_process.map(against_pykrige, (1, 10)))
    stages: list[dict[str, object]] = [
        {
            "borings, cells": f"{borings:,}, {cells:,}",
            "time": f"{spent_s:.1f} s",
            "times the plain": f"{spent_s / runs[0][2]:.1f}",
            "peak memory": f"{peak_mb:,.0f} MB",
        }
        for borings, cells, spent_s, peak_mb in runs
    ]
    total_s, import_s = _whole_run_s()
    return f"""\
### Speed

Times are CPU seconds, the best of up to five runs, for the plain and for ten copies of it side by side, in cells of
250 m. Both programs krige with the same variogram and the {NEIGHBOURS} nearest borings, one to a position; PyKrige's
set-up is not counted. It has two backends that can do so, `loop` in Python and a compiled one. The target is 3 times as
fast as the compiled one. Of Ekijo's time on the plain, a quarter is the search for neighbours, a fifth the
correlations, and a third the factorisations, one for each of about 4,900 different sets of neighbours.

{markdown_table(kriging)}

The stages {", ".join(f"`{stage.name}`" for stage in HAZARD_STAGES)} together, with one scenario. The targets are 15 s \
for the plain, and for the
copies 12 times as long and 2 GB. Memory is that of the whole process, with the judged borings.

{markdown_table(stages)}

A whole `ekijo run --direct` of the plain, from XML to release, takes {total_s:.0f} s by the clock on two cores, after \
{import_s:.0f} s of imports.
That depends on the load of the machine: see [Performance](performance.md)."""


if __name__ == "__main__":
    print(speed_section())
