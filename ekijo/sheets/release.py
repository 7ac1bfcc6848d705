"""The tables of a study's release, for the borings and scenarios that were asked for."""

import json
from collections.abc import Sequence
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection

from ekijo.sheets.logs import JUDGEMENTS, RECORDS
from transforms.base.errors import UsageError
from transforms.base.frames import Tables
from transforms.base.hints import nearest_hint
from transforms.liquefaction.columns import BORING_COLUMNS
from transforms.liquefaction.surface_columns import SURFACE_COLUMNS
from transforms.messages.message import say
from transforms.settings.ground import setting_key

_FINDINGS = "FROM quality_issues WHERE source IS NULL OR source IN ('borings', 'soil_tests', 'overrides')"


def read_release(
    connection: DuckDBPyConnection, borings: Sequence[str], scenarios: Sequence[str]
) -> tuple[Tables, dict[str, Any]]:
    """The tables, and `release_info`. Naming none means all."""
    needed = {column.name for column in BORING_COLUMNS if column not in SURFACE_COLUMNS}  # a sheet can do without those
    if not needed <= set(connection.sql("FROM liquefaction_borings").columns):
        raise UsageError(say("sheet_not_written.old_release"))
    cursor = connection.execute("FROM release_info")
    info = dict(zip((column[0] for column in cursor.description), cursor.fetchall()[0], strict=True))
    known = [scenario["name"] for scenario in json.loads(info["settings"])["scenario"]]
    for name in scenarios:
        if name not in known:
            raise UsageError(say("sheet_not_written.scenario", name=name, hint=nearest_hint(name, known)))
    chosen = list(dict.fromkeys(scenarios)) or known

    sites = connection.sql("FROM borings ORDER BY source_file, boring, boring_id").df()
    if sites.empty or not chosen:
        raise UsageError(say("sheet_not_written.nothing_judged"))
    # All borings' records are read, to tell which findings are whose.
    tables = {name: connection.sql(f"FROM {name}").df() for name in RECORDS[1:]}
    ids = list(_named(sites, borings) if borings else sites["boring_id"])
    for name in JUDGEMENTS:
        query = f"""FROM {name} WHERE scenario IN (SELECT unnest($1)) AND boring_id IN (SELECT unnest($2))
            ORDER BY list_position($1, scenario)"""
        tables[name] = connection.execute(query, [chosen, ids]).df()
    return tables | {"borings": sites, "findings": connection.sql(_FINDINGS).df()}, info


def _named(sites: pd.DataFrame, names: Sequence[str]) -> set[str]:
    """By name or by id. Every survey has its B-1, and a name means them all."""
    keys, ids = sites["boring"].map(setting_key, na_action="ignore"), set()
    for name in names:
        found = sites.loc[(keys == setting_key(name)) | (sites["boring_id"] == name), "boring_id"]
        if found.empty:
            raise UsageError(say("sheet_not_written.boring", name=name))
        ids |= set(found)
    return ids
