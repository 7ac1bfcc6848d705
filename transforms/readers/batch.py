"""Reading a batch of one source's files: open each, then parse every column once over all of them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from transforms.frames import DTYPES, Tables
from transforms.provenance import FINDING_COLUMNS, READING_COLUMNS
from transforms.readers.files import InputFile, Opened
from transforms.readers.opening import open_file
from transforms.readers.positions import locate_points, locate_shapes
from transforms.readers.rows import Rows, parse_rows
from transforms.schema import Column
from transforms.settings.sources import SourceSettings
from transforms.sources.borings import XML_SITE
from transforms.sources.logged import LOGGED_TABLES
from transforms.sources.records import RECORD_TABLES
from transforms.sources.source import Form, Source

TABLE_COLUMNS = RECORD_TABLES | LOGGED_TABLES


def read_files(source: Source, files: Sequence[InputFile], settings: SourceSettings) -> Tables:
    """The source's record tables, with "readings" and "findings".

    What a file gives does not depend on the others, and its records read are its rows plus its findings' records.
    """
    opened = [open_file(source, file, settings) for file in files]
    parsed = [rows for form in source.forms if (rows := _parse_form(form, opened))]
    tables = {
        table: _record_table(TABLE_COLUMNS[table], [rows for rows in parsed if rows.form.table == table], opened)
        for table in source.tables
    }
    readings = [(one.file.file_id, one.status, one.format, one.encoding, one.records_read) for one in opened]
    findings = [(one.file.file_id, one.file.path, *note) for one in opened for note in one.notes]
    return tables | {"readings": _frame_of(READING_COLUMNS, readings), "findings": _frame_of(FINDING_COLUMNS, findings)}


def _parse_form(form: Form, opened: Sequence[Opened]) -> Rows | None:
    blocks = [(n, block) for n, one in enumerate(opened) for block in one.blocks if block.form is form and block.places]
    if not blocks:
        return None
    rows = Rows(form, blocks, opened)
    parse_rows(rows)
    if form.geometry:
        (locate_shapes if form.medium == "map" else locate_points)(rows)
    if form is XML_SITE:  # declared before the log's other forms, so that a rejected site takes their rows with it
        for number in rows.file_numbers[~rows.kept]:
            opened[number].reject(next(note for note in opened[number].notes if note.severity == "rejected"))
    return rows


def _record_table(columns: Sequence[Column], parts: Sequence[Rows], opened: Sequence[Opened]) -> pd.DataFrame:
    if not parts:
        return _frame_of(columns, [])
    file_ids = np.array([one.file.file_id for one in opened], object)
    paths = np.array([one.file.path for one in opened], object)
    for rows in parts:
        rows.values |= {
            "file_id": file_ids[rows.file_numbers],
            "source_file": paths[rows.file_numbers],
            "source_place": rows.places,
            "from_xml": np.full(len(rows.kept), rows.form.medium == "xml"),
        }
    order = np.argsort(np.concatenate([rows.file_numbers[rows.kept] for rows in parts]), kind="stable")
    return _frame(columns, [np.concatenate([_kept(rows, column) for rows in parts])[order] for column in columns])


def _kept(rows: Rows, column: Column) -> np.ndarray:
    if column.name in rows.values:
        return rows.values[column.name][rows.kept]
    return np.full(rows.kept.sum(), np.nan if column.type == "float" else None)


def _frame_of(columns: Sequence[Column], rows: Sequence[tuple[object, ...]]) -> pd.DataFrame:
    return _frame(columns, list(np.array(rows, object).reshape(len(rows), len(columns)).T))


def _frame(columns: Sequence[Column], arrays: Sequence[np.ndarray]) -> pd.DataFrame:
    typed = zip(columns, arrays, strict=True)
    return pd.DataFrame(
        {column.name: pd.Series(values, dtype=DTYPES[column.type]) for column, values in typed}, copy=False
    )
