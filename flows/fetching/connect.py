"""From a fetch to its server. A door: each client is imported only when a study asks for it."""

from contextlib import AbstractContextManager
from pathlib import Path

from flows.fetching.remote import Remote, ServerFault, secret_in
from transforms.messages.message import say
from transforms.settings.sources.fetch import Address, Fetch


def address_of(fetch: Fetch) -> Address:
    try:
        return fetch.address(fetch.url or secret_in(fetch.url_env) or "")
    except ValueError as wrong:
        raise ServerFault(wrong.args[0]) from None


def connect(fetch: Fetch, address: Address, study_folder: Path) -> AbstractContextManager[Remote]:
    if address.is_web:
        from flows.fetching.web import open_web

        return open_web(fetch, address)
    try:
        if address.scheme == "sftp":
            from flows.fetching.sftp import open_sftp

            return open_sftp(fetch, address, study_folder)
        from flows.fetching.s3 import open_s3

        return open_s3(fetch, address)
    except ImportError:
        raise ServerFault(say("fetch_fault.not_installed", scheme=address.scheme)) from None
