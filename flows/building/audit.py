"""Putting a release's tables through the results gate. A table that has passed is not checked again."""

from collections.abc import Mapping
from functools import partial
from types import SimpleNamespace
from typing import Any, cast

import pandas as pd
import pyarrow as pa

from expectations.agreement.audit import Audit, audit_agreement
from expectations.agreement.registry import AUDITS
from expectations.inputs import CHECK_TABLES
from expectations.own.running import run_own_suite
from expectations.own.suites import Suite, parse_suites
from expectations.results import (
    TOTALLED_COLUMNS,
    audit_table,
    audit_totals,
    audited_columns,
    audited_tables,
    block_on_failure,
)
from expectations.verdicts import sum_of_parts
from flows.building.once import once
from flows.building.parts import all_whole, whole
from flows.building.run_stage import run_stage
from flows.code_version import code_version
from flows.stages import Stage
from transforms.base.errors import EkijoError
from transforms.base.frames import Tables
from transforms.settings.study import Settings
from warehouse.intake.own_files import OwnFiles
from warehouse.release.blocked import keep_blocked
from warehouse.store.frames import load_arrow, load_frame, save_frame, to_frame
from warehouse.store.memos import Checksums, recall_all, remember
from warehouse.store.parts import Parts, Stored, rows_of
from warehouse.store.study import Study
from warehouse.tables.table import Table

# New damage leaves the overlay's ground as it was, and a new boring its damage.
ROWS_WORTH_COMPARING = 20_000


def audit_release(
    study: Study,
    settings: Settings,
    own_files: OwnFiles,
    declared: Mapping[str, Table],
    built: Stored,
    workers: int | None,
) -> Checksums:
    """Gives the release's tables. They are checked as they are stored, so that what is checked is what is published."""
    results = _built_in_checks(study, settings, built, workers)
    tables = all_whole(study, {name: table for name, table in built.items() if name in declared})
    stored = {"validation_results": save_frame(study, "validation_results", results)}
    if suites := parse_suites(own_files, declared):
        own = [_run_own_suite(study, suite, own_files[suite.path], tables | stored) for suite in suites]
        results = pd.concat([results, *own], ignore_index=True)
        stored = {"validation_results": save_frame(study, "validation_results", results)}
    try:
        block_on_failure(results)
    except EkijoError:
        keep_blocked(study, tables | stored)
        raise
    return tables | stored


def _built_in_checks(study: Study, settings: Settings, tables: Stored, workers: int | None) -> pd.DataFrame:
    met = {mark for _, memo in recall_all(study, "audit-met") if memo["code"] == code_version() for mark in memo["met"]}
    # `audit_totals` says whether a table may be empty.
    stages = [_table_stage(table, tables, met) for table in audited_tables() if rows_of(study, tables[table.name])]
    stages.append(Stage("audit-totals", audit_totals, columns=TOTALLED_COLUMNS))
    stages += [_agreement_stage(study, audit, tables) for audit in AUDITS if rows_of(study, tables[audit.table])]
    results = [tables[name] for name in CHECK_TABLES]
    results += [checks for stage in stages for checks in run_stage(study, settings, stage, tables, workers).values()]
    remember(study, "audit-met", "checks", {}, code=code_version(), met=sorted(met))
    rows = pa.concat_tables(load_arrow(study, whole(study, "checks", checks)) for checks in results)
    return sum_of_parts(to_frame(rows))


def _table_stage(table: Table, tables: Stored, met: set[str]) -> Stage:
    columns, function = audited_columns(table), partial(_audit_table, table, met)
    return Stage(f"audit-{table.name}", function, tuple(columns), _parted_by(tables[table.name]), columns, shapes=False)


def _agreement_stage(study: Study, audit: Audit, tables: Stored) -> Stage:
    function = partial(_audit_agreement, audit)
    each, is_large = _parted_by(tables[audit.table]), rows_of(study, tables[audit.table]) >= ROWS_WORTH_COMPARING
    return Stage(f"audit-{audit.name}", function, tuple(audit.reads), each, audit.reads, by_columns=is_large)


def _parted_by(table: str | Parts) -> str | None:
    """A table that was worked out in parts is checked in the same parts."""
    return table.by if isinstance(table, Parts) else None


def _audit_table(table: Table, met: set[str], /, **frames: pd.DataFrame) -> Tables:
    return {"checks": audit_table(table, frames, met)}


def _audit_agreement(audit: Audit, /, scenario_settings: Any, surfaces_settings: Any, **frames: pd.DataFrame) -> Tables:
    # A rule that looks at any other section fails, since a change there would not make it run again.
    settings = cast(Settings, SimpleNamespace(scenario=scenario_settings, surfaces=surfaces_settings))
    return {"checks": audit_agreement(audit, frames, settings)}


def _run_own_suite(study: Study, suite: Suite, text: str, tables: Checksums) -> pd.DataFrame:
    sha256 = tables[suite.table.name]

    def work() -> Checksums:
        return {"checks": save_frame(study, "checks", run_own_suite(suite, load_frame(study, sha256, shapes=False)))}

    return load_frame(
        study, once(study, f"audit-own-{suite.table.name}", [text, sha256, suite.table.key], work)["checks"]
    )
