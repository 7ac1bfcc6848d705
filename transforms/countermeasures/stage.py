"""The stage that runs a study's designs. One that is wrong costs only itself, and one that is unchanged is not run."""

from collections.abc import Callable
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
from transforms.countermeasures.doubts import Doubt, doubts_about
from transforms.countermeasures.references import design_name, named_boring, named_record
from transforms.countermeasures.response.from_borings import layers_of_boring, untested_thickness_m
from transforms.countermeasures.response.kept_faults import kept, recalled
from transforms.ground.firm_ground import ends_in_firm_ground
from transforms.ground.logs import Logs, logs_of
from transforms.messages.message import Message, say
from transforms.settings.design import BlockRow, Design
from transforms.settings.ground import GroundSettings
from transforms.shaking.waveforms import ReadRaw, load_motion


def run_designs(
    design_records: pd.DataFrame,
    motion_records: pd.DataFrame,
    motion_files: pd.DataFrame,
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
    doubts: dict[Any, list[Doubt]] = {}

    def logs_for(named: Design | BlockRow) -> Logs:
        return logs_of(named_boring(named, borings), soil_layers, spt_tests, soil_tests)

    for row in design_records.itertuples():
        try:
            design = Design.model_validate_json(row.settings)
            design, doubts[row.Index] = _on_borings(design, logs_for, ground_settings, overrides)
            named = {one.record: named_record(one.record, row.source_file, motion_records) for one in design.motion}
            records = {name: load_motion(record, motion_files, read_raw) for name, record in named.items()}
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
    warnings = [
        findings_for(design_records.loc[[row]], *doubt)
        for row, tables in done.items()
        for doubt in (*doubts_about(tables), *doubts[row])
    ]
    return {
        name: pd.concat([empty_frame(columns), *(result[name] for result in done.values())], ignore_index=True)
        for name, columns in DESIGN_TABLES.items()
    } | {
        "design_records": design_records.drop(index=list(faults)),
        "findings": join_findings([rejected, *warnings]),
    }


def _on_borings(
    design: Design,
    logs_for: Callable[[Design | BlockRow], Logs],
    ground: GroundSettings,
    overrides: pd.DataFrame | None,
) -> tuple[Design, list[Doubt]]:
    """The design with the layers of the borings that it and its block's rows name, and the doubts about them."""
    changes: dict[str, Any] = {}
    doubts: list[Doubt] = []
    if design.boring is not None:
        changes, doubts = _from_boring(logs_for(design), design.water_table_m, ground)
    rows = []
    for number, row in enumerate(design.block_rows, 1):
        water_m = design.water_table_m if row.water_table_m is None else row.water_table_m
        # Which slices of a log are judged depends on the water, so a row with water of its own reads the log again.
        named = row if row.boring is not None or row.layers or row.water_table_m is None else design
        own: dict[str, Any] = {}
        if named.boring is not None:
            try:
                own, more = _from_boring(logs_for(named), water_m, ground)
            except UsageError as fault:
                raise UsageError(say("design_unusable.in_row", number=number, fault=fault.message)) from None
            doubts += [Doubt(doubt.message, f"{doubt.value} ({named.boring})") for doubt in more]
        rows.append(row.model_copy(update=own))
    grounds: list[Design | BlockRow] = [design, *design.block_rows]
    for one in grounds:
        if one.boring is not None and overrides is not None:
            is_overridden = overrides["boring_id"].isin(logs_for(one).borings["boring_id"]).any()
            doubts += [Doubt(say("override_not_used.design"), one.boring)] if is_overridden else []
    if design.block:
        changes["block"] = design.block.model_copy(update={"rows": tuple(rows)})
    return design.model_copy(update=changes), list(dict.fromkeys(doubts))


def _from_boring(logs: Logs, water_m: float | None, ground: GroundSettings) -> tuple[dict[str, Any], list[Doubt]]:
    """Its layers and water table, and what they take as safe without knowing it."""
    water_m = float(logs.borings["water_table_m"].iloc[0]) if water_m is None else water_m
    logs = logs._replace(borings=logs.borings.assign(water_table_m=water_m))
    layers, doubts = tuple(layers_of_boring(logs, ground)), []
    if untested_m := untested_thickness_m(logs, ground):
        doubts.append(Doubt(say("design_untested"), f"{untested_m}"))
    if not ends_in_firm_ground(1, logs.layers, logs.tests, ground)[0]:
        doubts.append(Doubt(say("base_assumed.design"), f"{layers[-1].bottom_m:g}"))
    return {"layers": layers, "water_table_m": water_m}, doubts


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
