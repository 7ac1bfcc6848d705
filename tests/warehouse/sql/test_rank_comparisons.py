import duckdb
import pyogrio
import pytest

import ekijo
from tests.studies import command, rows
from warehouse.sql.ranks import comparing_by_rank


@pytest.fixture(scope="module")
def connection():
    return duckdb.connect().execute(
        """CREATE TABLE t AS SELECT word::ENUM('none', 'small', 'medium', 'large') AS rank, word
        FROM unnest(['none', 'small', 'medium', 'large']) AS words(word)"""
    )


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT word FROM t WHERE rank >= 'medium'", "medium large"),
        ("SELECT word /* '液状化 */ FROM t WHERE 'medium'>t.rank", "none small"),
        ("SELECT word FROM t WHERE rank BETWEEN'small' AND 'medium'", "small medium"),
        ("SELECT word FROM t WHERE rank NOT BETWEEN 'small' AND 'medium'", "none large"),
        ("SELECT max(rank) AS worst FROM t HAVING worst > 'small'", "large"),
        ("SELECT word FROM t WHERE (SELECT max(rank) FROM t) > 'small' AND rank < 'small'", "none"),
        ("SELECT greatest(rank, 'medium') FROM t", "medium medium medium large"),
        ("SELECT word FROM t WHERE word >= 'none'", "none small"),  # text stays text
    ],
)
def test_a_rank_is_compared_by_its_order(connection, query, expected):
    assert [word for (word,) in connection.execute(comparing_by_rank(connection, query)).fetchall()] == expected.split()


def test_a_misspelt_rank_is_an_error(connection):
    with pytest.raises(duckdb.ConversionException, match="meduim"):
        connection.execute(comparing_by_rank(connection, "FROM t WHERE rank >= 'meduim'")).fetchall()


def test_a_statement_that_cannot_be_mended_gets_a_warning(connection, caplog):
    comparing_by_rank(connection, "PIVOT (FROM t WHERE rank >= 'medium'::rank) ON word")
    assert not caplog.text
    comparing_by_rank(connection, "PIVOT (FROM t WHERE rank >= 'medium') ON word")
    assert "by alphabet" in caplog.text


def test_the_natural_queries_are_right_on_a_study(built_study):
    """Of three segments the first has steps of 12 cm."""
    query = "SELECT max(vertical_rank), count(*) FILTER (vertical_rank >= 'medium') AS grave, count(*) FROM segments"
    output = command("sql", built_study, query, "--format", "csv").stdout
    assert output.splitlines() == ["max(vertical_rank),grave,count_star()", "large,1,3"]
    assert rows(built_study, "SELECT count(*) FROM segments WHERE vertical_rank >= 'medium'::vertical_rank") == [(1,)]
    assert rows(built_study, "SELECT DISTINCT typeof(vertical_rank) FROM segment_overlay") == [("VARCHAR",)]


def test_the_dictionary_has_the_types_of_the_database(built_study):
    with ekijo.connect(built_study) as connection:
        declared = connection.sql("SELECT table_name, column_name, type FROM data_dictionary").fetchall()
        real = connection.sql("SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE NOT internal")
        assert set(declared) == set(real.fetchall())


def test_a_geopackage_has_ranks_as_words(built_study, tmp_path):
    assert command("export", built_study, tmp_path / "a.gpkg", "--table", "segments").returncode == 0
    assert list(pyogrio.read_dataframe(tmp_path / "a.gpkg")["vertical_rank"]) == ["large", "none", "none"]
