"""A prefix of an S3 bucket as the shelf for Parquet files."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

from botocore.exceptions import BotoCoreError, ClientError

from transforms.messages.message import say
from warehouse.outward.parquet import FILES, POINTER
from warehouse.outward.unreachable import UnreachableError
from warehouse.store.s3 import s3_client


@dataclass
class Bucket:
    place: str
    client: Any
    name: str
    prefix: str
    pointer_etag: str | None = None

    def read_pointer(self) -> bytes | None:
        try:
            found = self.client.get_object(Bucket=self.name, Key=self.prefix + POINTER)
        except self.client.exceptions.NoSuchKey:
            return None
        self.pointer_etag = found["ETag"]
        return found["Body"].read()

    def switch_pointer(self, data: bytes) -> None:
        """Only if no other study has written it since it was read."""
        condition = {"IfMatch": self.pointer_etag} if self.pointer_etag else {"IfNoneMatch": "*"}
        headers = {"ContentType": "application/json", "CacheControl": "no-cache"}
        self.client.put_object(Bucket=self.name, Key=self.prefix + POINTER, Body=data, **headers, **condition)

    def sizes(self) -> dict[str, int]:
        pages = self.client.get_paginator("list_objects_v2").paginate(Bucket=self.name, Prefix=f"{self.prefix}{FILES}/")
        return {one["Key"].removeprefix(self.prefix): one["Size"] for page in pages for one in page.get("Contents", ())}

    def put(self, path: str, data: bytes) -> None:
        self.client.put_object(Bucket=self.name, Key=self.prefix + path, Body=data)

    def delete(self, paths: Iterable[str]) -> None:
        for path in paths:
            self.client.delete_object(Bucket=self.name, Key=self.prefix + path)


@contextmanager
def open_bucket(url: str, patience_s: float) -> Iterator[Bucket]:
    name, _, prefix = url.removeprefix("s3://").rstrip("/").partition("/")
    # Only an error's code is passed on: its text may repeat a key, a token or an address with a password in it.
    try:
        with closing(s3_client(timeout_s=patience_s)) as client:
            yield Bucket(url, client, name, prefix and f"{prefix}/")
        return
    except ClientError as error:
        code = error.response.get("Error", {}).get("Code") or type(error).__name__
    except (BotoCoreError, ValueError) as error:
        code = type(error).__name__
    raise UnreachableError(say("not_pushed.s3", place=url, code=code)) from None
