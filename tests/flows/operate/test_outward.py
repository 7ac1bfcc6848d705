import json
import logging
import subprocess
import sys
from datetime import date

import pytest

from flows.operate.outward import push_outward
from flows.operate.rollback import lift_rollback, roll_back
from tests.servers.postgres import PASSWORD, VARIABLE, free_port
from tests.servers.s3 import SECRET_KEY, SESSION_TOKEN
from tests.studies import SETTINGS, command, damage, deliver, night, rows
from transforms.base.errors import UsageError
from warehouse.query import current_release
from warehouse.store.lock import writing
from warehouse.store.study import open_study


def publishing(study, lines):
    (study / "study.toml").write_text(f"{SETTINGS}\n[publish]\n{lines}\n", encoding="utf-8")


def test_the_copies_follow_nights_and_rollbacks_but_no_backfill(study, database, bucket, monkeypatch, caplog):
    def held():
        pointer = json.load(bucket.client.get_object(Bucket=bucket.name, Key="current.json")["Body"])
        query = "SELECT release_id, (SELECT count(*) FROM ekijo.damage_points) FROM ekijo.ekijo_release"
        return pointer["release_id"], *database.execute(query).fetchone()

    def standing():
        reasons = json.loads(command("status", study, "--format", "json").stdout)["reasons"]
        return [reason["code"] for reason in reasons if reason["code"].endswith("_behind")]

    def cut_off(patch):
        patch.setenv(VARIABLE, f"postgresql://office:{PASSWORD}@127.0.0.1:{free_port()}/gis")
        patch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{free_port()}")

    caplog.set_level(logging.DEBUG)
    first = current_release(open_study(study)).release_id
    publishing(study, f'postgres_env = "{VARIABLE}"\nparquet_url = "s3://{bucket.name}"')
    result = night(study, "2011-04-02")
    assert (result.health, result.releases[0].built, held()) == ("ok", False, (first, first, 2))
    for (table,) in rows(study, "SELECT DISTINCT table_name FROM data_dictionary"):
        counted = database.execute(f"SELECT count(*) FROM ekijo.{table}").fetchall()
        assert counted == rows(study, f"SELECT count(*) FROM {table}")
    length = "SELECT sum(ST_Length(ST_Transform(geometry, 6677))) FROM ekijo.road_segments"
    assert database.execute(length).fetchone()[0] == pytest.approx(300, abs=0.01)

    deliver(study, {"damage/2011-04-03/more.csv": damage(150)})
    with monkeypatch.context() as patch:
        cut_off(patch)
        result = night(study, "2011-04-03")
    second = result.current_release_id
    assert (result.health, held()) == ("degraded", (first, first, 2))
    night(study, "2011-04-04", first_day=date(2011, 3, 20), last_day=date(2011, 3, 20))
    assert (standing(), held()) == (["postgis_behind", "parquet_behind"], (first, first, 2))
    assert (night(study, "2011-04-04").health, held()) == ("ok", (second, second, 3))

    roll_back(open_study(study), None)
    assert held() == (first, first, 2)
    with monkeypatch.context() as patch:
        cut_off(patch)
        lift_rollback(open_study(study))
    assert standing() == ["postgis_behind", "parquet_behind"]
    roll_back(open_study(study), None)
    lift_rollback(open_study(study))
    assert (standing(), held()) == ([], (second, second, 3))
    (study / "study.toml").write_text("broken")
    roll_back(open_study(study), None)
    assert "has not reached the destinations" in caplog.text

    kept = b"".join(path.read_bytes() for path in study.rglob("*") if path.is_file()) + caplog.text.encode()
    assert [secret for secret in (PASSWORD, SECRET_KEY, SESSION_TOKEN) if secret.encode() in kept] == []


def test_without_the_extras_each_destination_names_its_own(study, monkeypatch):
    publishing(study, f'postgres_env = "{VARIABLE}"\nparquet_url = "s3://bucket"')
    for module in ("warehouse.outward.postgis.push", "warehouse.outward.bucket"):
        monkeypatch.setitem(sys.modules, module, None)
    with writing(opened := open_study(study), "test"):
        postgis, s3 = (str(reason.message) for reason in push_outward(opened, opened.load_settings()))
    assert "pip install '.[postgis]'" in postgis and "pip install '.[s3]'" in s3


def test_a_study_that_asks_for_nothing_imports_nothing(study):
    script = (
        "import sys, datetime, flows.pipeline as p, warehouse.store.study as s;"
        "p.run_pipeline(s.open_study(sys.argv[1]), today=datetime.date(2011, 4, 2));"
        "print({'psycopg', 'boto3', 'warehouse.outward'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script, study], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    "line",
    [
        'postgres_env = "postgresql://office:planted@db/gis"',
        'postgres_url = "postgresql://office:planted@db/gis"',
        'parquet_url = "s3://key:planted@bucket/ekijo"',
        'parquet_url = "https://bucket.example/ekijo?signature=planted"',
        'postgres_schema = "planted; drop"',
    ],
)
def test_a_secret_in_the_settings_is_refused_and_not_repeated(tmp_path, line):
    publishing(tmp_path, line)
    with pytest.raises(UsageError) as error:
        open_study(tmp_path).load_settings()
    assert "planted" not in str(error.value).replace(str(tmp_path), "")
