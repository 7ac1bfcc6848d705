"""The file of a model, and how a mistake in it is told."""

from dataclasses import dataclass
from pathlib import PurePosixPath

from transforms.base.errors import UsageError
from transforms.messages.message import Message, say
from warehouse.sql.trees import LEXEME, line_at


@dataclass(frozen=True)
class Source:
    path: str
    text: str

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).stem

    @property
    def start(self) -> int:
        """Where the query begins, after the leading comment."""
        return next((found.start() for found in LEXEME.finditer(self.text.encode()) if not found["comment"]), 0)

    def mistake(self, problem: Message, position: int | None = None) -> UsageError:
        line = line_at(self.text.rstrip(), self.start if position is None else position)
        return UsageError(say("wrong_model", path=self.path, line=line, problem=problem))
