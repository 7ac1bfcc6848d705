"""Grid walls against the results that Urayasu published, with the model's numerical errors and its speed."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from threadpoolctl import threadpool_limits

from benchmarks.grid_walls import CS, direct_stresses_kpa, min_fls, solved
from benchmarks.measuring import DATA, markdown_table
from transforms.countermeasures.response.profile import Profile, Shaking
from transforms.countermeasures.response.safety import judge_stresses
from transforms.countermeasures.response.site_response import respond, scale_for_surface, sublayers
from transforms.countermeasures.walls.search import design_walls
from transforms.ground.layers import GRAVITY_M_S2
from transforms.readers.motions import read_motion
from transforms.settings.design import Base, GridWall, Layer

REFERENCE, RECORD = DATA.parent / "reference", "TKYH121103111446.EW2"


def imagawa_ground() -> Profile:
    rows = pd.read_csv(REFERENCE / "imagawa3_ground.csv").rename(columns=lambda name: name.removeprefix("assumed_"))
    *layers, base = (row.dropna().to_dict() for _, row in rows.iterrows())
    del base["stratum"]
    return Profile.of([Layer(**layer) for layer in layers], Base(**base), water_table_m=1.2)


def model_ground() -> Profile:
    rows = pd.read_csv(REFERENCE / "urayasu_model_ground.csv")
    rows = rows.assign(bottom_m=rows["thickness_m"].cumsum(), unit_weight_kn_m3=rows["density_t_m3"] * GRAVITY_M_S2)
    is_clay = rows["stratum"].str.startswith("Ac")
    rows = rows.assign(reference_strain_pct=np.where(is_clay, 0.2, 0.1), n_value=rows["n_value"].mask(is_clay))
    layers = [Layer(**row.dropna().to_dict()) for _, row in rows[:-1].filter(Layer.model_fields).iterrows()]
    return Profile.of(layers, Base(**rows.filter(Base.model_fields).iloc[-1].to_dict()), water_table_m=1)


def recorded(scale: float) -> Shaking:
    record = read_motion((DATA / "motions" / RECORD).read_bytes())
    return Shaking("target", "target", 9, scale * record.acceleration_gal, record.time_step_s)


def scale_for_fl(profile: Profile, min_fl: float) -> float:
    column, record = sublayers(profile), recorded(1)

    def excess(scale: float) -> float:
        stress_kpa = respond(column, scale * record.acceleration_gal, record.time_step_s).peak_stress_kpa
        return judge_stresses(column, stress_kpa, 9, CS).min_fl - min_fl

    return brentq(excess, 0.5, 3, rtol=1e-4)


def timed(profile: Profile, wall: GridWall, shaking: Shaking) -> tuple[pd.DataFrame, float, float]:
    """The cells, CPU seconds, and the peak memory of the process in MB."""
    started = time.process_time()
    cells = design_walls(profile, wall, [shaking], CS)["grid_wall_cells"]
    return cells, time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def model_ground_rows() -> list[dict[str, object]]:
    profile, record = model_ground(), recorded(1)
    shaking = recorded(scale_for_surface(sublayers(profile), record.acceleration_gal, record.time_step_s, 160))
    wall = GridWall(widths_m=(16,), length_m=13, top_m=1, bottom_m=12)
    runs = zip(("untreated", "with walls"), timed(profile, wall, shaking)[0].itertuples(), strict=True)
    return [
        {"model ground": name, "min FL along 16 m": f"{run.min_fl:.2f}", "along 13 m": f"{run.min_fl_across:.2f}"}
        | {"H1, m": f"{run.h1_m:.1f}", "Dcy, cm": f"{run.dcy_cm:.1f}"}
        | {"wall's shear, kPa": f"{run.wall_stress_kpa:.0f}".replace("nan", "")}
        | {"passes": "yes" if run.passes else "no"}
        for name, run in runs
    ]


def error_rows(profile: Profile, wall: GridWall, shaking: Shaking) -> list[dict[str, object]]:
    def row(check: str, of: str, found: np.ndarray, expected: np.ndarray) -> dict[str, object]:
        return {"check": f"{check}: {of}", "largest difference": f"{np.abs(found / expected - 1).max():.2%}"}

    _, mesh, bare = solved(profile, wall, wall.top_m, shaking)
    rows = [
        row("no walls, against 1D", "any stress", bare.peak_stress_kpa, bare.free_field.peak_stress_kpa[mesh.layer])
    ]
    usual = solved(profile, wall, wall.bottom_m, shaking)
    for check, change in (("elements halved", {"fineness": 2}), ("ground beside the walls doubled", {"margin": 2})):
        other = solved(profile, wall, wall.bottom_m, shaking, **change)
        walls_kpa = ((mesh.walls_of_cell * run.peak_stress_kpa).max(axis=1) for _, mesh, run in (other, usual))
        rows += [row(check, "min FL", min_fls(*other, 9), min_fls(*usual, 9)), row(check, "wall's shear", *walls_kpa)]
    peak = np.abs(shaking.acceleration_gal).argmax()
    strong = replace(shaking, acceleration_gal=shaking.acceleration_gal[peak - 500 : peak + 500])
    short = solved(profile, wall, wall.bottom_m, strong)
    direct_kpa = direct_stresses_kpa(*short, wall, strong, quiet_s=12)
    check = "reduced basis, against direct solutions (the strongest 10 s)"
    return [*rows, row(check, "any stress", short[2].peak_stress_kpa, direct_kpa)]


def section() -> str:
    published, profile = pd.read_csv(REFERENCE / "imagawa3_grid_walls.csv"), imagawa_ground()
    untreated_fl = round(published["untreated_min_fl"].mean(), 2)
    shaking = recorded(scale_for_fl(profile, untreated_fl))
    block = GridWall(widths_m=tuple(published["width_m"]), length_m=21, top_m=1.5, bottom_m=10)
    three, search = (block.model_copy(update=to) for to in ({"widths_m": block.widths_m[:3]}, {"bottom_m": None}))
    jobs = {
        "three cells, one depth (target: 15 s)": (three, shaking),
        "nine cells, the search (target: 300 s, 2,000 MB)": (search, shaking),
        'the same, with `criterion = "settlement"`': (search.model_copy(update={"criterion": "settlement"}), shaking),
    }
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        runs = {name: pool.submit(timed, profile, *job).result() for name, job in jobs.items()}
    times = [
        {"run": name, "depths": cells["wall_bottom_m"].nunique(), "CPU, s": f"{cpu_s:.1f}", "peak, MB": f"{mb:.0f}"}
        | {"chosen, m": f"{cells['wall_bottom_m'][cells['chosen']].max():g}".replace("nan", "none")}
        for name, (cells, cpu_s, mb) in runs.items()
    ]
    cells = timed(profile, block, shaking)[0]
    treated = cells.dropna(subset="wall_bottom_m").reset_index()
    difference = treated["min_fl"] / published["treated_min_fl"] - 1
    compared = [
        {"cell": cell.cell, "width, m": cell.width_m, "published min FL": f"{fl:.2f}", "Ekijo": f"{cell.min_fl:.2f}"}
        | {"difference": f"{off:+.0%}", "min FL across": f"{cell.min_fl_across:.2f}"}
        | {"wall's shear, kPa": f"{cell.wall_stress_kpa:.0f}"}
        for cell, fl, off in zip(treated.itertuples(), published["treated_min_fl"], difference, strict=True)
    ]
    with threadpool_limits(1, "blas"):
        errors = error_rows(profile, three, shaking)
    dcy_cm, pga_gal = published["untreated_dcy_cm"], np.abs(shaking.acceleration_gal).max()
    close, overloaded = (difference.abs() <= 0.2).sum(), (treated["wall_stress_kpa"] > 300).sum()
    return f"""\
## Grid walls

Urayasu published the minimum FL of nine cells in Imagawa-3, 21 m long, with walls from 1.5 to 10 m. Its record, curves
and layer depths are not published as numbers, so depths and reference strains are assumed, the walls are the default
(0.85 m, 1.5 MPa) and the water is at 1.2 m. The record `{RECORD}` (M9) is scaled to
{pga_gal:.0f} gal, which gives the published untreated minimum FL of {untreated_fl}. Nothing else is fitted.
Untreated Dcy is then {cells["dcy_cm"][0]:.1f} cm (published: {dcy_cm.min()} to {dcy_cm.max()}).

{markdown_table(compared)}

{close} of the 9 cells are within the target of 20%. The published figures are for shaking along the row. The walls'
shear is the greater of the two directions, and is over its limit of 300 kPa in {overloaded} cells, so Ekijo passes
{treated["passes"].sum()} at this depth.

Urayasu also found that a 16 × 13 m cell keeps its model ground from liquefying at 160 gal, M9. Here the same record
gives 160 gal at the untreated surface, and one cell has walls from the water table, 1 m, to the end of the sand, 12 m.
Reference strains are 0.1% in sand and 0.2% in clay, and Na comes from N and the fines content.

{markdown_table(model_ground_rows())}

Numerical errors, on the first three cells of Imagawa-3. The targets are 3% against 1D, and 3% in min FL for halved
elements. The wall's shear peaks in a corner, where smaller elements find more of it.

{markdown_table(errors)}

Time and memory on one core, with 50 m of ground and the whole record of 300 s:

{markdown_table(times)}
"""
