import os
from datetime import date

import duckdb
import pyarrow as pa
import pytest

from transforms.base.errors import UsageError
from warehouse.models.graph import load_models
from warehouse.models.running import run_model
from warehouse.models.sandbox import open_sandbox


def load(**texts):
    return load_models({f"models/{name}.sql": text for name, text in texts.items()})


def run(**texts):
    tables = {}
    for model in load(**texts):
        tables[model.table.name] = run_model(model, tables)
    return tables


def test_the_order_follows_what_is_read_and_not_what_is_mentioned():
    models = load(
        a="WITH b AS (FROM main.B), z AS (FROM b) SELECT 'FROM a' AS x FROM z -- JOIN a",
        b='SELECT (SELECT count(*) FROM "c") AS n FROM (WITH routes AS (SELECT 1) FROM routes), routes',
        c="WITH RECURSIVE c AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM c WHERE n < 3) FROM c;",
    )
    found = [(model.table.name, [table.name for table in model.reads]) for model in models]
    assert found == [("c", []), ("b", ["c", "routes"]), ("a", ["b"])]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("-- 液状化の被害が大きい区間\nSELECT route,\nFROM FROM\nroutes", 3, "syntax error"),
        ("-- 液状化の被害が大きい区間\nSELECT route,\nrout\nFROM routes", 3, '"rout" not found'),
        ("SELECT *\nFROM segmnts", 2, "segments"),
        ("-- nothing", 1, "one SELECT"),
        ("SELECT 1 AS a;\nSELECT 2 AS a", 2, "one SELECT"),
        ("\nDELETE FROM routes", 2, "one SELECT"),
        ("WITH gone AS (DELETE FROM routes RETURNING *) FROM gone", 1, "SELECT"),
        ("COPY routes TO 'routes.csv'", 1, "one SELECT"),
        ("LOAD httpfs", 1, "one SELECT"),
        ("PIVOT damage_points ON kind", 1, "values listed"),
        ("SELECT *\nFROM read_csv('study.toml')", 2, "not read_csv()"),
        ("FROM query('SELECT random() AS x')", 1, "not query()"),
        ("FROM 'tables/routes.parquet'", 1, "neither a published table"),
        ("FROM information_schema.tables", 1, "neither a published table"),
        ("FROM validation_results", 1, "after the models"),
        ("FROM history.segments", 1, "after the models"),
        ("FROM routes\nORDER BY RANDOM()", 2, "random() can give another result"),
        ("SELECT 1 AS a,\nnow()::DATE AS b", 2, "data_date"),
        ("SELECT CURRENT_DATE AS a", 1, "data_date"),
        ("SELECT year(age(DATE '2011-03-11')) AS a", 1, "data_date"),
        ("SELECT uuid() AS a", 1, "hash()"),
        ("FROM routes USING SAMPLE 3", 1, "SAMPLE"),
        ("SELECT route,\ncount(*) FROM routes GROUP BY ALL", 2, "with AS"),
        ("SELECT 1 AS a, 2 AS A", 1, "is taken"),
        ("SELECT 1 AS as_of", 1, "is taken"),
        ("SELECT 1 AS a,\n[1] AS b", 2, "INTEGER[]"),
        ("SELECT 'x' AS geometry", 1, "WKB"),
        ("SELECT 'x'::BLOB AS geometry", 1, "WKB"),
        ("-- key: rout\nFROM routes", 1, "route"),
        ("-- key: a\nFROM (VALUES (7, 1), (7, 2)) t(a, b)", 1, "have 7 for the key a"),
        ("SELECT 1 AS a,\nword::INTEGER AS b\nFROM (VALUES ('x')) t(word)", 2, "Could not convert"),
        ("SELECT 18446744073709551615::HUGEINT AS a", 1, "out of range"),
        ("SELECT error('too few')::INTEGER AS a", 1, "too few"),
        ("SELECT ? AS a", 1, "DuckDB says"),
    ],
)
def test_a_mistake_is_told_with_file_and_line(text, line, words):
    with pytest.raises(UsageError, match=rf"^models/mine\.sql, line {line}: ") as error:
        run(mine=text)
    assert words in str(error.value)


@pytest.mark.parametrize("name", ["Mine", "my-model", "1st", "x" * 29, "segments", "history", "calendar", "gpkg_a"])
def test_a_name_that_no_table_can_have_is_refused(name):
    with pytest.raises(UsageError, match=r"cannot name a table|rename the file"):
        load(**{name: "SELECT 1 AS a"})


def test_a_circle_is_spelt_out():
    with pytest.raises(UsageError, match=r"models/a\.sql, line 2: .* a → b → c → a"):
        load(a="SELECT *\nFROM b", b="FROM c", c="FROM a")
    with pytest.raises(UsageError, match="a → a"):
        load(a="FROM a")


def test_a_model_that_never_ends_is_stopped():
    [model] = load(a="WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n FROM r) SELECT count(*) AS n FROM r")
    with pytest.raises(UsageError, match=r"stopped after 0\.2 s"):
        run_model(model, {}, longest_s=0.2)


@pytest.mark.parametrize(
    "query",
    [
        "FROM read_text('mine.csv')",
        "FROM 'mine.csv'",
        "COPY (SELECT 1) TO 'new.csv'",
        "ATTACH 'new.duckdb'",
        "LOAD './mine.duckdb_extension'",
        "SET enable_external_access = true",
    ],
)
def test_the_sandbox_holds_also_without_the_parser(query, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text("a\n1\n")
    with open_sandbox() as connection, pytest.raises(duckdb.Error, match=r"disabled|locked"):
        connection.execute(query).fetchall()
    assert os.listdir() == ["mine.csv"]  # noqa: PTH208


@pytest.mark.parametrize(
    ("value", "kind", "expected"),
    [
        ("sum(2)", pa.int64(), 2),
        ("7::UTINYINT", pa.int64(), 7),
        ("1.25", pa.float64(), 1.25),
        ("1 / 0", pa.float64(), None),
        ("'nan'::FLOAT", pa.float64(), None),
        ("DATE '2011-03-11'", pa.date32(), date(2011, 3, 11)),
        ("DATE 'infinity'", pa.date32(), None),
        ("TIMESTAMPTZ '2011-03-12 08:00+09'::DATE", pa.date32(), date(2011, 3, 11)),
        ("to_json([1, 2])", pa.string(), "[1,2]"),
        ("'it''s'::ENUM('it''s')", pa.string(), "it's"),
        ("1 > 0", pa.bool_(), True),
    ],
)
def test_a_value_is_stored_in_a_type_of_the_built_in_tables(value, kind, expected):
    column = run(a=f"SELECT {value} AS x")["a"]["x"]
    assert (column.type, column.to_pylist()) == (kind, [expected])


def test_every_type_of_duckdb_survives_or_is_named():
    kept = set()
    for (name,) in duckdb.connect().sql("SELECT DISTINCT logical_type FROM duckdb_types() WHERE internal").fetchall():
        try:
            assert run(a=f"SELECT NULL::{name} AS x")["a"].to_pylist() == [{"x": None}]
            kept.add(name)
        except UsageError as error:
            assert "models/a.sql, line 1" in str(error)
    assert {"HUGEINT", "DECIMAL", "UUID"} <= kept
    assert not {"INTERVAL", "TIMESTAMP", "BIT", "BLOB"} & kept


def test_the_order_of_rows_makes_no_difference():
    rows = "FROM (VALUES (2, 'b'), (NULL, 'c'), (1, 'a'), (1, NULL)) t(n, word) ORDER BY"
    tables = run(a=f"{rows} n", b=f"{rows} word DESC")
    assert tables["a"].equals(tables["b"])


def test_ranks_keep_their_order_from_model_to_model():
    tables = run(
        a="SELECT unnest(['none', 'small', 'large'])::ENUM('none', 'small', 'medium', 'large') AS grade",
        b="SELECT max(grade) AS worst, count(*) FILTER (grade >= 'medium') AS grave FROM a",
        c="SELECT worst > 'small'::worst AS is_grave FROM b",
    )
    assert tables["b"].to_pylist() + tables["c"].to_pylist() == [{"worst": "large", "grave": 1}, {"is_grave": True}]


def test_comments_describe_the_table_and_its_columns():
    [model] = load(
        a="""/* One row per route,
                * 路線ごと。 */
        -- key: route
        WITH s AS (SELECT route, sum(length_m) AS length_m, 1 AS parts -- of the WITH
                   FROM segments GROUP BY ALL)
        SELECT
            -- Two lines
            -- above.
            '-- 液状化' AS above,
            route,
            length_m,
            CASE WHEN parts > 0
                 THEN 1 END AS beside, -- Beside it.
            parts -- The last.
        FROM s -- of the FROM
        """
    )
    assert (model.table.description, model.table.key) == ("One row per route, 路線ごと。", ("route",))
    described = {column.name: column.description for column in model.table.columns}
    assert described.pop("route") == next(c.description for c in model.reads[0].columns if c.name == "route")
    assert described == {
        "above": "Two lines above.",
        "length_m": "Has no comment in models/a.sql.",
        "beside": "Beside it.",
        "parts": "The last.",
    }
