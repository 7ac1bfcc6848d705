"""The stage that runs a study's designs. One that is wrong costs only itself, and one that is unchanged is not run."""

import posixpath
from collections.abc import Iterator
from hashlib import sha256
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.batches import OnceEach
from transforms.countermeasures.design import Job, check_job, run_job
from transforms.countermeasures.design_tables import DESIGN_TABLES
from transforms.countermeasures.from_borings import layers_of_boring, untested_thickness_m
from transforms.errors import UsageError
from transforms.findings import findings_for, join_findings
from transforms.frames import Tables, empty_frame
from transforms.ground.logs import Logs, logs_of
from transforms.intake.captures import split_date
from transforms.motions.naming import names_record
from transforms.motions.waveforms import ReadRaw, load_motion
from transforms.names import name_key
from transforms.settings.design import Design
from transforms.settings.ground import GroundSettings


def run_designs(
    design_records: pd.DataFrame,
    motion_records: pd.DataFrame,
    editions: pd.DataFrame,
    borings: pd.DataFrame,
    soil_layers: pd.DataFrame,
    spt_tests: pd.DataFrame,
    soil_tests: pd.DataFrame,
    ground_settings: GroundSettings,
    read_raw: ReadRaw,
    once_each: OnceEach,
) -> Tables:
    jobs: dict[Any, Job] = {}
    faults: dict[Any, str] = {}
    untested_m: dict[Any, float] = {}
    for row in design_records.itertuples():
        try:
            design = Design.model_validate_json(row.settings)
            if design.boring is not None:
                logs = logs_of(_named_boring(design, borings), soil_layers, spt_tests, soil_tests)
                design, untested_m[row.Index] = _on_boring(design, logs, ground_settings)
            named = {one.record: _named_record(one.record, row.source_file, motion_records) for one in design.motion}
            records = {name: load_motion(record, editions, read_raw) for name, record in named.items()}
            job = Job(_name_of(row.source_file), design, records)
            if any(job.name == other.name for other in jobs.values()):
                raise UsageError("Another design has this name; rename the file.")
            check_job(job)
            jobs[row.Index] = job
        except UsageError as fault:
            faults[row.Index] = str(fault)
    with threadpool_limits(1, "blas"):  # for all at once: designs run side by side, and the limit is the process's
        results = dict(zip(jobs, once_each(_run_or_explain, {_digest(job): job for job in jobs.values()}), strict=True))
    faults |= {row: result["fault"]["message"].iloc[0] for row, result in results.items() if "fault" in result}
    done = {row: result for row, result in results.items() if row not in faults}
    rejected = findings_for(design_records.loc[list(faults)], "rejected", "design_unusable", pd.Series(faults))
    return {
        name: pd.concat([empty_frame(columns), *(result[name] for result in done.values())], ignore_index=True)
        for name, columns in DESIGN_TABLES.items()
    } | {
        "design_records": design_records.drop(index=list(faults)),
        "findings": join_findings(
            [rejected, *_unconverged(design_records, done), _untested(design_records, untested_m)]
        ),
    }


def _on_boring(design: Design, logs: Logs, ground: GroundSettings) -> tuple[Design, float]:
    """The design with the boring's layers, and the thickness of soil that they leave unjudged for want of a test."""
    water_m = float(logs.borings["water_table_m"].iloc[0]) if design.water_table_m is None else design.water_table_m
    logs = logs._replace(borings=logs.borings.assign(water_table_m=water_m))
    layers = tuple(layers_of_boring(logs, ground))
    return design.model_copy(update={"layers": layers, "water_table_m": water_m}), untested_thickness_m(logs, ground)


def _untested(design_records: pd.DataFrame, untested_m: dict[Any, float]) -> pd.DataFrame:
    thickness_m = pd.Series(untested_m, dtype=float).loc[lambda metres: metres > 0]
    message = (
        "The boring has this many metres of soil to judge with no test, which the design takes as safe: give layers."
    )
    return findings_for(
        design_records.loc[thickness_m.index], "warning", "design_untested", message, thickness_m.astype("str")
    )


def _run_or_explain(job: Job) -> Tables:
    try:
        return run_job(job)
    except UsageError as fault:
        return {"fault": pd.DataFrame({"message": [str(fault)]})}


def _name_of(path: str) -> str:
    return posixpath.splitext(split_date(path)[1])[0].removeprefix("designs/")


def _digest(job: Job) -> str:
    state = sha256(f"{job.name}\n{job.design.model_dump_json()}".encode())
    for record in job.records.values():
        state.update(f"{record.time_step_s}".encode() + record.acceleration_gal.tobytes())
    return state.hexdigest()


def _named_boring(design: Design, borings: pd.DataFrame) -> pd.DataFrame:
    for column in ("boring", "survey"):
        if (name := getattr(design, column)) is not None:
            borings = borings[name_key(borings[column]) == name_key(pd.Series([name])).iloc[0]]
    if len(borings) != 1:
        cure = "say which with survey" if len(borings) else "spell it as in the table borings"
        raise UsageError(f'boring = "{design.boring}" fits {len(borings)} borings; {cure}.')
    return borings.reset_index(drop=True)


def _named_record(name: str, design_path: str, records: pd.DataFrame) -> pd.Series:
    """By its path from the design, whatever the dated folders; else by its name anywhere in the study."""
    folders = (posixpath.dirname(path) for path in (design_path, split_date(design_path)[1]))
    wanted = {posixpath.normpath(f"{folder}/{name}".replace("\\", "/")) for folder in folders}
    wanted = {split_date(path)[1].casefold() for path in wanted}
    paths = records["source_file"].tolist()
    found = [at for at, path in enumerate(paths) if split_date(path)[1].casefold() in wanted][-1:]
    found = found or [at for at, path in enumerate(paths) if names_record(name, path)]
    if len(found) != 1:
        cure = "give its path from the design" if found else "put a readable one beside the design or in inbox/motions"
        raise UsageError(f'record = "{name}" fits {len(found)} records of the study; {cure}.')
    return records.iloc[found[0]]


def _unconverged(design_records: pd.DataFrame, results: dict[Any, Tables]) -> Iterator[pd.DataFrame]:
    message = "A run of this design did not converge, so it does not pass: check the motion's scale and the curves."
    for row, tables in results.items():
        if not (tables["designs"]["converged"].all() and tables["grid_wall_cells"]["converged"].all()):
            yield findings_for(design_records.loc[[row]], "warning", "design_not_converged", message)
