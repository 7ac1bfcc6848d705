"""A message: a key of the catalogue with its values, which can be put into either language."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from transforms.messages.catalogue import entry
from transforms.messages.language import language

Spelling = Callable[[str], str]
"""From a setting's name to the flag or keyword by which the user gives it."""

# A list is joined as its placeholder says: {names}, {names:or}.
_JOINTS = {
    "": {"en": ", ", "ja": "、"},
    "and": {"en": " and ", "ja": "と"},
    "or": {"en": " or ", "ja": "または"},
    "clauses": {"en": "; ", "ja": "、"},
    "sentences": {"en": " ", "ja": ""},
    "lines": {"en": "\n", "ja": "\n"},
}

_spelling: ContextVar[Spelling | None] = ContextVar("spelling", default=None)


@dataclass(frozen=True)
class Message:
    key: str
    values: Mapping[str, Any]
    spelling: Spelling | None = None
    """None in a study."""

    @property
    def code(self) -> str:
        return entry(self.key).code

    @property
    def severity(self) -> str:
        return entry(self.key).severity

    def text(self, lang: str) -> str:
        values = {name: _in_language(value, lang) for name, value in self.values.items()}
        template = entry(self.key).template(lang, in_study=self.spelling is None)
        return template.format_map({"option": _Options(self.spelling or str)} | values)

    def with_values(self, values: Mapping[str, Any]) -> "Message":
        return Message(self.key, {**self.values, **values}, self.spelling)

    def __hash__(self) -> int:
        return hash((self.key, repr(self.values)))  # a value may be a list

    def __str__(self) -> str:
        return self.text(language())


def say(key: str, /, **values: Any) -> Message:
    """A value may be another message, or a list."""
    return Message(key, values, _spelling.get())


@contextmanager
def without_study(spelling: Spelling) -> Iterator[None]:
    """Messages made within take their `loose_cure`."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)


@dataclass(frozen=True)
class _Options:
    spelling: Spelling

    def __getitem__(self, setting: str) -> str:
        return self.spelling(setting)


@dataclass(frozen=True)
class _Listed:
    items: list[Any]
    lang: str

    def __format__(self, joint: str) -> str:
        return _JOINTS[joint][self.lang].join(map(format, self.items))


def _in_language(value: Any, lang: str) -> Any:
    if isinstance(value, Message):
        return value.text(lang)
    if isinstance(value, list | tuple):
        return _Listed([_in_language(item, lang) for item in value], lang)
    return value
