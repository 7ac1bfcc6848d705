"""The language in which to speak to the user."""

import locale
import os
import sys

LANGUAGES = ("en", "ja")
# As gettext reads them, the first that is set.
_LOCALE_VARIABLES = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")


def language() -> str:
    """EKIJO_LANG; else the system's, but only at a terminal, so that what a program reads does not vary by machine."""
    asked = os.environ.get("EKIJO_LANG") or (_system_locale() if _at_a_terminal() else "")
    return "ja" if asked.lower().startswith(("ja", "jp", "日本語")) else "en"


def _at_a_terminal() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdout, sys.stderr))


def _system_locale() -> str:
    # Windows sets none of the variables, and names its locale Japanese_Japan.
    return next(filter(None, map(os.environ.get, _LOCALE_VARIABLES)), None) or locale.getlocale()[0] or ""
