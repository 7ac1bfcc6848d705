"""Putting a release's tables through the results gate. A table that has passed is not checked again."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from expectations.agreement.audit import Audit, audit_agreement
from expectations.agreement.registry import AUDITS
from expectations.own.running import run_own_suite
from expectations.own.suites import Suite, parse_suites
from expectations.results import audit_table, audit_totals, audited_columns, audited_tables, block_on_failure
from flows.building.once import once
from flows.building.run_stage import run_stage
from flows.code_version import code_version
from flows.stages import Stage
from transforms.base.errors import EkijoError
from transforms.settings.study import Settings
from warehouse.intake.own_files import OwnFiles
from warehouse.release.blocked import keep_blocked
from warehouse.store.frames import count_rows, load_frame, save_frame
from warehouse.store.memos import Checksums, recall_all, remember
from warehouse.store.study import Study
from warehouse.tables.table import Table


def audit_release(
    study: Study, settings: Settings, own_files: OwnFiles, declared: Mapping[str, Table], tables: Checksums
) -> Checksums:
    """On the tables as they are stored, so that what is checked is what is published."""
    results = _built_in_checks(study, settings, tables)
    stored = {"validation_results": save_frame(study, "validation_results", results)}
    if suites := parse_suites(own_files, declared):
        own = [_run_own_suite(study, suite, own_files[suite.path], tables | stored) for suite in suites]
        results = pd.concat([results, *own], ignore_index=True)
        stored = {"validation_results": save_frame(study, "validation_results", results)}
    try:
        block_on_failure(results)
    except EkijoError:
        keep_blocked(study, {name: sha256 for name, sha256 in (tables | stored).items() if name in declared})
        raise
    return stored


def _built_in_checks(study: Study, settings: Settings, tables: Checksums) -> pd.DataFrame:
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
    return pd.concat([load_frame(study, sha256) for sha256 in parts], ignore_index=True)


def _run_own_suite(study: Study, suite: Suite, text: str, tables: Checksums) -> pd.DataFrame:
    sha256 = tables[suite.table.name]

    def work() -> Checksums:
        return {"checks": save_frame(study, "checks", run_own_suite(suite, load_frame(study, sha256, shapes=False)))}

    return load_frame(
        study, once(study, f"audit-own-{suite.table.name}", [text, sha256, suite.table.key], work)["checks"]
    )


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
