"""An S3 server on loopback: moto's. A test that asks for the fixture `bucket` gets an empty one."""

import logging
import os
import uuid
from typing import Any, NamedTuple

import pytest

SECRET_KEY = "planted-s3-secret-key"
SESSION_TOKEN = "planted-s3-session-token"


class Bucket(NamedTuple):
    name: str
    client: Any

    def put(self, key, data):
        self.client.put_object(Bucket=self.name, Key=key, Body=data)

    def put_many(self, objects):
        """Straight into the server's memory, which is many times quicker than a request for each."""
        from moto.core import DEFAULT_ACCOUNT_ID
        from moto.s3.models import s3_backends

        for key, data in objects.items():
            s3_backends[DEFAULT_ACCOUNT_ID]["aws"].put_object(self.name, key, data)


@pytest.fixture(scope="session")
def s3_endpoint():
    moto_server = pytest.importorskip("moto.server", reason="no S3 server: install the dev extra")
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = moto_server.ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    server.stop()


@pytest.fixture
def bucket(s3_endpoint, monkeypatch):
    """The environment names this server and dummy keys, so that no client looks for any others."""
    from warehouse.store.s3 import s3_client

    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    environment = {
        "AWS_ENDPOINT_URL": s3_endpoint,
        "AWS_ACCESS_KEY_ID": "dummy",
        "AWS_SECRET_ACCESS_KEY": SECRET_KEY,
        "AWS_SESSION_TOKEN": SESSION_TOKEN,
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "no_proxy": "*",
    }
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    made = Bucket(f"bucket-{uuid.uuid4().hex[:12]}", s3_client())
    made.client.create_bucket(Bucket=made.name)
    return made
