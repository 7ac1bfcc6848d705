"""From the bytes of a TOML file to checked settings, or to an error that names the key and the cure."""

import codecs
import re
import tomllib
import unicodedata
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from transforms.base.errors import UsageError
from transforms.messages.message import Message, Spelling, say
from transforms.settings.faults import explain

Model = TypeVar("Model", bound=BaseModel)

_TOML_ERROR = re.compile(r"(.*?)(?: \(at (?:line (\d+), column (\d+)|end of document)\))?", re.DOTALL)


def parse_toml(data: bytes, model: type[Model], file_name: str) -> Model:
    try:
        content = tomllib.loads(text := _decode(data))
    except UnicodeError:
        raise UsageError(say("toml_unreadable.encoding", file=file_name)) from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(_syntax_error(str(error), text, file_name)) from None
    try:
        return model.model_validate(content)
    except ValidationError as error:
        lines = [say("setting_at", place=file_name, fault=fault) for fault in explain(error, model)]
        raise UsageError(say("lines", lines=lines)) from None


def checked(model: type[Model], settings: dict[str, Any], spell: Spelling = str) -> Model:
    """Settings from a call or a command line. `spell` gives a key as the user wrote it."""
    try:
        return model.model_validate(settings)
    except ValidationError as error:
        raise UsageError(say("lines", lines=explain(error, model, spell))) from None


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp932")


def _syntax_error(error: str, text: str, file_name: str) -> Message:
    found = _TOML_ERROR.fullmatch(error)
    assert found
    detail, line, column = found.groups()
    place = say("toml_at", line=line, column=column) if line else say("toml_at_end")
    character = text.split("\n")[int(line) - 1][int(column) - 1 : int(column)] if line else ""
    return say("toml_unreadable.syntax", file=file_name, place=place, fault=_syntax_fault(detail, character))


def _syntax_fault(detail: str, character: str) -> Message:
    """`detail` is tomllib's, and `character` the one at which it stopped."""
    if character == "\u3000":
        return say("toml_wide_space", detail=detail)
    if character and (character in "“”‘’「」、。ー−" or unicodedata.east_asian_width(character) == "F"):
        return say("toml_wide_character", detail=detail, character=character)
    if detail.startswith(("Unescaped", "Invalid hex", "Escaped")):
        return say("toml_backslash", detail=detail)
    if detail.startswith(("Cannot", "Duplicate")):
        return say("toml_twice", detail=detail)
    if detail.startswith(("Unterminated", "Expected \"'")) or detail.endswith("character '\\n'"):
        return say("toml_open_quote", detail=detail)
    if detail.startswith("Invalid date"):
        return say("toml_date", detail=detail)
    if detail.startswith("Invalid value"):
        return say("toml_value", detail=detail)
    if detail.startswith("Expected newline"):
        return say("toml_after_value", detail=detail)
    if detail.startswith(("Invalid statement", "Invalid initial")) or not character.isascii():
        return say("toml_key", detail=detail)
    if detail.startswith(("Unclosed", "Expected ']")):
        return say("toml_open_bracket", detail=detail)
    return say("toml_no_equals" if detail.startswith("Expected '='") else "toml_other", detail=detail)
