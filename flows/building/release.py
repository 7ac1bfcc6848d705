"""Building one release aside: read, compute, audit, and only then write its manifest."""

import json
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime

import pandas as pd

from expectations.results import failed_own_checks
from flows.building.audit import audit_release
from flows.building.gather import gather_records
from flows.building.models import build_models
from flows.building.read_files import read_records
from flows.building.run_stage import run_stage
from flows.building.stage_tables import tables_taken
from flows.code_version import code_version
from flows.plan import Wanted, release_settings
from flows.stages import EDITIONS, STAGES, Stage
from flows.steps import Step
from transforms.intake.summary import SUMMARISED_TABLES, summarise
from transforms.settings.study import Settings
from warehouse.intake.ledger import ledger_digest
from warehouse.models.graph import all_tables, load_models
from warehouse.release.dictionary import data_dictionary
from warehouse.release.manifests import Release, save_release
from warehouse.store.frames import count_rows, load_frame, save_frame
from warehouse.store.memos import Checksums
from warehouse.store.parts import Stored
from warehouse.store.study import Study
from warehouse.tables.registry import TABLES
from warehouse.tables.table import Table


def build_release(study: Study, settings: Settings, wanted: Wanted, workers: int | None, step: Step) -> None:
    tables: Stored = {**step("read", read_records, study, settings, wanted.files, workers)}

    def run(stage: Stage) -> Stored:
        return step(stage.name, run_stage, study, settings, stage, tables, workers, takes=tables_taken(stage, tables))

    tables |= run(EDITIONS)
    in_force = _only(["files_in_force"], tables)
    tables |= step("gather", gather_records, study, settings, *in_force.values(), takes=in_force)
    for stage in STAGES:
        tables |= run(stage)
    models = load_models(wanted.own_files)
    declared = all_tables(models)
    area = _only(["study_area"], tables)
    tables |= step("describe", _describe, study, settings, wanted, declared, *area.values(), takes=area)
    if models:
        read = _only((table.name for model in models for table in model.reads), _only(TABLES, tables))
        tables |= step("models", build_models, study, models, read, takes=read)
    own_files, published = wanted.own_files, _only(declared, tables)
    audited = step("audit", audit_release, study, settings, own_files, declared, tables, workers, takes=published)
    step("seal", _seal, study, settings, wanted, declared, _only(SUMMARISED_TABLES, tables) | audited, takes=audited)


def _only(names: Iterable[str], tables: Stored) -> Stored:
    return {name: tables[name] for name in names if name in tables}


def _describe(
    study: Study, settings: Settings, wanted: Wanted, declared: Mapping[str, Table], study_area: str
) -> Checksums:
    info = {
        "release_id": wanted.release_id,
        "study": settings.study.name,
        "note": settings.study.note,
        "data_date": date.fromisoformat(wanted.data_date) if wanted.data_date else None,
        "crs": load_frame(study, study_area)["crs"].iloc[0],
        "code_version": code_version(),
        "settings": json.dumps(release_settings(settings), ensure_ascii=False),
    }
    frames = {"release_info": pd.DataFrame([info]), "data_dictionary": data_dictionary(declared.values())}
    return {name: save_frame(study, name, frame) for name, frame in frames.items()}


def _seal(study: Study, settings: Settings, wanted: Wanted, declared: Mapping[str, Table], tables: Checksums) -> None:
    summary = summarise(*(load_frame(study, tables[name], columns=own) for name, own in SUMMARISED_TABLES.items()))
    summary["failed_checks"] = failed_own_checks(load_frame(study, tables["validation_results"]), "warning")
    release = Release(
        release_id=wanted.release_id,
        data_date=wanted.data_date,
        built_at=datetime.now(UTC).isoformat(timespec="microseconds"),
        code_version=code_version(),
        inputs_digest=wanted.inputs_digest,
        ledger_digest=ledger_digest(wanted.ledger, wanted.first_day.isoformat()),
        settings=release_settings(settings),
        tables={name: tables[name] for name in declared},
        summary=summary | {"rows": {name: count_rows(study, tables[name]) for name in declared}},
        own_files=wanted.own_files,
    )
    save_release(study, release)
