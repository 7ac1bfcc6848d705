import gzip

import pytest

from tests.servers.web import answer, silence, web_server

UNSAFE = ["../up.csv", "a/../../../up.csv", "/rooted.csv", "..\\up.csv", "C:/up.csv", "NUL.csv", "a./b.csv", "a\tb.csv"]


def test_a_bucket_of_more_than_one_page(fetcher, bucket):
    names = [f"{number:04}.csv" for number in range(1050)]
    bucket.put_many({f"in/{name}": name.encode() for name in names} | {"in/below/00.csv": b"", "inn/00.csv": b""})
    assert fetcher.asks(url=f"s3://{bucket.name}/in/*00.csv").night() == ""
    assert fetcher.names == names[::100]
    bucket.put("in/1000.csv", b"changed")
    assert fetcher.night() == "" and fetcher.captured[11:] == [("1000.csv", b"changed")]


def test_no_name_leads_outside_or_costs_another_file(fetcher, bucket, tmp_path):
    bucket.put_many({f"in/{name}": b"1" for name in [*UNSAFE, "good.csv", "twin.csv", "TWIN.csv", "folder/"]})
    reasons = fetcher.asks(url=f"s3://{bucket.name}/in/").night()
    assert reasons.count("could lead outside") == len(UNSAFE) and reasons.count("differ only in case") == 1
    assert [file.name for file in tmp_path.rglob("*.csv")] == fetcher.names == ["good.csv"]


def test_a_link_among_the_fetched_files_is_not_written_through(fetcher, bucket, tmp_path):
    (tmp_path / "outside").mkdir()
    (fetcher.study.store / "fetched").mkdir(parents=True)
    (fetcher.study.store / "fetched/damage").symlink_to(tmp_path / "outside")
    bucket.put("a.csv", b"1")
    assert "could not be stored" in fetcher.asks(url=f"s3://{bucket.name}/a.csv").night()
    assert not any((tmp_path / "outside").iterdir())


def test_the_size_limit_holds_for_a_packed_object_too(fetcher, bucket):
    bucket.put("plain.csv", b"0" * 2000)
    for key, size in (("packed.csv", 2000), ("small.csv", 3)):
        bucket.client.put_object(Bucket=bucket.name, Key=key, Body=gzip.compress(b"0" * size), ContentEncoding="gzip")
    assert fetcher.asks(url=f"s3://{bucket.name}/", max_mib=0.001).night().count("larger than") == 2
    assert fetcher.captured == [("small.csv", b"000")]


@pytest.mark.parametrize(
    ("bad", "told"), [(answer("half", Content_Length=9), "did not arrive whole"), (silence, "could not be reached")]
)
def test_an_object_that_is_cut_off_or_never_comes(fetcher, bucket, monkeypatch, bad, told):
    listing = "<ListBucketResult><Contents><Key>a.csv</Key><ETag>1</ETag><Size>9</Size></Contents></ListBucketResult>"
    with web_server() as server:
        server.answers = {"/faulty": answer(listing), "/faulty/a.csv": bad}
        monkeypatch.setenv("AWS_ENDPOINT_URL", server.url)
        assert told in fetcher.asks(url="s3://faulty/", timeout_s=0.2, anonymous=True).night()
    assert fetcher.names == [] and not any(headers["Authorization"] for _, headers, _ in server.asked)


def test_a_layer_that_is_arriving_waits(fetcher, bucket):
    bucket.put_many({"a.shp": b"1", "b.csv": b"1"})
    assert (fetcher.asks(url=f"s3://{bucket.name}/").night(), fetcher.names) == ("", ["b.csv"])


@pytest.mark.parametrize(("unset", "told"), [(None, "no such file"), ("AWS_ACCESS_KEY_ID", "No keys for S3")])
def test_a_wrong_bucket_and_missing_keys(fetcher, bucket, monkeypatch, unset, told):
    if unset:
        monkeypatch.delenv(unset)  # the fixture keeps the search for other keys off the network
    assert told in fetcher.asks(url="s3://not-there/").night()
