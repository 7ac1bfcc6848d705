"""Which tables are exported, and as what."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from duckdb import DuckDBPyConnection

from ekijo.export.csv_folder import write_csv_folder
from ekijo.export.geopackage import write_geopackage
from ekijo.export.model import write_model
from ekijo.export.workbook import write_workbook
from transforms.base.errors import UsageError
from transforms.base.hints import nearest_hint
from transforms.messages.message import Message, say
from warehouse.store.durable import drafts_in
from warehouse.store.held import move, patiently, remove


def export_release(connection: DuckDBPyConnection, out: Path, tables: Sequence[str], lang: str) -> list[Message]:
    """Writes aside and then renames, so that a failure leaves nothing half written. Gives a line for each part."""
    listed = "SELECT table_name FROM data_dictionary GROUP BY ALL ORDER BY ALL"
    known = [name for (name,) in connection.sql(listed).fetchall()]
    for name in tables:
        if name not in known:
            raise UsageError(say("export_no_table", name=name, hint=nearest_hint(name, known)))
    write = _writer(out)
    out.parent.mkdir(parents=True, exist_ok=True)
    with drafts_in(out if out.is_dir() else out.parent) as aside:
        draft = aside / f"draft{out.suffix.lower()}"
        lines = write(connection, draft, list(dict.fromkeys(tables)) or known, lang, bool(tables))
        if draft.is_dir():
            out.mkdir(exist_ok=True)
            _move_all_or_none({file: out / file.name for file in sorted(draft.iterdir())}, aside)
        else:
            move(draft, out)
    return lines


def _move_all_or_none(moves: Mapping[Path, Path], aside: Path) -> None:
    """One file that is open in Excel must not leave a folder of two releases."""
    with ExitStack() as undo:
        for path in filter(Path.is_file, moves.values()):
            patiently(partial(path.replace, aside / path.name), path)
            undo.callback(move, aside / path.name, path)
        for file, path in moves.items():
            move(file, path)
            undo.callback(remove, path)
        undo.pop_all()


def _writer(out: Path) -> Callable[[DuckDBPyConnection, Path, list[str], str, bool], list[Message]]:
    suffix = "" if out.is_dir() else out.suffix.lower()
    if suffix == ".gpkg":
        return write_geopackage
    if suffix == ".xlsx":
        return write_workbook
    if suffix == ".toml" and out.name.lower() != "study.toml":  # which would replace a study's settings
        return write_model
    if suffix[1:].isalpha() or out.is_file():
        raise UsageError(say("export_no_kind", path=out))

    return write_csv_folder
