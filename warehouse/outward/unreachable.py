"""The failure of a push that may pass by itself."""

from transforms.base.errors import EkijoError


class UnreachableError(EkijoError, OSError):
    """An I/O error, so Prefect tries the step again."""
