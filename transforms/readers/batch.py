"""Reading a batch of one source's files: open each, then parse every column once over all of them."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from transforms.base.columns import Column
from transforms.base.findings import finding_texts
from transforms.base.frames import DTYPES, Tables, empty_frame
from transforms.base.provenance import FINDING_COLUMNS, READING_COLUMNS
from transforms.readers.files.opened import InputFile, Opened
from transforms.readers.opening import open_members, place_rows
from transforms.readers.rows.parsing import Rows, parse_rows
from transforms.readers.xml.soil_tests import settle_fines
from transforms.settings.sources.section import SourceSettings
from transforms.sources.ground.borings import XML_SITE
from transforms.sources.ground.logged import LOGGED_TABLES
from transforms.sources.ground.soil_tests import XML_SAMPLES
from transforms.sources.records import RECORD_TABLES
from transforms.sources.source import Form, Source

TABLE_COLUMNS = RECORD_TABLES | LOGGED_TABLES


def read_files(source: Source, files: Iterable[InputFile], settings: SourceSettings) -> Tables:
    """The source's record tables, with "readings" and "findings".

    What a file gives does not depend on the others, and its records read are its rows plus its findings' records.
    """
    members = [
        (file.file_id, file.path, [_without_bytes(one) for one in open_members(source, file, settings)])
        for file in files
    ]
    opened = [one for _, _, own in members for one in own]
    parsed = [rows for form in source.forms if (rows := _parse_form(form, opened))]
    tables = {
        table: _record_table(TABLE_COLUMNS[table], [rows for rows in parsed if rows.form.table == table], opened)
        for table in source.tables
    }
    with_rows = {opened[number].file.file_id for rows in parsed for number in np.unique(rows.file_numbers[rows.kept])}
    readings = [_reading(*of_file, of_file[0] in with_rows) for of_file in members]
    return tables | {"readings": _frame_of(READING_COLUMNS, readings), "findings": _findings(opened)}


def _findings(opened: Sequence[Opened]) -> pd.DataFrame:
    """Each different message is worded once. Most notes share theirs, and identity is quick to tell."""
    worded = cache(finding_texts)
    shared = {id(note.message): note.message for one in opened for note in one.notes}
    texts = {identity: worded(message) for identity, message in shared.items()}
    rows = [
        (one.file.file_id, one.file.path, note.place, severity, code, note.value, english, japanese, note.records)
        for one in opened
        for note in one.notes
        for severity, code, english, japanese in [texts[id(note.message)]]
    ]
    return _frame_of(FINDING_COLUMNS, rows)


def _without_bytes(opened: Opened) -> Opened:
    """So that neither a batch nor an unpacked archive is ever in memory as a whole."""
    opened.file = InputFile(opened.file.file_id, opened.file.path, b"")
    return opened


def _reading(file_id: str, path: str, members: Sequence[Opened], gave_rows: bool) -> tuple[object, ...]:
    """One row for each captured file. An archive is read if any member is."""
    first = members[0]
    unread = ", ".join(dict.fromkeys(name for one in members for name in one.unread_columns)) or None
    if first.file.path == path:
        return file_id, first.status, first.format, first.encoding, first.records_read, gave_rows, unread
    statuses = {one.status for one in members}
    status = next(status for status in ("read", "rejected", "passed_over") if status in statuses)
    read = [one for one in members if one.status == "read"]
    formats = _listed(one.format for one in read)
    encodings, records_read = _listed(one.encoding for one in read), sum(one.records_read for one in members)
    return file_id, status, f"zip of {formats}" if formats else "zip", encodings, records_read, gave_rows, unread


def _listed(names: Iterable[str | None]) -> str | None:
    return ", ".join(sorted({name for name in names if name})) or None


def _parse_form(form: Form, opened: Sequence[Opened]) -> Rows | None:
    blocks = [(n, block) for n, one in enumerate(opened) for block in one.blocks if block.form is form and block.places]
    if not blocks:
        return None
    rows = Rows(form, blocks, opened)
    parse_rows(rows)
    place_rows(rows)
    if form is XML_SAMPLES:
        settle_fines(rows)
    if form is XML_SITE:  # declared before the log's other forms, so that a rejected site takes their rows with it
        for number in rows.file_numbers[~rows.kept]:
            opened[number].reject(next(note for note in opened[number].notes if note.message.severity == "rejected"))
    return rows


def _record_table(columns: Sequence[Column], parts: Sequence[Rows], opened: Sequence[Opened]) -> pd.DataFrame:
    if not parts:
        return empty_frame(columns)
    for rows in parts:
        rows.values |= {
            "source_place": rows.places,
            "from_xml": np.full(len(rows.kept), rows.form.medium == "xml"),
        }
    file_numbers = np.concatenate([rows.file_numbers[rows.kept] for rows in parts])
    order = np.argsort(file_numbers, kind="stable")
    by_file = {"file_id": [one.file.file_id for one in opened], "source_file": [one.file.path for one in opened]}
    arrays = [
        pd.array(by_file[column.name], dtype="str").take(file_numbers[order])  # encoded once a file, not once a row
        if column.name in by_file
        else np.concatenate([_kept(rows, column) for rows in parts])[order]
        for column in columns
    ]
    return _frame(columns, arrays)


def _kept(rows: Rows, column: Column) -> np.ndarray:
    if column.name in rows.values:
        return rows.values[column.name][rows.kept]
    if column.name == "by_post":
        return np.zeros(rows.kept.sum(), bool)
    return np.full(rows.kept.sum(), np.nan if column.type == "float" else None)


def _frame_of(columns: Sequence[Column], rows: Sequence[tuple[object, ...]]) -> pd.DataFrame:
    return _frame(columns, list(np.array(rows, object).reshape(len(rows), len(columns)).T))


def _frame(columns: Sequence[Column], arrays: Sequence[np.ndarray | ExtensionArray]) -> pd.DataFrame:
    typed = zip(columns, arrays, strict=True)
    return pd.DataFrame(
        {column.name: pd.Series(values, dtype=DTYPES[column.type]) for column, values in typed}, copy=False
    )
