"""One try of one fetch: list, and bring each delivery that has changed, whole or not at all."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from flows.fetching.connect import address_of, connect
from flows.fetching.deliveries import Delivery, check_names, check_parts, deliveries_of, main_path
from flows.fetching.pages import is_web_page
from flows.fetching.patterns import pattern_of
from flows.fetching.remote import FetchFault, Remote, RemoteFile, ServerFault, StillWritten, Version, harmless_detail
from transforms.messages.message import Message, say
from transforms.settings.sources.fetch import Address, Fetch
from warehouse.intake.fetched import FetchNotes, copy_stamp, place_together, stage_download
from warehouse.store.sealed import digest
from warehouse.store.study import Study

MAX_LISTED_FILES = 200_000
# Between two listings. It shows an upload also where the server's clock is wrong, or the sender keeps a file's time.
SECOND_LOOK_S = 3.0
MIB = 1024**2


@dataclass
class Transfer:
    study: Study
    source: str
    fetch: Fetch
    notes: FetchNotes
    """Brought up to date as files arrive."""
    taken: Mapping[str, Message]
    """By `delivery_key`: why a path is not free for this fetch."""
    faults: dict[str | None, FetchFault] = field(default_factory=dict)
    """By path; under None, what ended the try."""
    waiting: list[str] = field(default_factory=list)
    new_files: int = 0
    started_s: float = field(default_factory=time.monotonic)

    def run(self) -> None:
        """Raises nothing: a source must not cost the night."""
        try:
            address = address_of(self.fetch)
            if self.notes.address != (now_at := digest(address.url)):
                self.notes.address, self.notes.files = now_at, {path: [None, None] for path in self.notes.files}
            with connect(self.fetch, address, self.study.root) as remote:
                self._bring_all(remote, address)
        except FetchFault as fault:
            self.faults[None] = fault
        except Exception as error:
            self.faults[None] = FetchFault(say("fetch_fault.other", detail=harmless_detail(error)))

    def _bring_all(self, remote: Remote, address: Address) -> None:
        first = latest = self._list(remote, address)
        if not first:
            raise FetchFault(say("fetch_fault.no_match"), may_be_meant=True)
        changed = {key for key, own in first.items() if not all(self._is_held(*part) for part in own)}
        if changed and remote.shows_partial_files and self.fetch.settle_s:
            time.sleep(min(SECOND_LOOK_S, self.fetch.settle_s))
            latest = self._list(remote, address)
        for key, delivery in first.items():
            try:
                check_names(delivery)
                if key in self.taken:
                    raise FetchFault(self.taken[key], may_be_meant=True)
                if key in changed:
                    if latest.get(key) != delivery or any(self._is_fresh(file) for _, file in delivery):
                        raise StillWritten
                    check_parts(delivery)
                    self._bring(remote, delivery, is_web=address.is_web)
            except StillWritten:
                self.waiting.append(main_path(delivery))
            except ServerFault:
                raise
            except FetchFault as fault:
                self.faults[main_path(delivery)] = fault

    def _list(self, remote: Remote, address: Address) -> dict[str, Delivery]:
        files = []
        for file in remote.files():
            files.append(file)
            self._check_time()
            if len(files) > MAX_LISTED_FILES:
                raise ServerFault(say("fetch_fault.too_many", count=MAX_LISTED_FILES))
        pattern = None if address.is_web else pattern_of(address.path)
        return deliveries_of(files, pattern, self.source, self.fetch.folder)

    def _bring(self, remote: Remote, delivery: Delivery, *, is_web: bool) -> None:
        staged: dict[str, Path] = {}
        versions: dict[str, Version | None] = {}
        try:
            for path, file in delivery:
                if self._is_held(path, file):
                    continue
                self._check_time()
                self._check_size(file.size_bytes or 0)
                with remote.download(file, self._held_version(path)) as download:
                    if download:
                        staged[path] = stage_download(self.study, self._within_limits(download.chunks))
                        versions[path] = download.version
                        if is_web and is_web_page(staged[path], path):
                            raise FetchFault(say("fetch_fault.web_page"))
            if staged:
                self.new_files += place_together(self.study, staged)
        except OSError as error:
            raise FetchFault(say("fetch_fault.not_stored", detail=harmless_detail(error))) from None
        finally:
            for temporary in staged.values():
                temporary.unlink(missing_ok=True)
        self.notes.files |= {path: [version, copy_stamp(self.study, path)] for path, version in versions.items()}

    def _held_version(self, path: str) -> Version | None:
        version, stamp = self.notes.files.get(path, (None, None))
        return version if stamp and stamp == copy_stamp(self.study, path) else None

    def _is_held(self, path: str, file: RemoteFile) -> bool:
        return file.version is not None and file.version == self._held_version(path)

    def _is_fresh(self, file: RemoteFile) -> bool:
        return file.modified_s is not None and abs(time.time() - file.modified_s) < self.fetch.settle_s

    def _within_limits(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Counts what arrives, unpacked, whatever the server has announced."""
        size_bytes = 0
        for chunk in chunks:
            size_bytes += len(chunk)
            self._check_size(size_bytes)
            self._check_time()
            yield chunk

    def _check_size(self, size_bytes: int) -> None:
        if size_bytes > self.fetch.max_mib * MIB:
            raise FetchFault(say("fetch_fault.too_large", mib=self.fetch.max_mib), may_be_meant=True)

    def _check_time(self) -> None:
        if time.monotonic() - self.started_s > self.fetch.max_minutes * 60:
            raise ServerFault(say("fetch_fault.too_slow", minutes=self.fetch.max_minutes))
