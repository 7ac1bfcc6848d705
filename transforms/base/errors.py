"""Failures that a user can act on. Each message is one sentence with cause and cure."""


class EkijoError(Exception):
    """The work could not be done."""


class UsageError(EkijoError, ValueError):
    """The call or the settings are wrong."""
