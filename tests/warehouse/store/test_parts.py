"""Parts are joined without being decoded, so Arrow and DuckDB must both read the result as the whole table."""

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from transforms.base.frames import empty_frame
from warehouse.store.blobs import object_path
from warehouse.store.frames import load_arrow, load_frame, save_arrow, save_frame
from warehouse.store.parts import Parts, cut, join
from warehouse.store.row_groups import file_of, row_groups
from warehouse.store.study import Study
from warehouse.tables.registry import TABLES

JUDGED = "liquefaction_borings"


@pytest.fixture
def store(tmp_path):
    study = Study(tmp_path)
    study.staging.mkdir(parents=True)
    return study


def mixed_rows(count, seed):
    random = np.random.default_rng(seed)
    missing = random.random(count) < 0.2
    return pa.table(
        {
            "text": pa.array(random.choice(["砂", "", "clay" * 90], count), pa.string(), mask=missing),
            "number": pa.array(random.normal(size=count), mask=missing),
            "count": random.integers(-(2**40), 2**40, count),
            "truth": pa.array(missing),
            "day": pa.array(random.integers(0, 20_000, count, np.int32), pa.date32()),
            "bytes": pa.array([random.bytes(3) for _ in range(count)], pa.binary()),
            "nothing": pa.nulls(count, pa.string()),
        }
    ).replace_schema_metadata({"geo_like": "kept"})


# Thrift writes a list of 15 or more in another way, and 200,000 numbers take several pages.
@pytest.mark.parametrize("counts", [[1], [3, 0, 5], [2] * 14, [2] * 15, [1] * 130, [200_000, 7]])
def test_copied_row_groups_are_the_tables_end_to_end(store, tmp_path, counts):
    tables = [mixed_rows(count, seed) for seed, count in enumerate(counts)]
    files = [object_path(store, save_arrow(store, table)).read_bytes() for table in tables]
    (path := tmp_path / "whole.parquet").write_bytes(file_of([group for file in files for group in row_groups(file)]))
    whole = pa.concat_tables(tables)
    assert pq.read_table(path).equals(whole, check_metadata=True)
    with duckdb.connect() as connection:
        assert connection.read_parquet(str(path)).to_arrow_table().equals(whole)


def judged(store, *keys):
    rows = empty_frame(TABLES[JUDGED].columns).reindex(range(len(keys)))
    return save_frame(store, JUDGED, rows.assign(scenario=[key[0] for key in keys], boring_id=[key[1] for key in keys]))


def test_parts_with_several_scenarios_are_joined_in_the_order_of_the_key(store):
    parts = judged(store, "b2", "a1", "b1", "a2"), judged(store), judged(store, "b9", "a9", "c8")
    whole = load_frame(store, join(store, JUDGED, Parts("boring_id", ("0", "4", "8"), parts)))
    assert list(whole["scenario"] + whole["boring_id"]) == ["a1", "a2", "a9", "b1", "b2", "b9", "c8"]


@pytest.mark.parametrize("second", [("a3", "a4"), ("a2",)], ids=["the same key", "a key in between"])
def test_parts_that_overlap_are_refused(store, second):
    parts = Parts("boring_id", ("0", "3"), (judged(store, "a1", "a3"), judged(store, *second)))
    with pytest.raises(ValueError, match="not ranges of its key"):
        join(store, JUDGED, parts)


def test_a_row_goes_to_the_last_part_that_starts_at_or_before_it(store):
    ids = ["ffff00", "3fffff", "400000", "000001", "4000", "c00000"]
    whole = save_frame(store, "any", pd.DataFrame({"id": ids}))
    parts = [
        load_arrow(store, part)["id"].to_pylist() for part in cut(store, whole, "id", ("0000", "4000", "8000", "c000"))
    ]
    assert parts == [["3fffff", "000001"], ["400000", "4000"], [], ["ffff00", "c00000"]]
