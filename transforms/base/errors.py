"""Failures that a user can act on. Each message is one sentence with cause and cure."""

from transforms.messages.message import Message


class EkijoError(Exception):
    """The work could not be done."""

    @property
    def message(self) -> Message | str:
        """As it was raised, so that it can become a part of another message."""
        return self.args[0] if self.args else ""

    def __repr__(self) -> str:
        """With the sentence, not its key: Prefect logs the error of a user's task this way."""
        return f"{type(self).__name__}({str(self)!r})"


class UsageError(EkijoError, ValueError):
    """The call or the settings are wrong."""
