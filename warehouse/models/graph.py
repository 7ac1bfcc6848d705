"""From the files in models/ to models in the order in which they can run. It needs no data."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from duckdb import DuckDBPyConnection

from transforms.base.hints import nearest_hint
from transforms.messages.message import say
from warehouse.intake.own_files import OwnFiles, files_in
from warehouse.models.declaration import declare_table
from warehouse.models.sandbox import mistakes_in, open_sandbox
from warehouse.models.source import Source
from warehouse.models.syntax import parse_model, tables_read
from warehouse.release.database import create_rank_types
from warehouse.release.days import CALENDAR
from warehouse.release.dictionary import sql_type
from warehouse.sql.quoting import quoted_name
from warehouse.sql.ranks import comparing_by_rank
from warehouse.sql.trees import Node
from warehouse.tables.registry import TABLES
from warehouse.tables.table import Table

LONGEST_NAME = 28  # a sheet of Excel takes 31 characters, and a long table continues in NAME_2
# Of `--history`, of exports, and of the databases that a release is copied to.
_RESERVED = re.compile(rf"history|{CALENDAR}|contours|(gpkg|sqlite_|rtree_|duckdb_|pg_|ekijo_).*")
_DESCRIBE = "DESCRIBE "


@dataclass(frozen=True)
class Model:
    source: Source
    """With its comparisons of ranks put right."""
    reads: tuple[Table, ...]
    table: Table


def load_models(files: OwnFiles) -> list[Model]:
    """Each comes after those that it reads."""
    sources = {source.name: source for source in (Source(*file) for file in files_in("models", files).items())}
    if not sources:
        return []
    for source in sources.values():
        _check_name(source)
    with open_sandbox() as connection:
        queries = {name: parse_model(connection, source) for name, source in sources.items()}
    reads = {name: _reads(sources[name], query, {*TABLES, *sources}) for name, query in queries.items()}
    tables, models = dict(TABLES), []
    for name in _in_order(sources, reads):
        models.append(_bind(sources[name], queries[name], tuple(tables[read] for read in sorted(reads[name]))))
        tables[name] = models[-1].table
    return models


def all_tables(models: Sequence[Model]) -> dict[str, Table]:
    return TABLES | {model.table.name: model.table for model in models}


def _check_name(source: Source) -> None:
    name = source.name
    if not re.fullmatch(r"[^\W\d_]\w*", name) or name != name.lower() or len(name) > LONGEST_NAME:
        raise source.mistake(say("model.wrong_name", name=name, longest=LONGEST_NAME), 0)
    if name in TABLES or _RESERVED.fullmatch(name):
        raise source.mistake(say("model.name_taken", name=name), 0)


def _reads(source: Source, query: Node, known: Collection[str]) -> dict[str, int]:
    reads: dict[str, int] = {}
    for name, position in tables_read(query):
        if name == "validation_results" or name.startswith("history."):
            raise source.mistake(say("model.comes_later", name=name), position)
        if name not in known:
            raise source.mistake(say("model.unknown_table", name=name, hint=nearest_hint(name, known)), position)
        reads.setdefault(name, position)
    return reads


def _in_order(sources: Mapping[str, Source], reads: Mapping[str, Mapping[str, int]]) -> list[str]:
    try:
        return [name for name in TopologicalSorter(reads).static_order() if name in sources]
    except CycleError as error:
        circle = error.args[1][::-1]
        problem = say("model.circular", circle=" → ".join(circle))
        raise sources[circle[0]].mistake(problem, reads[circle[0]][circle[1]]) from None


def _bind(source: Source, query: Node, reads: tuple[Table, ...]) -> Model:
    with open_sandbox() as connection:
        for table in reads:
            _create_empty(connection, table)
        with mistakes_in(source, _DESCRIBE):
            described = [(row[0], row[1]) for row in connection.execute(_DESCRIBE + source.text).fetchall()]
        by_rank = Source(source.path, comparing_by_rank(connection, source.text))
        with mistakes_in(by_rank, _DESCRIBE):
            types = [row[1] for row in connection.execute(_DESCRIBE + by_rank.text).fetchall()]
    described = [(name, typed) for (name, _), typed in zip(described, types, strict=True)]
    return Model(by_rank, reads, declare_table(source, query, described, reads))


def _create_empty(connection: DuckDBPyConnection, table: Table) -> None:
    columns = ", ".join(f"{quoted_name(column.name)} {sql_type(column)}" for column in table.columns)
    connection.execute(f"CREATE TABLE {quoted_name(table.name)} ({columns})")
    create_rank_types(connection, {column.name: sql_type(column) for column in table.columns})
