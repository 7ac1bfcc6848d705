"""Files on an SFTP server whose host key is known. It needs paramiko, an extra."""

import errno
import logging
import stat
import threading
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import paramiko

from flows.fetching.patterns import Pattern, pattern_of
from flows.fetching.remote import (
    Download,
    FetchFault,
    RemoteFile,
    ServerFault,
    StillWritten,
    Version,
    cut_off,
    secret_in,
    unreachable,
)
from transforms.messages.message import Message, say
from transforms.settings.sources.fetch import Address, Fetch

# Asked for at once, in requests of 32 KiB: one at a time would cost a round trip each.
_WINDOW_BYTES = 2 * 1024**2
_LOG_CHANNEL = "paramiko.ekijo"


@dataclass
class _Refuse(paramiko.MissingHostKeyPolicy):
    message: Message

    def missing_host_key(self, client: paramiko.SSHClient, hostname: str, key: paramiko.PKey) -> None:
        raise ServerFault(self.message.with_values({"fingerprint": key.fingerprint}))


@contextmanager
def open_sftp(fetch: Fetch, address: Address, study_folder: Path) -> Iterator["Sftp"]:
    known_hosts = study_folder / Path(fetch.known_hosts or "~/.ssh/known_hosts").expanduser()
    key_file = study_folder / Path(fetch.key_file).expanduser() if fetch.key_file else None
    if key_file and not key_file.is_file():
        raise ServerFault(say("fetch_fault.no_key_file", file=key_file))
    password = secret_in(fetch.password_env) or address.password
    logging.getLogger(_LOG_CHANNEL).setLevel(logging.CRITICAL)  # it logs a traceback for each lost connection
    with paramiko.SSHClient() as client:
        client.set_log_channel(_LOG_CHANNEL)
        try:
            if known_hosts.is_file():
                client.load_system_host_keys(str(known_hosts))
        except (paramiko.hostkeys.InvalidHostKey, OSError, ValueError):
            raise ServerFault(say("fetch_fault.known_hosts", file=known_hosts)) from None
        client.set_missing_host_key_policy(_Refuse(say("fetch_fault.unknown_host", file=known_hosts, fingerprint="")))
        try:
            client.connect(
                address.host,
                address.port or 22,
                fetch.user or address.user,
                password,
                key_filename=str(key_file) if key_file else None,
                look_for_keys=not (key_file or password),
                allow_agent=False,  # paramiko waits for an agent without a limit
                timeout=fetch.timeout_s,
                banner_timeout=fetch.timeout_s,
                auth_timeout=fetch.timeout_s,
                channel_timeout=fetch.timeout_s,
            )
        except paramiko.BadHostKeyException as error:
            raise ServerFault(
                say("fetch_fault.host_key", file=known_hosts, fingerprint=error.key.fingerprint)
            ) from None
        except (paramiko.SSHException, OSError, EOFError) as error:
            if _was_refused(client, error):
                raise ServerFault(say("fetch_fault.denied", detail="SSH")) from None
            raise unreachable(error) from None
        pattern = pattern_of(address.path)
        folder = f"./{pattern.folder[2:]}" if pattern.folder.startswith("~/") else f"/{pattern.folder}"
        yield Sftp(_start_sftp(client, fetch.timeout_s), folder, pattern)


def _was_refused(client: paramiko.SSHClient, error: Exception) -> bool:
    """A key that is refused or cannot be read ends in a bare SSHException, on a connection that still stands."""
    transport = client.get_transport()
    is_connected = transport is not None and transport.is_active() and transport.initial_kex_done
    return (is_connected or isinstance(error, paramiko.AuthenticationException)) and "timeout" not in str(error)


def _start_sftp(client: paramiko.SSHClient, timeout_s: float) -> paramiko.SFTPClient:
    """paramiko waits for the subsystem and for its greeting without a limit."""
    hang_up = threading.Timer(timeout_s, client.close)
    hang_up.start()
    try:
        with _worded():
            session = client.open_sftp()
    finally:
        hang_up.cancel()
    session.sock.settimeout(timeout_s)
    return session


@contextmanager
def _worded() -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError:
        raise ServerFault(say("fetch_fault.name_encoding")) from None
    except (paramiko.SSHException, paramiko.SFTPError, OSError, EOFError) as error:
        if getattr(error, "errno", None) == errno.ENOENT:
            raise FetchFault(say("fetch_fault.missing")) from None
        if getattr(error, "errno", None) == errno.EACCES:
            raise FetchFault(say("fetch_fault.denied", detail="SFTP")) from None
        if type(error) is OSError and error.errno is None:  # the server's "failure", as for a locked file
            raise cut_off() from None
        raise unreachable(error) from None


@dataclass
class Sftp:
    session: paramiko.SFTPClient
    folder: str
    pattern: Pattern
    shows_partial_files = True

    def files(self, below: str = "") -> Iterator[RemoteFile]:
        with _worded():
            entries = self.session.listdir_attr(self.folder + below)
        for entry in entries:
            name, is_link = below + entry.filename, stat.S_ISLNK(entry.st_mode or 0)
            if entry.filename.startswith(".") and "/" not in entry.filename:
                continue
            status = self._behind_link(name) if is_link else entry
            mode = status.st_mode or stat.S_IFREG
            if stat.S_ISDIR(mode):
                # A link to a folder could lead round in a circle.
                if self.pattern.may_match_below(name) and not (is_link and "**" in self.pattern.names):
                    yield from self.files(f"{name}/")
            elif stat.S_ISREG(mode):
                yield RemoteFile(name, _version(status), status.st_size, status.st_mtime)

    @contextmanager
    def download(self, file: RemoteFile, held: Version | None) -> Iterator[Download]:
        with closing(self._chunks(file)) as chunks:
            yield Download(file.version, chunks)

    def _chunks(self, file: RemoteFile) -> Generator[bytes, None, None]:
        path, size_bytes, read_bytes = self.folder + file.name, file.size_bytes or 0, 0
        with _worded():
            with self.session.open(path, "rb") as opened:
                for start in range(0, size_bytes, _WINDOW_BYTES):
                    for chunk in opened.readv([(start, min(_WINDOW_BYTES, size_bytes - start))]):
                        read_bytes += len(chunk)
                        yield chunk
                while file.size_bytes is None and (chunk := opened.read(_WINDOW_BYTES)):
                    yield chunk
            if _version(self.session.stat(path)) != file.version:
                raise StillWritten
        if read_bytes != size_bytes:
            raise cut_off()

    def _behind_link(self, name: str) -> paramiko.SFTPAttributes:
        """Only its bytes are copied. A broken link passes for a file, so that it is reported if it is wanted."""
        try:
            with _worded():
                return self.session.stat(self.folder + name)
        except ServerFault:
            raise
        except FetchFault:
            return paramiko.SFTPAttributes()


def _version(status: paramiko.SFTPAttributes) -> Version | None:
    return [status.st_size, status.st_mtime] if status.st_mtime else None
