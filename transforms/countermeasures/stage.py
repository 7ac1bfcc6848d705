"""The stage that runs a study's designs. One that is wrong costs only itself, and one that is unchanged is not run."""

from collections.abc import Iterator
from hashlib import sha256
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from transforms.base.batches import OnceEach
from transforms.base.errors import UsageError
from transforms.base.findings import findings_for, join_findings
from transforms.base.frames import Tables, empty_frame
from transforms.countermeasures.design import Job, check_job, run_job
from transforms.countermeasures.design_tables import DESIGN_TABLES
from transforms.countermeasures.doubts import doubts_about
from transforms.countermeasures.references import design_name, named_boring, named_record
from transforms.countermeasures.response.from_borings import layers_of_boring, untested_thickness_m
from transforms.countermeasures.response.kept_faults import kept, recalled
from transforms.ground.firm_ground import ends_in_firm_ground
from transforms.ground.logs import Logs, logs_of
from transforms.messages.message import Message, say
from transforms.settings.design import Design
from transforms.settings.ground import GroundSettings
from transforms.shaking.waveforms import ReadRaw, load_motion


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
    overrides: pd.DataFrame | None = None,
) -> Tables:
    jobs: dict[Any, Job] = {}
    faults: dict[Any, Message | str] = {}
    doubts: dict[Any, pd.DataFrame] = {}
    for row in design_records.itertuples():
        try:
            design = Design.model_validate_json(row.settings)
            if design.boring is not None:
                logs = logs_of(named_boring(design, borings), soil_layers, spt_tests, soil_tests)
                design, doubts[row.Index] = _on_boring(design, logs, ground_settings, design_records.loc[[row.Index]])
                if overrides is not None and overrides["boring_id"].isin(logs.borings["boring_id"]).any():
                    unused = findings_for(
                        design_records.loc[[row.Index]], say("override_not_used.design"), design.boring
                    )
                    doubts[row.Index] = join_findings([doubts[row.Index], unused])
            named = {one.record: named_record(one.record, row.source_file, motion_records) for one in design.motion}
            records = {name: load_motion(record, editions, read_raw) for name, record in named.items()}
            job = Job(design_name(row.source_file), design, records)
            if any(job.name == other.name for other in jobs.values()):
                raise UsageError(say("design_unusable.same_name"))
            check_job(job)
            jobs[row.Index] = job
        except UsageError as fault:
            faults[row.Index] = fault.message
    with threadpool_limits(1, "blas"):  # for all at once: designs run side by side, and the limit is the process's
        results = dict(zip(jobs, once_each(_run_or_explain, {_digest(job): job for job in jobs.values()}), strict=True))
    faults |= {
        row: recalled(result["fault"]["message"].iloc[0]) for row, result in results.items() if "fault" in result
    }
    done = {row: result for row, result in results.items() if row not in faults}
    rejected = findings_for(design_records.loc[list(faults)], pd.Series(faults))
    return {
        name: pd.concat([empty_frame(columns), *(result[name] for result in done.values())], ignore_index=True)
        for name, columns in DESIGN_TABLES.items()
    } | {
        "design_records": design_records.drop(index=list(faults)),
        "findings": join_findings(
            [rejected, *_warnings(design_records, done), *(doubts[row] for row in done if row in doubts)]
        ),
    }


def _on_boring(design: Design, logs: Logs, ground: GroundSettings, record: pd.DataFrame) -> tuple[Design, pd.DataFrame]:
    """The design with the boring's layers, and findings on what they take as safe without knowing it."""
    water_m = float(logs.borings["water_table_m"].iloc[0]) if design.water_table_m is None else design.water_table_m
    logs = logs._replace(borings=logs.borings.assign(water_table_m=water_m))
    layers, doubts = tuple(layers_of_boring(logs, ground)), []
    if untested_m := untested_thickness_m(logs, ground):
        doubts.append(findings_for(record, say("design_untested"), f"{untested_m}"))
    if not ends_in_firm_ground(1, logs.layers, logs.tests, ground)[0]:
        doubts.append(findings_for(record, say("base_assumed.design"), f"{layers[-1].bottom_m:g}"))
    return design.model_copy(update={"layers": layers, "water_table_m": water_m}), join_findings(doubts)


def _run_or_explain(job: Job) -> Tables:
    try:
        return run_job(job)
    except UsageError as fault:
        return {"fault": pd.DataFrame({"message": [kept(fault)]})}


def _digest(job: Job) -> str:
    state = sha256(f"{job.name}\n{job.design.model_dump_json()}".encode())
    for record in job.records.values():
        state.update(f"{record.time_step_s}".encode() + record.acceleration_gal.tobytes())
    return state.hexdigest()


def _warnings(design_records: pd.DataFrame, results: dict[Any, Tables]) -> Iterator[pd.DataFrame]:
    for row, tables in results.items():
        for doubt in doubts_about(tables):
            yield findings_for(design_records.loc[[row]], doubt.message, doubt.value)
