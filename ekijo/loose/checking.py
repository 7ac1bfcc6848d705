"""How files would be read, by the same readers as a run."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from transforms.base.findings import join_findings, study_finding
from transforms.base.frames import Tables
from transforms.ground.stage import describe_ground
from transforms.linking.borings import link_borings
from transforms.messages.message import say
from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.readers.opening import open_members
from transforms.readers.xml.shakemap import looks_like_shakemap
from transforms.settings.ground import GroundSettings
from transforms.settings.sources.section import SourceSettings
from transforms.settings.study import Settings
from transforms.sources.ground.logged import LOGGED_TABLES
from transforms.sources.registry import SOURCES
from warehouse.store.study import open_study

FIRST_ROWS = 5
LONGEST_SHAPE = 60
_BOOKKEEPING = ["file_id", "source_file", "from_xml"]


@dataclass(frozen=True)
class FileCheck:
    path: str
    source: str
    status: str
    format: str | None
    encoding: str | None
    records_read: int
    records_kept: int
    records_rejected: int
    columns: dict[str, dict[str, str]]
    """For each kind of table in the file, the heading that each column was taken from."""
    first_rows: dict[str, list[dict[str, Any]]]
    findings: list[dict[str, Any]]
    unread_columns: list[str]


def check_files(files: Sequence[InputFile], source: str | None) -> list[FileCheck]:
    """The settings of the study that holds the first file apply, if there is one."""
    study = _settings_around(Path(files[0].path))
    settings = study.sources if study else dict.fromkeys(SOURCES, SourceSettings())
    files = [_as_in_its_inbox(file) for file in files] if study else files
    taken_for = {file.file_id: [source] if source else _likely_sources(file, settings) for file in files}
    parts: dict[str, list[pd.DataFrame]] = defaultdict(list)
    for name in SOURCES:
        own = [file for file in files if taken_for[file.file_id][0] == name]
        for table, frame in read_files(SOURCES[name], own, settings[name]).items():
            parts[table].append(frame)
    tables = {table: pd.concat(frames, ignore_index=True) for table, frames in parts.items()}
    readings = tables.pop("readings").set_index("file_id").drop(columns=["gave_rows", "unread_columns"])
    findings = join_findings([tables.pop("findings"), *_boring_findings(tables, study.ground if study else None)])
    # The findings of the ground stage know their file only by its path.
    findings["file_id"] = findings["file_id"].fillna(findings["path"].map({file.path: file.file_id for file in files}))
    findings_of = dict(iter(findings.groupby("file_id")))
    rows_of = _first_rows(tables)

    checks = []
    for file in files:
        name, *others = taken_for[file.file_id]
        reading = _plain(readings.loc[[file.file_id]])[0]
        own_findings = join_findings([*_ambiguity(name, others), findings_of.get(file.file_id, findings.head(0))])
        rejected = int(own_findings["records"].sum())
        members = list(open_members(SOURCES[name], file, settings[name]))
        blocks = [block for member in members for block in member.blocks]
        checks.append(
            FileCheck(
                **reading,
                path=file.path,
                source=name,
                records_kept=reading["records_read"] - rejected,
                records_rejected=rejected,
                columns={block.form.name: dict(block.headings) for block in blocks if block.headings},
                unread_columns=list(dict.fromkeys(text for one in members for text in one.unread_columns)),
                first_rows=rows_of.get(file.file_id, {}),
                findings=_plain(own_findings.replace({"path": {"study.toml": file.path}}).drop(columns="file_id")),
            )
        )
    return checks


def _as_in_its_inbox(file: InputFile) -> InputFile:
    """A recipe may name the folders above a file, which a path given from inside them leaves out."""
    path = Path(file.path)
    return file if "inbox" in path.parts else replace(file, path=path.absolute().as_posix())


def _settings_around(file: Path) -> Settings | None:
    inboxes = (folder for folder in file.absolute().parents if folder.name == "inbox")
    root = next((inbox.parent for inbox in inboxes if (inbox.parent / "study.toml").is_file()), None)
    return open_study(root).load_settings() if root else None


def _likely_sources(file: InputFile, settings: Mapping[str, SourceSettings]) -> list[str]:
    """The folder of the inbox that it lies in; else those that make the most of it, its own name breaking a tie."""
    path = Path(file.path).absolute()
    for folder in path.parents:
        if folder.parent.name == "inbox" and folder.name in SOURCES:
            return [folder.name]
    if looks_like_shakemap(file.data):
        return ["motions"]
    if file.suffix == ".xml":
        return ["borings"]
    scores = {}
    for name, source in SOURCES.items():
        members = list(open_members(source, file, settings[name]))
        blocks = [block for member in members for block in member.blocks]
        is_read = any(member.status == "read" for member in members) and _gives_records(name, file, settings[name])
        headings = sum(len(block.headings) for block in blocks)
        is_opened = any(member.format for member in members)
        is_named = is_opened and name in f"{path.parent.name}/{path.stem}".lower()
        # Any lines pass for pipes, which need no column: so only a heading or a name is evidence.
        scores[name] = (is_read * headings, is_named, headings, is_opened)
    best = [name for name, score in scores.items() if score == max(scores.values())]
    return best[:1] if "borings" in best and scores["borings"][0] else best  # a delivery holds soil tests as well


def _gives_records(source: str, file: InputFile, settings: SourceSettings) -> bool:
    tables = read_files(SOURCES[source], [file], settings)
    return any(len(tables[name]) for name in SOURCES[source].tables)


def _ambiguity(source: str, others: Sequence[str]) -> list[pd.DataFrame]:
    return [study_finding(say("source_assumed", source=source), ", ".join(others))] if others else []


def _boring_findings(tables: Tables, ground: GroundSettings | None) -> list[pd.DataFrame]:
    if tables["logged_sites"].empty:
        return []  # layers or tests checked without their sites would all be rejected
    linked = link_borings(**{name: tables[name] for name in LOGGED_TABLES})
    logs = {name: linked[name] for name in ("sites", "layers", "tests", "samples")}
    return [linked["findings"], describe_ground(**logs, ground_settings=ground or GroundSettings())["findings"]]


def _first_rows(tables: Tables) -> dict[str, dict[str, list[dict[str, Any]]]]:
    rows_of: dict[str, dict[str, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
    for name, table in tables.items():
        first = table.groupby("file_id").head(FIRST_ROWS)
        if "geometry" in first:
            first = first.assign(geometry=[shape and shape.wkt[:LONGEST_SHAPE] for shape in first["geometry"]])
        rows = _plain(first.drop(columns=_BOOKKEEPING, errors="ignore"))
        for file_id, row in zip(first["file_id"], rows, strict=True):
            rows_of[file_id][name.removeprefix("logged_")].append(row)
    return rows_of


def _plain(frame: pd.DataFrame) -> list[dict[str, Any]]:
    return json.loads(json.dumps(frame.astype(object).where(frame.notna(), None).to_dict("records"), default=str))
