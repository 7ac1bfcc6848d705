"""Releases made straight from SQL, for code that only reads one."""

import duckdb
import pyarrow as pa

from warehouse.release.manifests import Release
from warehouse.sql.quoting import quoted_name
from warehouse.store.frames import save_arrow
from warehouse.store.sealed import digest
from warehouse.store.study import Study


def bare_study(folder):
    study = Study(folder)
    study.staging.mkdir(parents=True, exist_ok=True)
    return study


def release_of(study, **tables):
    """Each table as a query. A column named `id` or `segment_id` is its key."""
    stored, dictionary = {}, []
    with duckdb.connect() as connection:
        for name, source in tables.items():
            relation = connection.sql(source)
            values = (
                f"#{at}{'::BIGINT' * (str(sql_type) == 'INTEGER')} AS {quoted_name(column)}"
                for at, (column, sql_type) in enumerate(zip(relation.columns, relation.types, strict=True), 1)
            )
            relation = relation.select(", ".join(values))
            for position, (column, sql_type) in enumerate(zip(relation.columns, relation.types, strict=True), 1):
                is_key = column in ("id", "segment_id")
                dictionary.append(
                    {"table_name": name, "column_name": column, "type": str(sql_type), "position": position}
                    | {"is_key": is_key, "nullable": not is_key, "unit": None, "table_description_ja": None}
                    | {"description": f"It's {column}: 100%", "description_ja": "列", "table_description": "A table."}
                )
            stored[name] = save_arrow(study, pa.table(relation))
    own = {"table_name": "data_dictionary", "column_name": "table_name", "type": "VARCHAR", "is_key": False}
    stored["data_dictionary"] = save_arrow(study, pa.Table.from_pylist([*dictionary, dictionary[0] | own]))
    return Release(digest(stored)[:16], "2011-03-14", "", "", "", "", {}, stored, {})
