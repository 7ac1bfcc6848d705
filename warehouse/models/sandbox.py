"""Where a model runs: a database in memory that has copies of its tables and can reach nothing else."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from transforms.messages.message import say
from warehouse.models.source import Source
from warehouse.release.database import OFFLINE

# With more than one thread, a sum of floats, `first` and `list` would depend on which thread is quicker.
_LOCKED_DOWN = """
    SET threads = 1; SET TimeZone = 'UTC'; SET Calendar = 'gregorian';
    SET enable_progress_bar = false; SET errors_as_json = true;
    SET temp_directory = ''; SET python_enable_replacements = false; SET autoload_known_extensions = false;
    SET enable_external_access = false; SET lock_configuration = true
"""


def open_sandbox() -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(config=OFFLINE)
    connection.execute(_LOCKED_DOWN).fetchall()
    return connection


@contextmanager
def mistakes_in(source: Source, before: str | None) -> Iterator[None]:
    """Around running its text, with `before` in front; None for a query on its result."""
    try:
        yield
    except duckdb.Error as error:
        try:
            told = json.loads(str(error)[str(error).index("{") :])
            detail, position = told["exception_message"], told.get("position")
        except (ValueError, KeyError):
            detail, position = str(error), None
        problem = say("model.refused", detail=" ".join(detail.split()).rstrip(".!"))
        raise source.mistake(problem, max(0, int(position) - len(before)) if position and before else None) from None
