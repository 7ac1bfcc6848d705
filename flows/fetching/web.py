"""One file over https, or one Shapefile with its parts."""

import hashlib
import logging
import re
import ssl
import threading
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from email.utils import parsedate_to_datetime

import httpx

from flows.fetching.remote import (
    CHUNK_BYTES,
    Download,
    RemoteFile,
    ServerFault,
    StillWritten,
    Version,
    causes,
    cut_off,
    refused_with,
    secret_in,
    unreachable,
)
from transforms.messages.message import say
from transforms.settings.sources.fetch import Address, Fetch
from transforms.sources.paths import suffix_of

MAX_REDIRECTS = 10
_OPTIONAL_PARTS = (".prj", ".cpg")
# They log each address with its query, and each answer's headers.
_TALKATIVE = ("httpx", "httpcore.connection", "httpcore.http11", "httpcore.proxy")


@contextmanager
def open_web(fetch: Fetch, address: Address) -> Iterator["Web"]:
    password, token = secret_in(fetch.password_env) or address.password, secret_in(fetch.token_env)
    user = fetch.user or address.user
    with ExitStack() as held:
        own_thread = threading.get_ident()

        def is_anothers(record: logging.LogRecord) -> bool:
            return record.thread != own_thread

        for logger in map(logging.getLogger, _TALKATIVE):
            logger.addFilter(is_anothers)
            held.callback(logger.removeFilter, is_anothers)
        headers = {"Accept-Encoding": "gzip", "User-Agent": "Ekijo"}
        client = held.enter_context(httpx.Client(timeout=fetch.timeout_s, headers=headers))
        yield Web(fetch, address, client, httpx.BasicAuth(user, password or "") if user else None, token)


@dataclass(repr=False)
class Web:
    fetch: Fetch
    address: Address
    client: httpx.Client
    login: httpx.BasicAuth | None
    token: str | None
    shows_partial_files = False  # not in a listing: see `_is_being_written`

    def files(self) -> Iterator[RemoteFile]:
        name = self.fetch.name or self.address.file_name
        yield RemoteFile(name)
        if suffix_of(name) == suffix_of(self.address.file_name) == ".shp":
            yield from (RemoteFile(name[:-4] + suffix) for suffix in (".shx", ".dbf", *_OPTIONAL_PARTS))

    @contextmanager
    def download(self, file: RemoteFile, held: Version | None) -> Iterator[Download | None]:
        url, suffix = self._url_of(file), suffix_of(file.name)
        asked = zip(("If-None-Match", "If-Modified-Since"), held or (), strict=False)
        with closing(self._get(url, {header: str(value) for header, value in asked if value})) as response:
            status, headers = response.status_code, response.headers
            # A bucket that may not be listed answers 403 for a file that it lacks.
            if (status == 304 and held) or (status in (403, 404) and suffix in _OPTIONAL_PARTS):
                yield None
                return
            if status != 200:
                raise refused_with(status)
            if self._is_being_written(headers):
                raise StillWritten
            # A time within the second of the answer could be that of the next version too.
            modified = headers.get("Last-Modified") if (_age_s(headers) or 0) >= 1 else None
            version: Version = [tag if (tag := headers.get("ETag", "")).isascii() else None, modified]
            yield Download(version if any(version) else None, self._whole_body(url, response))

    def _url_of(self, file: RemoteFile) -> httpx.URL:
        url, suffix = self.address.url, suffix_of(file.name)
        if suffix_of(self.address.file_name) == ".shp" and file.name != (self.fetch.name or self.address.file_name):
            url = re.sub(
                r"(?i)\.shp(?=$|[?#])", lambda own: suffix.upper() if own[0].isupper() else suffix, url, count=1
            )
        return httpx.URL(url)

    def _get(self, url: httpx.URL, headers: dict[str, str]) -> httpx.Response:
        home = (url.scheme, url.host, url.port)
        for _ in range(MAX_REDIRECTS + 1):
            is_home = (url.scheme, url.host, url.port) == home
            bearer = {"Authorization": f"Bearer {self.token}"} if self.token and is_home else {}
            request = self.client.build_request("GET", url, headers=headers | bearer)
            try:
                response = self.client.send(request, stream=True, auth=self.login if is_home else None)
            except httpx.TransportError as error:
                if any(isinstance(cause, ssl.SSLCertVerificationError) for cause in causes(error)):
                    raise ServerFault(say("fetch_fault.certificate")) from None
                raise unreachable(error) from None
            if response.next_request is None:
                return response
            response.close()
            if response.next_request.url.scheme not in ("https", url.scheme):
                raise ServerFault(say("fetch_fault.downgrade"))
            url = response.next_request.url
        raise ServerFault(say("fetch_fault.redirects", count=MAX_REDIRECTS))

    def _is_being_written(self, headers: httpx.Headers) -> bool:
        """Of a file on the server's disk, which offers ranges. What a program makes on request is always new."""
        age_s = _age_s(headers)
        return headers.get("Accept-Ranges") == "bytes" and age_s is not None and abs(age_s) < self.fetch.settle_s

    def _whole_body(self, url: httpx.URL, response: httpx.Response) -> Iterator[bytes]:
        headers, start, size_bytes, first = response.headers, b"", 0, hashlib.sha256()
        for chunk in _body(response):
            start, size_bytes = (start + chunk[:2])[:2], size_bytes + len(chunk)
            first.update(chunk)
            yield chunk
        # An answer that ends by hanging up looks the same when it is cut off, unless it is packed: ask again.
        has_end = "Content-Length" in headers or "Transfer-Encoding" in headers or _is_gzip(headers)
        if not has_end and start != b"PK":
            second = hashlib.sha256()
            with closing(self._get(url, {})) as again:
                for chunk in _body(again):
                    second.update(chunk)
                    if (size_bytes := size_bytes - len(chunk)) < 0:
                        break
                    yield b""  # so that the time limit holds
            if second.digest() != first.digest():
                raise cut_off()


def _age_s(headers: httpx.Headers) -> float | None:
    """By the server's own clock."""
    try:
        return (
            parsedate_to_datetime(headers["Date"]) - parsedate_to_datetime(headers["Last-Modified"])
        ).total_seconds()
    except (KeyError, ValueError, TypeError):
        return None


def _is_gzip(headers: httpx.Headers) -> bool:
    return headers.get("Content-Encoding", "").lower() in ("gzip", "x-gzip")


def _body(response: httpx.Response) -> Iterator[bytes]:
    try:
        yield from gunzipped(response.iter_raw()) if _is_gzip(response.headers) else response.iter_raw()
    except httpx.TransportError:
        raise cut_off() from None


def gunzipped(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """httpx's own would unpack a chunk whatever its size, and take a stream that ends early for a whole one."""
    unpacker = zlib.decompressobj(zlib.MAX_WBITS | 16)
    try:
        for chunk in chunks:
            while chunk:
                if unpacker.eof:  # another member follows
                    unpacker = zlib.decompressobj(zlib.MAX_WBITS | 16)
                yield unpacker.decompress(chunk, CHUNK_BYTES)
                chunk = unpacker.unused_data if unpacker.eof else unpacker.unconsumed_tail
    except zlib.error:
        raise cut_off() from None
    if not unpacker.eof:
        raise cut_off()
