import logging
import os
import shutil
import subprocess
import sys
import threading
import time
import traceback
from datetime import date

import pytest
import shapely

from tests.releases import bare_study, release_of
from tests.servers.postgres import PASSWORD, VARIABLE, free_port
from transforms.base.errors import EkijoError
from warehouse.outward.owner import Owner
from warehouse.release.manifests import save_release

psycopg = pytest.importorskip("psycopg", reason="no PostgreSQL client: install the dev extra")
from warehouse.outward.postgis.push import push_postgis  # noqa: E402

OWNER = Owner("ours", "a-b-c")


@pytest.fixture
def push(database, tmp_path):
    study = bare_study(tmp_path)

    def push(owner=OWNER, schema="ekijo", patience_s=0.3, **tables):
        return push_postgis(study, release_of(study, **tables), owner, VARIABLE, schema, patience_s)

    return push


def found(connection, query):
    return connection.execute(query).fetchall()


def shapes(*wkt):
    listed = ", ".join(f"({at}, unhex('{shapely.from_wkt(one).wkb_hex}'))" for at, one in enumerate(wkt))
    return f"FROM (VALUES {listed}) AS t(id, geometry)"


def refusal(call, **arguments):
    with pytest.raises(EkijoError) as error:
        call(**arguments)
    return error.value.message.key, "".join(traceback.format_exception(error.value))


def test_values_of_every_type_arrive_as_they_are(push, database):
    values = {
        "0.1::DOUBLE + 0.2::DOUBLE": 0.1 + 0.2,
        "'-inf'::DOUBLE": float("-inf"),
        "9223372036854775807": 2**63 - 1,
        "true": True,
        "''": "",
        "NULL::VARCHAR": None,
        "'\"噴砂\",' || chr(10) || '\\.' || chr(10) || '\\N' || chr(0)": '"噴砂",\n\\.\n\\N\ufffd',
        "DATE '2011-03-11'": date(2011, 3, 11),
    }
    push(odd="SELECT " + ", ".join(f'{value} AS "%s ""{at}"' for at, value in enumerate(values)))
    assert found(database, "SELECT * FROM ekijo.odd") == [(*values.values(), 1)]


def test_ranks_keep_their_order_and_tables_their_keys_and_comments(push, database):
    rank = "ENUM('none', 'small', 'medium', 'large')"
    push(roads=f"SELECT r AS segment_id, r::{rank} AS rank FROM unnest(['small', 'large', 'medium']) AS t(r)")
    assert found(database, "SELECT max(rank), count(*) FILTER (WHERE rank >= 'medium') FROM ekijo.roads") == [
        ("large", 2)
    ]
    assert found(database, "SELECT col_description('ekijo.roads'::regclass, 2)") == [("It's rank: 100% 列",)]
    key = "SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = 'ekijo.roads'::regclass"
    assert found(database, key) == [("PRIMARY KEY (segment_id)",)]


def test_a_layer_has_one_kind_of_shape_which_follows_the_data_under_a_view(push, database):
    layer = "SELECT type, srid FROM geometry_columns WHERE f_table_name = 'damage'"
    push(damage=shapes("POINT (139 35)"))
    database.execute("CREATE VIEW ekijo.mine AS SELECT * FROM ekijo.damage")
    assert found(database, layer) == [("POINT", 6668)]
    push(damage=shapes("POINT (139 35)", "LINESTRING (139 35, 140 36)"))
    assert found(database, layer) == [("GEOMETRY", 6668)]
    push(damage=shapes("LINESTRING Z (1 2 9, 3 4 9)", "MULTILINESTRING ((5 6, 7 8))"))
    assert found(database, layer) == [("MULTILINESTRING", 6668)]
    assert found(database, "SELECT ST_AsEWKT(geometry) FROM ekijo.mine ORDER BY id") == [
        ("SRID=6668;MULTILINESTRING((1 2,3 4))",),
        ("SRID=6668;MULTILINESTRING((5 6,7 8))",),
    ]


def test_a_position_becomes_a_point_and_an_unknown_one_none(push, database):
    push(sites="FROM (VALUES (1, 139.123456789012::DOUBLE, 35.5::DOUBLE), (2, 139, NULL)) AS t(id, lon, lat)")
    assert found(database, "SELECT ST_X(geometry), ST_Y(geometry) FROM ekijo.sites ORDER BY id") == [
        (139.123456789012, 35.5),
        (None, None),
    ]


def test_only_changed_tables_are_sent_and_one_that_was_dropped(push, database):
    push(a="SELECT 1 AS id", b="SELECT 1 AS id")
    assert push(a="SELECT 1 AS id", b="SELECT 2 AS id").sent == ["b"]
    database.execute("DROP TABLE ekijo.a")
    assert push(a="SELECT 1 AS id", b="SELECT 2 AS id").sent == ["a"]
    assert push(a="SELECT 1 AS id", b="SELECT 2 AS id").sent == []


def test_of_a_table_with_a_key_only_changed_rows_are_replaced(push, database, tmp_path):
    def table(*rows):
        return f"FROM (VALUES {', '.join(rows)}) AS t(id, value) UNION ALL SELECT range::VARCHAR, NULL FROM range(10)"

    def lettered():
        return found(database, "SELECT * FROM ekijo.a WHERE id > '9' ORDER BY id")

    writers = "SELECT count(*) FROM ekijo.a GROUP BY xmin::text ORDER BY 1"
    push(a=table("('it''s 5%', 1)", "('leaves', 2)", "('stays', 3)", "('to null', 4)"))
    push(a=table("('comes', 5)", "('it''s 5%', 6)", "('stays', 3)", "('to null', NULL)"))
    assert lettered() == [("comes", 5), ("it's 5%", 6), ("stays", 3), ("to null", None)]
    assert found(database, writers) == [(3,), (11,)]
    shutil.rmtree(tmp_path / "store" / "objects")  # as after a prune
    push(a=table("('stays', 7)"))
    assert (lettered(), found(database, writers)) == ([("stays", 7)], [(11,)])


@pytest.mark.parametrize("edit", ["UPDATE ekijo.a SET value = 9 WHERE id = 0", "TRUNCATE ekijo.a"])
def test_an_edit_is_undone_by_the_next_push(push, database, edit):
    push(a="SELECT range AS id, 1 AS value FROM range(5)")
    for count in (5, 6):
        database.execute(edit)
        push(a=f"SELECT range AS id, 1 AS value FROM range({count})")
        assert found(database, "SELECT value, count(*) FROM ekijo.a GROUP BY 1") == [(1, count)]


def test_views_and_grants_survive_columns_that_come_and_go(push, database):
    push(a="SELECT 1 AS id, 5 AS read, 6 AS unread")
    database.execute(
        "CREATE VIEW ekijo.mine AS SELECT id, read FROM ekijo.a; GRANT SELECT ON ekijo.a, ekijo.mine TO guest"
    )
    push(a="SELECT 2 AS id, 7 AS added, 8 AS read, 'text' AS unread")
    assert found(database, "SELECT id, read, added, unread FROM ekijo.a") == [(2, 8, 7, "text")]
    push(a="SELECT 3 AS id")
    assert found(database, "SELECT * FROM ekijo.a") == found(database, "SELECT * FROM ekijo.mine") == [(3, None)]
    with database.transaction():  # the column that stays does not make each push wait for readers
        found(database, "SELECT * FROM ekijo.mine")
        push(a="SELECT 33 AS id")
    push(a="SELECT 4 AS id, 9 AS read")
    assert found(database, "SELECT * FROM ekijo.mine") == [(4, 9)]
    rights = (
        "SELECT has_table_privilege('guest', 'ekijo.a', 'SELECT'), has_table_privilege('guest', 'ekijo.mine', 'SELECT')"
    )
    assert found(database, rights) == [(True, True)]
    key, words = refusal(push, a="SELECT 5 AS id, 'text' AS read")
    assert (key, "ekijo.mine" in words) == ("not_pushed.view", True)
    assert found(database, "SELECT * FROM ekijo.mine") == [(4, 9)]


def test_a_key_may_come_and_go(push, database):
    push(a="SELECT 1 AS id, 2 AS b")
    database.execute("CREATE VIEW ekijo.mine AS SELECT id FROM ekijo.a")
    push(a="SELECT 3 AS b FROM range(2)")
    assert found(database, "SELECT * FROM ekijo.a") == [(None, 3, 1), (None, 3, 2)]
    push(a="SELECT 1 AS id, 2 AS b")
    assert found(database, "SELECT * FROM ekijo.a") == [(1, 2)]


def test_a_table_that_leaves_the_release_is_dropped_or_named(push, database):
    push(a="SELECT 1 AS id", read="SELECT 1 AS id", unread="SELECT 1 AS id")
    database.execute("CREATE VIEW ekijo.mine AS SELECT * FROM ekijo.read")
    assert push(a="SELECT 1 AS id").emptied == push(a="SELECT 1 AS id").emptied == ["read"]
    assert found(database, "SELECT to_regclass('ekijo.unread'), count(*) FROM ekijo.mine") == [(None, 0)]
    database.execute("DROP VIEW ekijo.mine")
    assert push(a="SELECT 1 AS id").emptied == []
    assert found(database, "SELECT to_regclass('ekijo.read')") == [(None,)]


def test_a_table_of_the_users_is_left_alone_even_under_a_name_that_was_ours(push, database):
    push(a="SELECT 1 AS id", b="SELECT 1 AS id")
    database.execute("DROP TABLE ekijo.b; CREATE TABLE ekijo.b AS SELECT 42 AS id")
    assert refusal(push, a="SELECT 2 AS id", b="SELECT 2 AS id")[0] == "not_pushed.foreign_table"
    push(a="SELECT 3 AS id")
    assert found(database, "SELECT * FROM ekijo.a, ekijo.b") == [(3, 42)]


def test_another_study_needs_its_own_schema_or_the_mark(push, database):
    push(a="SELECT 1 AS id")
    key, words = refusal(push, owner=Owner("ours", "x-b-c"), a="SELECT 2 AS id")
    assert (key, 'take_over = ["a-b-c"]' in words) == ("not_pushed.other_study", True)
    push(Owner("theirs", "x-y-z"), "other", a="SELECT 2 AS id")
    assert found(database, "SELECT * FROM ekijo.a, other.a AS b") == [(1, 2)]
    push(Owner("theirs", "x-y-z", ("a-b-c",)), a="SELECT 3 AS id")
    assert refusal(push, a="SELECT 1 AS id")[0] == "not_pushed.other_study"


def test_a_name_that_postgresql_would_cut_is_refused(push):
    assert refusal(push, a=f"SELECT 1 AS {'長' * 22}")[0] == "not_pushed.long_name"


def test_a_long_reader_keeps_its_release_and_holds_up_only_a_change_of_columns(push, database, postgres_url):
    push(a="SELECT 1 AS id", b="SELECT 1 AS id")
    with psycopg.connect(postgres_url) as reader:
        reader.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        assert found(reader, "SELECT * FROM ekijo.a") == [(1,)]
        push(a="SELECT 2 AS id", b="SELECT 2 AS id", new="SELECT 2 AS id")
        assert found(reader, "SELECT * FROM ekijo.a, ekijo.b, ekijo.new") == [(1, 1, 2)]
        assert refusal(push, a="SELECT 3 AS id, 3 AS more", b="SELECT 3 AS id")[0] == "not_pushed.locked"
        assert found(database, "SELECT * FROM ekijo.a, ekijo.b") == [(2, 2)]
    push(a="SELECT 3 AS id, 3 AS more", b="SELECT 3 AS id")
    assert found(database, "SELECT * FROM ekijo.a, ekijo.b") == [(3, 3, 3)]


PUSH_ELSEWHERE = """
import sys, pathlib
from warehouse.outward.owner import Owner
from warehouse.outward.postgis.push import push_postgis
from warehouse.release.manifests import load_release
from warehouse.store.study import Study
study = Study(pathlib.Path(sys.argv[1]))
push_postgis(study, load_release(study, sys.argv[2]), Owner("ours", "a-b-c"), "EKIJO_POSTGRES_URL", "ekijo", 60)
"""


def test_readers_in_a_loop_see_whole_releases_through_pushes_and_a_killed_one(push, database, postgres_url, tmp_path):
    def night(number, more=""):
        return dict.fromkeys("ab", f"SELECT range AS id, {number} AS night {more} FROM range(2000)")

    def read(level, queries):
        with psycopg.connect(postgres_url, prepare_threshold=None) as reader:
            reader.isolation_level = level
            while not done.is_set():
                try:
                    seen.append(tuple(row for query in queries for row in found(reader, query)))
                    reader.commit()
                except psycopg.Error as error:
                    seen.append(repr(error))
                    return
                time.sleep(0.002)

    def let_both_read():
        enough = len(seen) + 20
        while len(seen) < enough and any(reader.is_alive() for reader in readers):
            time.sleep(0.01)

    push(**night(1))
    seen, done, levels = [], threading.Event(), psycopg.IsolationLevel
    counts = [f"SELECT night, count(*) FROM ekijo.{name} GROUP BY 1" for name in "ba"]
    ways = [(levels.READ_COMMITTED, [" UNION ALL ".join(counts)]), (levels.REPEATABLE_READ, counts)]
    readers = [threading.Thread(target=read, args=way) for way in ways]
    for reader in readers:
        reader.start()
    try:
        let_both_read()
        push(**night(2), patience_s=30)
        study = bare_study(tmp_path)
        save_release(study, killed := release_of(study, **night(3)))
        with psycopg.connect(postgres_url) as editor:  # holds the push between its two tables
            editor.execute("LOCK TABLE ekijo.b IN ROW EXCLUSIVE MODE")
            with subprocess.Popen([sys.executable, "-c", PUSH_ELSEWHERE, tmp_path, killed.release_id]) as child:
                waiting = "SELECT 1 FROM pg_locks WHERE NOT granted AND relation = 'ekijo.b'::regclass"
                while not found(database, waiting):
                    assert child.poll() is None
                    time.sleep(0.05)
                let_both_read()
                child.kill()
        let_both_read()
        push(**night(4, ", 0 AS added"), patience_s=30)
        let_both_read()
    finally:
        done.set()
        for reader in readers:
            reader.join()
    assert set(seen) == {((number, 2000),) * 2 for number in (1, 2, 4)}


@pytest.mark.parametrize(
    ("url", "key"),
    [
        ("postgresql://office:wrong-{secret}@127.0.0.1:{port}/gis", "not_pushed.login"),
        ("postgresql://office:{secret}@127.0.0.1:{closed}/gis", "not_pushed.unreachable"),
        ("postgresql://office:{secret}%zz@127.0.0.1:{port}/gis", "not_pushed.wrong_url"),
        ("postgresql://office:{secret}@127.0.0.1:{port}/postgres", "not_pushed.no_postgis"),
        ("{secret}", "not_pushed.wrong_url"),
        ("", "not_pushed.no_variable"),
    ],
)
def test_a_failure_to_connect_has_its_cure_and_no_password(push, database, monkeypatch, caplog, url, key):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv(VARIABLE, url.format(secret=PASSWORD, port=database.info.port, closed=free_port()))
    said, words = refusal(push, a="SELECT 1 AS id")
    assert (said, PASSWORD in words + caplog.text) == (key, False)


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="no GDAL with a PostgreSQL driver: install gdal-bin")
def test_gdal_opens_the_layers_in_jgd2011(push, postgres_url):
    push(roads=shapes("LINESTRING (139 35, 140 36)"), sites="SELECT 139.5::DOUBLE AS lon, 35.5::DOUBLE AS lat")
    command = ["ogrinfo", "-ro", f"PG:{postgres_url}", "ekijo.roads", "ekijo.sites"]
    output = subprocess.run(
        command, capture_output=True, text=True, check=True, env={"PATH": os.environ["PATH"]}
    ).stdout
    _, roads, sites = output.split("Layer name: ")
    assert all(line in roads for line in ("Geometry: Line String", 'ID["EPSG",6668]', "LINESTRING (139 35,140 36)"))
    assert all(
        line in sites for line in ("Geometry: Point", 'ID["EPSG",6668]', "FID Column = ekijo_row", "(139.5 35.5)")
    )
