"""Which tables are exported, and as what."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from ekijo.export.csv_folder import write_csv_folder
from ekijo.export.geopackage import write_geopackage
from ekijo.export.workbook import write_workbook
from transforms.base.errors import UsageError
from transforms.base.hints import nearest_hint
from transforms.messages.message import Message, say


def export_release(connection: DuckDBPyConnection, out: Path, tables: Sequence[str], lang: str) -> list[Message]:
    """Writes aside and then renames, so that a failure leaves nothing half written. Gives a line for each part."""
    listed = "SELECT table_name FROM data_dictionary GROUP BY ALL ORDER BY ALL"
    known = [name for (name,) in connection.sql(listed).fetchall()]
    for name in tables:
        if name not in known:
            raise UsageError(say("export_no_table", name=name, hint=nearest_hint(name, known)))
    write = _writer(out)
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".ekijo-", dir=out if out.is_dir() else out.parent) as aside:
        draft = Path(aside) / f"draft{out.suffix.lower()}"
        lines = write(connection, draft, list(dict.fromkeys(tables)) or known, lang, bool(tables))
        moves = {file: out / file.name for file in draft.iterdir()} if draft.is_dir() else {draft: out}
        for file, path in moves.items():
            path.parent.mkdir(exist_ok=True)
            file.replace(path)
    return lines


def _writer(out: Path) -> Callable[[DuckDBPyConnection, Path, list[str], str, bool], list[Message]]:
    suffix = "" if out.is_dir() else out.suffix.lower()
    if suffix == ".gpkg":
        return write_geopackage
    if suffix == ".xlsx":
        return write_workbook
    if suffix[1:].isalpha() or out.is_file():
        raise UsageError(say("export_no_kind", path=out))

    return write_csv_folder
