"""What changed from one release to another, and the files, settings and code that caused it."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import duckdb
import pyarrow as pa

from transforms.messages.message import say
from warehouse.release.database import OFFLINE
from warehouse.release.manifests import Release
from warehouse.sql.quoting import quoted_name
from warehouse.store.frames import load_arrow
from warehouse.store.sealed import digest
from warehouse.store.study import Study

# A row that has only moved to another line, or to a new edition of its file, is the same row.
ORIGIN_COLUMNS = frozenset({"file_id", "source_file", "source_place", "file_date"})


class TableChange(NamedTuple):
    table: str
    added: int
    removed: int
    changed: int | None
    """None where there is no key: a changed row is then one removed and one added."""
    note: str | None = None


class Cause(NamedTuple):
    kind: str
    """file, setting, own file or code."""
    name: str
    before: str | None
    after: str | None


def table_changes(study: Study, old: Release, new: Release) -> list[TableChange]:
    """Keys come from each release's own dictionary, since another version of Ekijo may have built it."""
    names = sorted(name for name in old.tables | new.tables if old.tables.get(name) != new.tables.get(name))
    old_keys, new_keys = _keys(study, old), _keys(study, new)
    changes = []
    for name in names:
        if name == "release_info":  # differs between any two releases
            continue
        if name not in old.tables:
            change = TableChange(name, load_arrow(study, new.tables[name]).num_rows, 0, 0, str(say("change.new_table")))
        elif name not in new.tables:
            change = TableChange(
                name, 0, load_arrow(study, old.tables[name]).num_rows, 0, str(say("change.table_gone"))
            )
        else:
            key = new_keys.get(name, set()) if old_keys.get(name) == new_keys.get(name) else set()
            before, after = (load_arrow(study, release.tables[name]) for release in (old, new))
            change = compare_rows(name, before, after, sorted(key), is_model=name in new.models)
        if any(change[1:]):
            changes.append(change)
    return changes


def compare_rows(name: str, old: pa.Table, new: pa.Table, key: Sequence[str], *, is_model: bool = False) -> TableChange:
    """On the columns that both have. NULL equals NULL."""
    shared = [column for column in new.column_names if column in old.column_names]
    ignored = () if is_model or name == "source_files" else ORIGIN_COLUMNS
    compared = [column for column in shared if column in key or column not in ignored]
    values = ", ".join(_comparable(column, old, new) for column in compared) or "1"
    keys = ", ".join(_comparable(column, old, new) for column in key)
    with duckdb.connect(config=OFFLINE) as connection:
        connection.execute("SET enable_progress_bar = false")
        connection.register("earlier", old.replace_schema_metadata())
        connection.register("later", new.replace_schema_metadata())

        def only_in_new(columns: str) -> int:
            query = f"SELECT count(*) FROM (SELECT {columns} FROM later EXCEPT ALL SELECT {columns} FROM earlier)"
            return connection.execute(query).fetchall()[0][0]

        added = only_in_new(keys or values)
        changed = only_in_new(values) - added if key else None
    come, gone = ([column for column in table.column_names if column not in shared] for table in (new, old))
    notes = [say("change.new_columns", names=come)] * bool(come) + [say("change.columns_gone", names=gone)] * bool(gone)
    note = str(say("change.notes", notes=notes)) if notes else None
    return TableChange(name, added, old.num_rows + added - new.num_rows, changed, note)


def causes(study: Study, old: Release, new: Release) -> list[Cause]:
    found = list(_file_causes(study, old, new))
    before, after = dict(_leaves(old.settings)), dict(_leaves(new.settings))
    for name in sorted(before | after):
        if before.get(name) != after.get(name):
            found.append(Cause("setting", name, before.get(name), after.get(name)))
    for path in sorted(old.own_files | new.own_files):
        versions = [digest(side[path])[:12] if path in side else None for side in (old.own_files, new.own_files)]
        if versions[0] != versions[1]:
            found.append(Cause("own file", path, *versions))
    if old.code_version != new.code_version:
        found.append(Cause("code", "ekijo", old.code_version, new.code_version))
    return found


def _keys(study: Study, release: Release) -> dict[str, set[str]]:
    keys: dict[str, set[str]] = {}
    for column in load_arrow(study, release.tables["data_dictionary"]).to_pylist():
        if column["is_key"]:
            keys.setdefault(column["table_name"], set()).add(column["column_name"])
    return keys


def _comparable(column: str, old: pa.Table, new: pa.Table) -> str:
    types = {old.schema.field(column).type, new.schema.field(column).type}
    alike = len(types) == 1 or types == {pa.int64(), pa.float64()}
    return quoted_name(column) if alike else f"CAST({quoted_name(column)} AS VARCHAR)"


def _file_causes(study: Study, old: Release, new: Release) -> Iterator[Cause]:
    if old.tables["source_files"] == new.tables["source_files"]:
        return
    before, after = (
        {file["file_id"]: file for file in load_arrow(study, release.tables["source_files"]).to_pylist()}
        for release in (old, new)
    )
    for file_id, file in sorted((before | after).items(), key=lambda item: (item[1]["path"], item[1]["file_date"])):
        states = [
            str(say("change.file_state", status=side[file_id]["status"], day=side[file_id]["file_date"]))
            if file_id in side
            else None
            for side in (before, after)
        ]
        if states[0] != states[1]:
            # As `withdraw` names a version.
            yield Cause("file", f"{file['path']}@{file['sha256'][:12]}" if file["sha256"] else file["path"], *states)


def _leaves(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """Each setting under a dotted name. A scenario goes by its own name, not by its place in the list."""
    if isinstance(value, list) and value and all(isinstance(item, Mapping) and "name" in item for item in value):
        value = {item["name"]: item for item in value}
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _leaves(item, f"{name}.{key}" if name else key)
    else:
        yield name, json.dumps(value, ensure_ascii=False)
