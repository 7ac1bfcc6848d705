"""Files in an S3 bucket. It needs boto3, an extra."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

from botocore import exceptions

from flows.fetching.patterns import Pattern, pattern_of
from flows.fetching.remote import (
    CHUNK_BYTES,
    Download,
    RemoteFile,
    ServerFault,
    StillWritten,
    Version,
    cut_off,
    refused_with,
    unreachable,
)
from flows.fetching.web import gunzipped
from transforms.messages.message import say
from transforms.settings.sources.fetch import Address, Fetch
from transforms.sources.paths import layer_key
from warehouse.store.s3 import s3_client


@contextmanager
def open_s3(fetch: Fetch, address: Address) -> Iterator["Bucket"]:
    with _worded():
        client = s3_client(timeout_s=fetch.timeout_s, anonymous=fetch.anonymous)
    with closing(client):
        yield Bucket(client, address.host, pattern_of(address.path))


@contextmanager
def _worded() -> Iterator[None]:
    try:
        yield
    except exceptions.ClientError as error:
        status, code = error.response["ResponseMetadata"]["HTTPStatusCode"], error.response["Error"].get("Code")
        if status == 412:  # replaced since it was listed
            raise StillWritten from None
        if code in ("ExpiredToken", "InvalidToken", "InvalidObjectState"):
            raise refused_with(403) from None
        raise refused_with(408 if code == "RequestTimeout" else status) from None
    except (exceptions.NoCredentialsError, exceptions.PartialCredentialsError, exceptions.ProfileNotFound):
        raise ServerFault(say("fetch_fault.no_s3_keys")) from None
    except (exceptions.IncompleteReadError, exceptions.ResponseStreamingError, exceptions.FlexibleChecksumError):
        raise cut_off() from None
    except (exceptions.ConnectionError, exceptions.HTTPClientError) as error:
        raise unreachable(error) from None


@dataclass
class Bucket:
    client: Any
    name: str
    pattern: Pattern
    shows_partial_files = False

    def files(self) -> Iterator[RemoteFile]:
        """A page has at most 1,000 keys."""
        folder = self.pattern.folder
        one_level = {"Delimiter": "/"} if len(self.pattern.names) == 1 else {}
        with _worded():
            for page in self.client.get_paginator("list_objects_v2").paginate(
                Bucket=self.name, Prefix=folder, **one_level
            ):
                for found in page.get("Contents", ()):
                    if not (key := found["Key"]).endswith("/"):
                        # An object appears whole, but a layer's parts come one by one.
                        modified_s = found["LastModified"].timestamp() if layer_key(key) else None
                        version = [found["ETag"], found["Size"]] if found.get("ETag") else None
                        yield RemoteFile(key.removeprefix(folder), version, found["Size"], modified_s)

    @contextmanager
    def download(self, file: RemoteFile, held: Version | None) -> Iterator[Download]:
        as_listed = {"IfMatch": file.version[0]} if file.version else {}
        with _worded():
            answer = self.client.get_object(Bucket=self.name, Key=self.pattern.folder + file.name, **as_listed)
        with closing(answer["Body"]) as body:
            chunks = _chunks(body)
            yield Download(file.version, gunzipped(chunks) if answer.get("ContentEncoding") == "gzip" else chunks)


def _chunks(body: Any) -> Iterator[bytes]:
    """botocore holds them to the length, and to the checksum where the server has one."""
    with _worded():
        yield from body.iter_chunks(CHUNK_BYTES)
