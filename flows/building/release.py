"""Building one release aside: read, compute, audit, and only then write its manifest."""

import json
from datetime import UTC, date, datetime
from functools import partial

import pandas as pd

from expectations.agreement.audit import Audit, audit_agreement
from expectations.agreement.registry import AUDITS
from expectations.results import audit_table, audit_totals, audited_columns, audited_tables, block_on_failure
from flows.stages import Stage
from flows.building.run_stage import once
from flows.building.run_stage import run_stage
from flows.plan import Wanted, release_settings
from flows.building.read_files import read_records
from flows.stages import STAGES
from flows.steps import Step
from flows.code_version import code_version
from transforms.intake.summary import SUMMARISED_TABLES, summarise
from transforms.settings.study import Settings
from warehouse.intake.ledger import ledger_digest, load_ledger
from warehouse.release.dictionary import data_dictionary
from warehouse.release.manifests import Release, save_release
from warehouse.store.frames import count_rows, load_frame, save_frame
from warehouse.store.memos import Checksums, recall_all, remember
from warehouse.store.study import Study
from warehouse.tables.registry import TABLES
from warehouse.tables.table import Table


def build_release(study: Study, settings: Settings, wanted: Wanted, workers: int | None, step: Step) -> None:
    tables = step("read", read_records, study, settings, wanted.first_day, workers)
    for stage in STAGES:
        tables |= step(stage.name, run_stage, study, settings, stage, tables)
    tables |= step("describe", _describe, study, settings, wanted, tables)
    tables |= step("audit", _audit, study, settings, tables)
    step("seal", _seal, study, settings, wanted, tables)


def _describe(study: Study, settings: Settings, wanted: Wanted, tables: Checksums) -> Checksums:
    info = {
        "release_id": wanted.release_id,
        "study": settings.study.name,
        "note": settings.study.note,
        "data_date": date.fromisoformat(wanted.data_date) if wanted.data_date else None,
        "crs": load_frame(study, tables["study_area"])["crs"].iloc[0],
        "code_version": code_version(),
        "settings": json.dumps(release_settings(settings), ensure_ascii=False),
    }
    frames = {"release_info": pd.DataFrame([info]), "data_dictionary": data_dictionary()}
    return {name: save_frame(study, name, frame) for name, frame in frames.items()}


def _audit(study: Study, settings: Settings, tables: Checksums) -> Checksums:
    """On the tables as they are stored, so that what is checked is what is published."""
    parts = [tables["input_checks"]]
    met = {mark for _, memo in recall_all(study, "audit-met") if memo["code"] == code_version() for mark in memo["met"]}
    for table in audited_tables():
        if not count_rows(study, tables[table.name]):
            continue  # `audit_totals` says whether it may be empty
        inputs = {name: tables[name] for name in audited_columns(table)}
        parts.append(
            once(study, f"audit-{table.name}", inputs, partial(_audit_table, study, table, inputs, met))["checks"]
        )
    remember(study, "audit-met", "checks", {}, code=code_version(), met=sorted(met))
    parts.append(run_stage(study, settings, Stage("audit-totals", audit_totals), tables)["total_checks"])
    parts += [_audit_agreement(study, settings, audit, tables) for audit in AUDITS]
    results = pd.concat([load_frame(study, sha256) for sha256 in parts], ignore_index=True)
    block_on_failure(results)
    return {"validation_results": save_frame(study, "validation_results", results)}


def _audit_table(study: Study, table: Table, inputs: Checksums, met: set[str]) -> Checksums:
    wanted = audited_columns(table)
    frames = {name: load_frame(study, sha256, shapes=False, columns=wanted[name]) for name, sha256 in inputs.items()}
    return {"checks": save_frame(study, "checks", audit_table(table, frames, met))}


def _audit_agreement(study: Study, settings: Settings, audit: Audit, tables: Checksums) -> str:
    def work() -> Checksums:
        frames = {name: load_frame(study, tables[name], columns=columns) for name, columns in audit.reads.items()}
        return {"checks": save_frame(study, "checks", audit_agreement(audit, frames, settings))}

    inputs = [[tables[name] for name in audit.reads], settings.scenario, settings.surfaces]
    return once(study, f"audit-{audit.name}", inputs, work)["checks"]


def _seal(study: Study, settings: Settings, wanted: Wanted, tables: Checksums) -> None:
    summary = summarise(*(load_frame(study, tables[name]) for name in SUMMARISED_TABLES))
    release = Release(
        release_id=wanted.release_id,
        data_date=wanted.data_date,
        built_at=datetime.now(UTC).isoformat(timespec="microseconds"),
        code_version=code_version(),
        inputs_digest=wanted.inputs_digest,
        ledger_digest=ledger_digest(load_ledger(study), wanted.first_day.isoformat()),
        settings=release_settings(settings),
        tables={name: tables[name] for name in TABLES},
        summary=summary | {"rows": {name: count_rows(study, tables[name]) for name in TABLES}},
    )
    save_release(study, release)
