import logging

from tests.servers.s3 import SESSION_TOKEN


def test_the_client_takes_its_server_from_the_environment_and_logs_no_token(bucket, caplog):
    caplog.set_level(logging.DEBUG)
    bucket.put("a.csv", b"1")
    bucket.put_many({"b.csv": b"2"})
    assert bucket.client.meta.endpoint_url.startswith("http://127.0.0.1:")
    assert [one["Key"] for one in bucket.client.list_objects_v2(Bucket=bucket.name)["Contents"]] == ["a.csv", "b.csv"]
    assert SESSION_TOKEN not in caplog.text
