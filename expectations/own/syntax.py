"""The JSON of a suite, and how a mistake in it is told. Quick commands import this."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from transforms.base.errors import UsageError
from transforms.base.hints import nearest_hint
from transforms.messages.message import Message, say


class Slip(Exception):
    """A mistake in a suite, from code that does not know where it stands."""


@contextmanager
def slips_at(place: Message | str) -> Iterator[None]:
    try:
        yield
    except Slip as slip:
        raise UsageError(say("wrong_suite", place=place, problem=slip.args[0])) from None
    except RecursionError:
        raise UsageError(say("wrong_suite", place=place, problem=say("suite.too_deep"))) from None


def parse_json(path: str, text: str) -> Any:
    with slips_at(path):
        try:
            return json.loads(text, object_pairs_hook=_each_key_once, parse_constant=_no_constant)
        except json.JSONDecodeError as error:
            raise Slip(say("suite.not_json", line=error.lineno, column=error.colno, detail=error.msg)) from None


def known_keys(given: Iterable[str], known: Collection[str]) -> None:
    for key in given:
        if key not in known:
            raise Slip(say("suite.unknown_key", name=key, hint=nearest_hint(key, known)))


def as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise Slip(say("suite.key_twice", name=key))
    return dict(pairs)


def _no_constant(name: str) -> None:
    raise Slip(say("suite.not_a_number", name=name))
