import json
import logging
import re
import shutil
import traceback
from datetime import UTC, datetime, timedelta
from pathlib import Path

import duckdb
import pytest

from tests.releases import bare_study, release_of
from tests.servers.postgres import free_port
from tests.servers.s3 import SECRET_KEY, SESSION_TOKEN
from transforms.base.errors import EkijoError
from warehouse.outward.folder import Folder, open_folder
from warehouse.outward.owner import Owner, check_owner, owner_of
from warehouse.outward.parquet import push_parquet
from warehouse.store.study import Study

OWNER = Owner("ours", "a-b-c")
START = datetime(2011, 4, 1, tzinfo=UTC)


@pytest.fixture
def bare(tmp_path):
    return bare_study(tmp_path / "study")


def night(study, opened, day, owner=OWNER):
    release = release_of(study, segments=f"SELECT 'A' AS route, {day} AS length_m", same="SELECT 1 AS id")
    with opened as shelf:
        return push_parquet(study, release, owner, shelf, 7, START + timedelta(day))


def to_folder(study, day, owner=OWNER):
    return night(study, open_folder(study, "../out", 1), day, owner)


def to_s3(study, bucket, day):
    from warehouse.outward.bucket import open_bucket

    return night(study, open_bucket(f"s3://{bucket.name}/a b/", 5), day)


def as_documented(folder):
    guide = (Path(__file__).parents[3] / "docs/how-to/publish.md").read_text("utf-8")
    query = re.search(r"```sql\n(SET VARIABLE.*?)```", guide, re.DOTALL)[1]
    with duckdb.connect() as connection:
        return connection.execute(query.replace("s3://bucket/ekijo", str(folder))).fetchall()


def test_a_push_that_is_cut_off_leaves_the_old_release_and_the_next_completes_it(bare, tmp_path, monkeypatch):
    def cut_off(*_):
        raise OSError("gone")

    assert to_folder(bare, 1) == ["segments", "same", "data_dictionary"]
    with monkeypatch.context() as patch, pytest.raises(EkijoError, match="gone"):
        patch.setattr(Folder, "switch_pointer", cut_off)
        to_folder(bare, 2)
    assert as_documented(tmp_path / "out") == [("A", 1)]
    assert to_folder(bare, 2) == []
    assert as_documented(tmp_path / "out") == [("A", 2)]


def test_a_file_stays_a_week_after_it_left_the_release_and_others_files_for_ever(bare, tmp_path):
    out = tmp_path / "out"
    to_folder(bare, 1)
    (out / "files" / "mine.parquet").write_text("")
    first = json.loads((out / "current.json").read_text())["tables"]
    for day, stays in ((30, True), (36, True), (38, False)):
        assert to_folder(bare, day) == ["segments"]
        assert (out / first["segments"]).exists() == stays
    assert (out / first["same"]).exists() and (out / "files" / "mine.parquet").exists()


def test_a_place_that_is_not_ours_is_refused(bare, tmp_path):
    to_folder(bare, 1)
    with pytest.raises(EkijoError, match="another study"):
        to_folder(bare, 2, Owner("theirs", "x-y-z"))
    assert as_documented(tmp_path / "out") == [("A", 1)]
    (tmp_path / "out" / "current.json").write_text("[]")
    with pytest.raises(EkijoError, match="did not write"):
        to_folder(bare, 2)
    for path, words in (("inbox/out", "study's inbox"), ("../unmounted/out", "mount its share")):
        with pytest.raises(EkijoError, match=words):
            night(bare, open_folder(bare, path, 1), 1)


def test_a_study_may_move_but_its_copy_is_another(bare, tmp_path):
    mark = owner_of(bare, "ours").mark
    copy = Study(Path(shutil.copytree(bare.root, tmp_path / "copy")))
    check_owner(owner_of(Study(bare.root.rename(tmp_path / "moved")), "renamed"), "ours", mark, "")
    with pytest.raises(EkijoError, match=mark):
        check_owner(owner_of(copy, "ours"), "ours", mark, "")


def test_s3_with_more_files_than_one_listing_holds(bare, bucket):
    def pointer():
        return json.load(bucket.client.get_object(Bucket=bucket.name, Key="a b/current.json")["Body"])

    to_s3(bare, bucket, 1)
    bucket.put_many({f"a b/files/{number:064x}.parquet": b"" for number in range(1001)})  # these are listed first
    assert to_s3(bare, bucket, 2) == ["segments"]
    assert len(pointer()["retired"]) == 1002
    data = bucket.client.get_object(Bucket=bucket.name, Key="a b/" + pointer()["tables"]["segments"])["Body"].read()
    (file := bare.root / "fetched.parquet").write_bytes(data)
    assert duckdb.connect().execute("FROM read_parquet(?)", [str(file)]).fetchall() == [("A", 2)]


def test_s3_deletes_old_files_and_never_switches_a_pointer_that_another_has_written(bare, bucket):
    from warehouse.outward.bucket import open_bucket

    for day in (1, 2, 10):
        to_s3(bare, bucket, day)
    assert bucket.client.list_objects_v2(Bucket=bucket.name, Prefix="a b/files/")["KeyCount"] == 4
    for prefix in ("a b", "new"):
        with (
            pytest.raises(EkijoError, match="PreconditionFailed"),
            open_bucket(f"s3://{bucket.name}/{prefix}", 5) as s3,
        ):
            s3.read_pointer()
            bucket.put(f"{prefix}/current.json", b"theirs")
            s3.switch_pointer(b"ours")


def test_a_failure_of_s3_has_its_code_and_no_secret(bare, bucket, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    with pytest.raises(EkijoError, match="NoSuchBucket") as missing:
        to_s3(bare, bucket._replace(name="missing"), 1)
    monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://user:{SECRET_KEY}@127.0.0.1:{free_port()}")
    with pytest.raises(EkijoError, match="Error") as closed:
        to_s3(bare, bucket, 1)
    told = "".join([*traceback.format_exception(missing.value), *traceback.format_exception(closed.value), caplog.text])
    assert SECRET_KEY not in told and SESSION_TOKEN not in told
