"""A publication that starts from the last one gives what a first one gives."""

import os
import random
from dataclasses import replace

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.releases import bare_study, release_of
from tests.warehouse.release.test_readers import analyst, old_duckdb  # noqa: F401
from warehouse.release import database, publish
from warehouse.release.database import database_path
from warehouse.release.history import History
from warehouse.release.manifests import save_release
from warehouse.store.blobs import DamagedFileError, checksum, object_path
from warehouse.store.sealed import digest
from warehouse.upkeep.verify import verify

STEADY = "SELECT range AS id, hash(range)::VARCHAR AS name, 'low'::ENUM('low', 'high') AS grade FROM range(3000)"
CATALOG = (
    "SELECT table_name, comment, sql FROM duckdb_tables() ORDER BY ALL",
    "SELECT table_name, column_index, comment, data_type FROM duckdb_columns() WHERE NOT internal ORDER BY ALL",
    "SELECT type_name, labels FROM duckdb_types() WHERE NOT internal ORDER BY ALL",
)
PART_ROWS = 70_000  # DuckDB's own row groups have 122,880


@pytest.fixture
def study(tmp_path):
    return bare_study(tmp_path / "scenario=1" / "[a] it's")


@pytest.fixture
def loaded(monkeypatch):
    """The files that DuckDB is given."""
    paths, reading = [], database._from
    monkeypatch.setattr(database, "_from", lambda path: paths.append(path.stem) or reading(path))
    return paths


def put_out(study, release):
    save_release(study, release)
    publish.publish(study, History(published=[release.release_id]))
    return release


def content(study):
    with duckdb.connect(study.warehouse_file, read_only=True) as connection:
        catalog = [connection.execute(query).fetchall() for query in CATALOG]
        rows = {name: connection.execute(f'FROM "{name}"').fetchall() for name, *_ in catalog[0]}
    return catalog, rows, {path.name: path.read_bytes() for path in study.tables.iterdir()}


def test_after_any_change_the_warehouse_equals_a_first_one(study, tmp_path, loaded):
    ranked = "SELECT 1 AS id, 'a'::ENUM({}) AS rank"
    nights = [
        {"one": "SELECT 1 AS id", "ranked": ranked.format("'a', 'b'")},
        {"one": "SELECT 2 AS id", "ranked": ranked.format("'a', 'b'"), "added": "SELECT DATE '2011-03-11' AS day"},
        {"one": "SELECT 2 AS id WHERE false", "ranked": ranked.format("'b', 'a'")},  # the same file, of another type
        {"a_model": ranked.format("'a', 'z'"), "one": "SELECT 2.5::DOUBLE AS id", "ranked": ranked.format("'b', 'a'")},
        {"a_model": ranked.format("'a', 'z'"), "ONE": "SELECT 'x'::BLOB AS geometry"},  # now the model names the type
        {},
    ]
    for number, tables in enumerate([*nights, nights[0]]):
        own_files = {"models/a_model.sql": tables["a_model"]} if "a_model" in tables else {}
        first = bare_study(tmp_path / str(number))
        for one in (first, study):
            loaded.clear()
            release = put_out(one, replace(release_of(one, steady=STEADY, **tables), own_files=own_files))
        assert content(study) == content(first)
        assert (release.tables["steady"] in loaded) == (number == 0)
        assert verify(study) == []
        types = dict(content(study)[0][2])
        assert types.get("rank") == [["a", "b"], ["a", "b"], ["b", "a"], ["b", "a"], ["a", "z"], None][number % 6]


def long_release(study, parts, column="value"):
    """With a row group for each part, which is an array of values."""
    release = release_of(study, long=f"SELECT 0.5::DOUBLE AS {column}")
    draft, schema = study.staging / "long", pa.schema({column: pa.float64()})
    with pq.ParquetWriter(draft, schema, use_dictionary=False, compression="none") as writer:
        for part in parts:
            writer.write_table(pa.table([part], schema=schema))
    draft.replace(object_path(study, sha256 := checksum(draft)))
    return replace(release, release_id=digest(sha256)[:16], tables=release.tables | {"long": sha256})


def assert_long(study, parts):
    with duckdb.connect(study.warehouse_file, read_only=True) as connection:
        [values] = connection.execute("FROM long").fetchnumpy().values()
    np.testing.assert_array_equal(values, np.concatenate(parts))


def test_a_long_table_keeps_its_first_rows_its_order_and_its_size(study, monkeypatch):
    monkeypatch.setattr(database, "MOST_UNUSED", 99)  # so that room must really be used again
    kept, keeping = [], database.keep_first_rows
    monkeypatch.setattr(database, "keep_first_rows", lambda *given: kept.append(keeping(*given)) or kept[-1])
    chance, numbers = random.Random(0), np.random.default_rng(0)
    parts, sizes_bytes = [numbers.random(PART_ROWS) for _ in range(7)], []
    put_out(study, long_release(study, parts))
    first_bytes = study.warehouse_file.stat().st_size
    for place in (6, 6, 4, 0, 5, 2, 6, 3, 6, 6, 1, 4):
        # A swap alters neither the group's length nor its statistics.
        part = parts[place]
        parts[place] = chance.choice([part[:-9], np.append(part, 0.5), np.append(part[:-2], part[:-3:-1])])
        kept.clear()
        put_out(study, long_release(study, parts))
        assert_long(study, parts)
        same_rows = sum(map(len, parts[:place]))
        assert same_rows - 122_880 <= kept[0] <= same_rows
        sizes_bytes.append(study.warehouse_file.stat().st_size)
    assert max(sizes_bytes) < 1.4 * first_bytes
    for fewer_or_more in (parts[:4], [*parts, *parts[:2]]):
        put_out(study, long_release(study, fewer_or_more))
        assert_long(study, fewer_or_more)


@pytest.mark.parametrize("column", ["rowid", "File_Row_Number"])
def test_a_column_may_have_a_name_of_duckdbs_own(study, column):
    parts = [np.arange(PART_ROWS)[::-1] * 1e3 for _ in range(4)]
    for count in (3, 4):
        put_out(study, long_release(study, parts[:count], column))
    assert_long(study, parts)


def test_duckdb_1_reads_a_renewed_file_and_a_shrunken_one_gives_back_its_room(study, old_duckdb):  # noqa: F811
    parts = [np.random.default_rng(seed).random(PART_ROWS) for seed in range(12)]
    for count in (11, 12):
        put_out(study, long_release(study, parts[:count]))
    with analyst(study.root, old_duckdb, read_only=True) as ask:
        assert ask("SELECT count(*) FROM long") == [[12 * PART_ROWS]]
        assert ask(f"FROM long LIMIT 2 OFFSET {11 * PART_ROWS - 1}") == [[parts[10][-1]], [parts[11][0]]]
        assert ask("SELECT comment FROM duckdb_tables() WHERE table_name = 'long'") == [["A table."]]
    size_bytes = study.warehouse_file.stat().st_size
    put_out(study, long_release(study, [parts[0][:5]]))
    assert study.warehouse_file.stat().st_size < size_bytes / 3


def _change_rows(path):
    with duckdb.connect(path) as connection:
        connection.execute("DELETE FROM steady")


@pytest.mark.parametrize("mishap", ["edited", "deleted", "other code", "no dictionary"])
def test_nothing_is_kept_of_a_database_that_is_in_doubt(study, loaded, mishap):
    earlier = put_out(study, release_of(study, steady=STEADY, one="SELECT 1 AS id"))
    release = release_of(study, steady=STEADY, two="SELECT 2 AS id")
    _change_rows(study.warehouse_file)
    if mishap == "edited":
        _change_rows(database_path(study, earlier.release_id))
    elif mishap == "deleted":
        database_path(study, earlier.release_id).unlink()
    elif mishap == "no dictionary":
        object_path(study, earlier.tables["data_dictionary"]).unlink()
    else:
        release = replace(release, code_version="9.9")
    loaded.clear()
    put_out(study, release)
    assert release.tables["steady"] in loaded
    assert {name: len(rows) for name, rows in content(study)[1].items()} == {
        "steady": 3000,
        "two": 1,
        "data_dictionary": 5,
    }


def test_a_file_of_tables_is_kept_only_while_untouched_and_is_never_the_stores(study):
    def night(number):
        return put_out(study, release_of(study, steady=STEADY, other="SELECT 0 AS id", one=f"SELECT {number} AS id"))

    night(1)
    steady, other = study.tables / "steady.parquet", study.tables / "other.parquet"
    written_ns = steady.stat().st_mtime_ns
    status = other.stat()
    other.write_bytes(bytes(status.st_size))
    os.utime(other, ns=(status.st_atime_ns, status.st_mtime_ns))
    for number in (2, 3):
        release = night(number)
        assert (steady.stat().st_mtime_ns, steady.stat().st_nlink) == (written_ns, 1)
        assert verify(study) == []
    steady.write_bytes(b"mine")
    assert [fault.path for fault in verify(study)] == ["tables/steady.parquet"]
    put_out(study, release)
    assert verify(study) == []


def test_a_kept_file_that_is_edited_during_the_publication_is_renewed_by_the_next(study, monkeypatch):
    put_out(study, release_of(study, steady=STEADY))
    with monkeypatch.context() as patch:
        patch.setattr(publish, "flush_many", lambda *_: (study.tables / "steady.parquet").write_bytes(b"mine"))
        release = put_out(study, release_of(study, steady=STEADY, one="SELECT 1 AS id"))
    put_out(study, release)
    assert verify(study) == []


def test_a_damaged_table_is_not_published(study):
    put_out(study, release_of(study, one="SELECT 1 AS id"))
    release = release_of(study, one="SELECT 2 AS id")
    object_path(study, release.tables["one"]).write_bytes((study.tables / "one.parquet").read_bytes())
    with pytest.raises(DamagedFileError):
        put_out(study, release)
    assert content(study)[1]["one"] == [(1,)]
