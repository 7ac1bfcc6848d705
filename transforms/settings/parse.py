"""From the bytes of a TOML file to checked settings, or to an error that names the key and the cure."""

import codecs
import tomllib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from transforms.base.errors import UsageError
from transforms.base.hints import nearest_hint

Model = TypeVar("Model", bound=BaseModel)
Location = Sequence[str | int]


def parse_toml(data: bytes, model: type[Model], file_name: str) -> Model:
    try:
        content = tomllib.loads(_decode(data))
    except UnicodeError:
        raise UsageError(f"{file_name} is not text in a known encoding; save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        cure = "mend that line (text needs quotes, and keys, numbers and spaces must be half-width)"
        raise UsageError(f"{file_name} is not valid TOML: {error}; {cure}.") from None
    try:
        return model.model_validate(content)
    except ValidationError as error:
        raise UsageError("\n".join(f"{file_name}: {line}" for line in explain(error, model))) from None


def checked(model: type[Model], settings: dict[str, Any], spell: Callable[[str], str] = str) -> Model:
    """Settings from a call or a command line. `spell` gives a key as the user wrote it."""
    try:
        return model.model_validate(settings)
    except ValidationError as error:
        raise UsageError("\n".join(explain(error, model, spell))) from None


def explain(error: ValidationError, model: type[BaseModel], spell: Callable[[str], str] = str) -> list[str]:
    """One sentence for each key at fault; an unknown key first, since a typing slip causes other errors too."""
    details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    sentences: dict[str, str] = {}
    for detail in details:
        key = _key(detail["loc"], model)
        sentence = f"{spell(key)}: {_cause(detail, model)}" if key else _cause(detail, model)
        sentences.setdefault(key, sentence if sentence.endswith(("?", ".")) else f"{sentence}.")
    return list(sentences.values())


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp932")


def _key(location: Location, model: type[BaseModel]) -> str:
    # Pydantic adds the names of a union's members to a location; they are not keys of the file.
    parts = [part for part in location if isinstance(part, int) or "[" not in part]
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")


def _cause(detail: ErrorDetails, model: type[BaseModel]) -> str:
    kind, location = detail["type"], detail["loc"]
    if kind == "extra_forbidden":
        return f"unknown key; {_known_key_hint(location, model)}"
    if kind == "missing":
        return "is required; add it"
    if kind == "value_error":
        return str(detail["ctx"]["error"])
    if kind == "tuple_type":
        if isinstance(detail["input"], dict):
            section = ".".join(part for part in location if isinstance(part, str))
            return f"is a list of sections; write [[{section}]], with double brackets"
        return f"should be a list; write [{detail['input']!r}]"
    return f"{detail['msg'].replace('Input should', 'should')}, not {detail['input']!r}"


def _known_key_hint(location: Location, root: type[BaseModel]) -> str:
    typed = str(location[-1])
    model = root
    for part in location[:-1]:
        if part in model.model_fields:
            model = next(_models_in(model.model_fields[str(part)].annotation), model)
    if location[0] == "sources" and typed in ("match", "append", "withdraw"):
        return f"it belongs under {'[[sources.NAME.files]]' if typed == 'match' else '[sources.NAME]'}"
    for section, field in root.model_fields.items():
        if any(typed in other.model_fields for other in _models_in(field.annotation)) and section != "sources":
            return f"it belongs under [{section}]"
    return nearest_hint(typed, model.model_fields)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
