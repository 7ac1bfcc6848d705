"""The learnt model of damage, as the file that another study names in its [forecast]."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from transforms.base.errors import UsageError
from transforms.messages.message import Message, say


def write_model(connection: DuckDBPyConnection, path: Path, *_: object) -> list[Message]:
    has_table = connection.sql("FROM data_dictionary WHERE table_name = 'forecast_basis'").fetchall()
    found = has_table and connection.sql("SELECT model_toml FROM forecast_basis WHERE basis = 'learnt'").fetchall()
    if not found:
        raise UsageError(say("export_no_model"))
    path.write_bytes(found[0][0].encode())
    return []
