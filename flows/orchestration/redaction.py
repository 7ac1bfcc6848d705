"""Taking Prefect's passwords and keys out of a text that some other program wrote."""

import re
from collections.abc import Mapping
from urllib.parse import unquote

HIDDEN = "***"
_SECRET_NAME = re.compile(r"PREFECT_.*(AUTH_STRING|_KEY|PASSWORD)", re.IGNORECASE)
# Up to the last @, since people leave / and # in a password unescaped.
_WITH_LOGIN = re.compile(r"(\w[\w+.-]*://)?(.*)@(.*)", re.DOTALL)


def split_login(url: str) -> tuple[str, str | None]:
    """The address without its `user:password@`, and that login as it is written."""
    match = _WITH_LOGIN.fullmatch(url)
    return ((match[1] or "") + match[3], match[2]) if match else (url, None)


def without_secrets(text: str, settings: Mapping[str, str]) -> str:
    """`settings` are named as in the environment."""
    logins = [value for name, value in settings.items() if _SECRET_NAME.fullmatch(name)]
    urls = [value for name, value in settings.items() if re.fullmatch("PREFECT_.*_URL", name, re.IGNORECASE)]
    logins += [split_login(url)[1] or "" for url in urls]
    secrets = {form for login in logins for part in (login, login.partition(":")[2]) for form in (part, unquote(part))}
    for secret in sorted(secrets - {""}, key=len, reverse=True):
        text = text.replace(secret, HIDDEN)
    return re.sub(r"://[^\s/@]+@", f"://{HIDDEN}@", text)
