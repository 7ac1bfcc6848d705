"""[[sources.NAME.fetch]]: where files are fetched from. An address may hold a secret, so no fault repeats it."""

import re
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote, urlsplit

from pydantic import Field, model_validator

from transforms.messages.message import say
from transforms.settings.section import Section
from transforms.sources.paths import is_passed_over, is_safe_path

# Capitals only, so that a password written in its place is seldom taken for a name, and printed.
_VARIABLE_NAME = re.compile(r"[A-Z_][A-Z0-9_]*")
_URL = re.compile(r"(https?|sftp|s3)://([^/?#\s]+)([/?][^\x00-\x1f]*)?", re.IGNORECASE)
# Up to any @, since people leave / and # in a password unescaped.
_WITH_LOGIN = re.compile(r"\w+://[^/@\[]*:.*@|\w+://[^/]*:[^/]*@|https?://[^/]*@", re.IGNORECASE)
_KEYS_OF_SOME = {
    "name": ("https", "http"),
    "token_env": ("https", "http"),
    "user": ("https", "http", "sftp"),
    "password_env": ("https", "http", "sftp"),
    "key_file": ("sftp",),
    "known_hosts": ("sftp",),
    "anonymous": ("s3",),
}


@dataclass(frozen=True, repr=False)
class Address:
    scheme: str
    host: str
    port: int | None
    path: str
    """For SFTP and S3, a pattern. For the web, with the query."""
    user: str | None = None
    password: str | None = field(default=None, compare=False)

    @property
    def is_web(self) -> bool:
        return self.scheme in ("https", "http")

    @property
    def url(self) -> str:
        """Without the login."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{self.scheme}://{host}{f':{self.port}' if self.port else ''}{self.path}"

    @property
    def file_name(self) -> str:
        return unquote(urlsplit(self.url).path.rpartition("/")[2])


class Fetch(Section):
    url: str | None = Field(
        None, repr=False, description="`https://host/file`, `sftp://user@host/folder/*.csv` or `s3://bucket/folder/`."
    )
    url_env: str | None = Field(None, description="In place of `url`: the variable that holds a secret address.")
    name: str | None = Field(None, description="https: the file's name, where the address does not end in one.")
    folder: str | None = Field(None, description="A folder for the files, to keep them from others of the same name.")
    user: str | None = Field(None, description="https, SFTP: the name to log in with.")
    password_env: str | None = Field(None, description="Variable that holds the password, or that of `key_file`.")
    token_env: str | None = Field(None, description="https: the variable that holds a bearer token.")
    key_file: str | None = Field(None, description="SFTP: a private key; by default those in `~/.ssh`.")
    known_hosts: str | None = Field(None, description="SFTP: the file of host keys; by default `~/.ssh/known_hosts`.")
    anonymous: bool = Field(False, description="S3: the bucket is public, so use no keys.")
    settle_s: float = Field(60, ge=0, le=86_400, description="A file changed more recently waits for the next run.")
    timeout_s: float = Field(30, gt=0, le=3600, description="The longest that the server may be silent.")
    max_minutes: float = Field(60, gt=0, le=1440, description="The longest that one try may take.")
    max_mib: float = Field(2048, gt=0, le=2048, description="The largest file to take.")

    @model_validator(mode="before")
    @classmethod
    def _holds_no_secret(cls, given: Any) -> Any:
        """Before pydantic's own checks, whose messages repeat what was written."""
        if not isinstance(given, dict) or ("url" in given) == ("url_env" in given):
            raise ValueError(say("wrong_fetch.no_url"))
        for key in ("url_env", "password_env", "token_env"):
            if key in given and not (isinstance(given[key], str) and _VARIABLE_NAME.fullmatch(given[key])):
                raise ValueError(say("wrong_fetch.variable", key=key))
        if not isinstance(url := given.get("url", ""), str):
            raise ValueError(say("wrong_fetch.url"))
        if _WITH_LOGIN.match(url.strip()):
            raise ValueError(say("wrong_fetch.password"))
        return given

    @model_validator(mode="after")
    def _can_be_fetched(self) -> "Fetch":
        if self.folder is not None and (not is_safe_path(self.folder) or is_passed_over(f"{self.folder}/a.csv")):
            raise ValueError(say("wrong_fetch.folder"))
        if self.url is not None:
            self.address(self.url)
        return self

    def address(self, url: str) -> Address:
        """`url` is this section's, or its variable's. Raises a ValueError with a message where it does not fit."""
        address = _parse(url.strip())
        for key, schemes in _KEYS_OF_SOME.items():
            if getattr(self, key) and address.scheme not in schemes:
                raise ValueError(say("wrong_fetch.idle_key", key=key, scheme=address.scheme))
        if address.is_web:
            name = self.name or address.file_name
            if "*" in address.file_name:
                raise ValueError(say("wrong_fetch.web_pattern"))
            if "." not in name or "/" in name or not is_safe_path(name) or is_passed_over(name):
                raise ValueError(say("wrong_fetch.name"))
            if self.password_env and not (self.user or address.user):
                raise ValueError(say("wrong_fetch.no_user"))
            is_exposed = address.scheme == "http" and address.host not in ("localhost", "127.0.0.1", "::1")
            if is_exposed and (self.password_env or self.token_env or address.user):
                raise ValueError(say("wrong_fetch.in_clear"))
        return address

    @property
    def shown(self) -> str:
        """The address as messages give it: without login and query."""
        if self.url is None:
            return f"${self.url_env}"
        address = self.address(self.url)
        return re.split("[?#;]", address.url)[0] if address.is_web else address.url


def _parse(url: str) -> Address:
    try:
        if found := _URL.fullmatch(url):
            scheme, server, path = found[1].lower(), urlsplit(f"//{found[2]}"), found[3] or "/"
            is_glob = scheme in ("sftp", "s3")
            if server.hostname and not (is_glob and re.search(r"^\?|\?.*=", path)):
                user, password = (part and unquote(part) for part in (server.username, server.password))
                return Address(scheme, server.hostname, server.port, path, user, password)
    except ValueError:
        pass
    raise ValueError(say("wrong_fetch.url"))
