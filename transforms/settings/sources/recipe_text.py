"""A recipe as TOML that a user can paste into study.toml."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from transforms.messages.message import Message, say

_START_OF_OFFER = re.compile(
    r" (?:Add this to the end of|Put this in) study\.toml|(?:この種別で正しい場合は、)?次の読み込み設定を、"
)
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029]")


class Option(NamedTuple):
    keys: tuple[str, ...]
    value: object
    remark: Message | None = None


class Choice(NamedTuple):
    """What only the user knows. Its options are printed switched off, so that pasting alone guesses nothing."""

    question: Message
    options: Sequence[Option]


def recipe_text(source: str, keys: Mapping[str, Any], choices: Sequence[Choice] = ()) -> Message:
    """Only its comments differ between the languages."""
    # An inline table cannot be added to, so one that an option belongs in is written with dotted keys.
    open_keys = {option.keys for choice in choices for option in choice.options}
    lines: list[Message | str] = [f"[[sources.{source}.files]]"]
    for name, value in keys.items():
        lines += _assignments((name,), value, open_keys)
    for choice in choices:
        lines.append(say("offer_comment", comment=choice.question))
        for option in choice.options:
            line = f"# {_assignment(option.keys, option.value)}"
            lines.append(say("offer_line_with_comment", line=line, comment=option.remark) if option.remark else line)
    return say("lines", lines=lines)


def without_recipe(message: str) -> str:
    """A finding's cause alone, in either language."""
    return _START_OF_OFFER.split(message)[0]


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_assignment((key,), inner) for key, inner in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    return _UNPRINTABLE.sub(lambda mark: f"\\u{ord(mark[0]):04x}", json.dumps(value, ensure_ascii=False))


def _assignments(keys: tuple[str, ...], value: object, open_keys: set[tuple[str, ...]]) -> list[str]:
    if keys in open_keys:
        return []
    if isinstance(value, Mapping) and (not value or any(other[: len(keys)] == keys for other in open_keys)):
        return [line for key, inner in value.items() for line in _assignments((*keys, key), inner, open_keys)]
    return [_assignment(keys, value)]


def _assignment(keys: Sequence[str], value: object) -> str:
    dotted = ".".join(key if re.fullmatch(r"[a-z][a-z0-9_]*", key) else toml_value(key) for key in keys)
    return f"{dotted} = {toml_value(value)}"
