"""Pushing 100,000 synthetic road segments to PostGIS, against a bare COPY of the same rows.

python -m benchmarks.publishing [SEGMENTS]
"""

import os
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
import psycopg
import pyarrow as pa
import shapely

from benchmarks.measuring import markdown_table
from tests.releases import bare_study
from tests.servers.postgres import VARIABLE, postgres_server
from warehouse.outward.owner import Owner
from warehouse.outward.postgis.push import push_postgis
from warehouse.release.dictionary import data_dictionary
from warehouse.release.manifests import Release
from warehouse.store.frames import save_arrow, save_frame
from warehouse.store.study import Study
from warehouse.tables.registry import TABLES

ROUNDS = 5
TABLE = "road_segments"


def segments(count: int, seed: int) -> pd.DataFrame:
    """Routes of 10 km, in segments of five vertices."""
    random, number = np.random.default_rng(seed), np.arange(count)
    route, along = pd.Series(number // 100).map("県道{}号".format), number % 100
    starts = random.uniform((136, 35), (138, 37), (count // 100 + 1, 2))[number // 100] + along[:, None] * (1e-3, 0)
    vertices = starts[:, None] + np.linspace((0, 0), (1e-3, 0), 5) + random.normal(0, 1e-5, (count, 5, 2))
    length_m = random.uniform(99, 101, count)
    return pd.DataFrame(
        {"segment_id": route + pd.Series(along).map("#{:04}".format), "route": route, "district": "東区", "part": 1}
        | {"from_m": along * length_m, "to_m": (along + 1) * length_m, "length_m": length_m}
        | {"from_kp_km": along / 10, "to_kp_km": (along + 1) / 10}
        | {"lon": vertices[:, 2, 0], "lat": vertices[:, 2, 1], "geometry": shapely.linestrings(vertices)}
    )


def release_of(study: Study, rows: pd.DataFrame) -> Release:
    dictionary = data_dictionary([TABLES[TABLE], TABLES["data_dictionary"]])
    tables = {TABLE: save_frame(study, TABLE, rows), "data_dictionary": save_arrow(study, pa.table(dictionary))}
    return Release(tables[TABLE][:16], None, "", "", "", "", {}, tables, {})


def main(count: int) -> None:
    times = defaultdict(list)
    with (
        postgres_server("autovacuum=off") as url,
        psycopg.connect(url, autocommit=True) as connection,
        tempfile.TemporaryDirectory() as folder,
    ):
        os.environ[VARIABLE] = url
        study, rows = bare_study(Path(folder)), segments(count, 1)
        few = rows.assign(length_m=rows["length_m"].where(rows.index % 100 > 0, 50))
        releases = [release_of(study, one) for one in (rows, few, segments(count, 2))]

        def timed(name, function, *arguments):
            started = time.perf_counter()
            function(*arguments)
            times[name].append(time.perf_counter() - started)

        def push(release):
            push_postgis(study, release, Owner("benchmark", "a-b-c"), VARIABLE, "ekijo", 60)

        def copy(table, data):
            with connection.cursor().copy(f"COPY {table} FROM STDIN (FORMAT csv)") as stream:
                stream.write(data)

        for _ in range(ROUNDS):
            connection.execute("DROP SCHEMA IF EXISTS ekijo CASCADE")
            timed("the first push", push, releases[0])
            with connection.cursor().copy(f"COPY ekijo.{TABLE} TO STDOUT (FORMAT csv)") as stream:
                data = b"".join(stream)
            for name, like in (("bare", ""), ("indexed", "INCLUDING ALL")):
                connection.execute(f"CREATE TABLE ekijo.{name} (LIKE ekijo.{TABLE} {like})")
                timed(name, copy, f"ekijo.{name}", data)
            timed("a push that changes 1% of the rows", push, releases[1])
            timed("a push that changes every row", push, releases[2])
            timed("a push with nothing new", push, releases[2])
    best = {name: min(seconds) for name, seconds in times.items()}
    bare, indexed = best.pop("bare"), best.pop("indexed")
    print(f"{count:,} segments, best of {ROUNDS}. COPY takes {bare:.2f} s bare, and {indexed:.2f} s with the indexes.")
    table = [
        {"": name, "s": f"{s:.2f}", "/ bare COPY": f"{s / bare:.1f}", "/ COPY with the indexes": f"{s / indexed:.1f}"}
        for name, s in best.items()
    ]
    print(markdown_table(table))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
