"""What pydantic found wrong in some settings, as messages that name the key and the cure."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from transforms.base.hints import nearest_hint
from transforms.messages.message import Message, Spelling, say

Location = Sequence[str | int]


def explain(error: ValidationError, model: type[BaseModel], spell: Spelling = str) -> list[Message]:
    """One sentence for each key at fault; an unknown key first, since a typing slip causes other errors too."""
    details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    sentences: dict[str, Message] = {}
    for detail in details:
        key, fault = _key(detail["loc"]), _fault(detail, model)
        if not fault.text("en").endswith(("?", ".")):
            fault = say("setting_with_stop", fault=fault)
        sentences.setdefault(key, say("setting_at", place=spell(key), fault=fault) if key else fault)
    return list(sentences.values())


def _key(location: Location) -> str:
    # Pydantic adds the names of a union's members to a location; they are not keys of the file.
    parts = [part for part in location if isinstance(part, int) or "[" not in part]
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")


def _fault(detail: ErrorDetails, model: type[BaseModel]) -> Message:
    location, given, context = detail["loc"], repr(detail["input"]), detail.get("ctx", {})
    match detail["type"]:
        case "extra_forbidden":
            return _unknown_key(location, model)
        case "missing":
            return say("wrong_setting.missing")
        case "value_error":
            said = next(iter(context["error"].args), None)
            return said if isinstance(said, Message) else say("setting_refused", detail=str(context["error"]))
        case "tuple_type" if isinstance(detail["input"], dict):
            return say("wrong_setting.sections", section=".".join(part for part in location if isinstance(part, str)))
        case "tuple_type":
            return say("wrong_setting.no_list", given=given)
        case "string_too_short":
            return say("setting_empty", given=given)
        case "date_from_datetime_inexact":
            return say("setting_has_time", given=given)
        case "too_short" | "too_long" as kind:
            limit = context.get("min_length", context.get("max_length"))
            items = say("setting_one_item") if limit == 1 else say("setting_items", count=limit)
            count = context["actual_length"] if context["actual_length"] is not None else "more"
            return say(
                "setting_too_few" if kind == "too_short" else "setting_too_many", items=items, count=count, given=given
            )
    if expected := _expected(detail["type"], context):
        reason = detail["msg"].partition(expected.text("en"))[2]
        return say("setting_unexpected", expected=expected, reason=reason, given=given)
    return say("setting_other", detail=detail["msg"].replace("Input should", "should"), given=given)


def _expected(kind: str, context: dict[str, Any]) -> Message | None:
    match kind:
        case "greater_than":
            return say("setting_wants_above", limit=context["gt"])
        case "greater_than_equal":
            return say("setting_wants_at_least", limit=context["ge"])
        case "less_than":
            return say("setting_wants_below", limit=context["lt"])
        case "less_than_equal":
            return say("setting_wants_at_most", limit=context["le"])
        case "finite_number":
            return say("setting_wants_finite")
        case "float_type" | "float_parsing":
            return say("setting_wants_number")
        case "int_type" | "int_parsing" | "int_from_float":
            return say("setting_wants_integer")
        case "bool_type" | "bool_parsing":
            return say("setting_wants_boolean")
        case "string_type" | "string_unicode":
            return say("setting_wants_text")
        case "dict_type" | "model_type":
            return say("setting_wants_table")
        case "date_type" | "date_parsing" | "date_from_datetime_parsing":
            return say("setting_wants_date")
        case "literal_error":
            *others, last = re.split(", | or ", context["expected"])
            return (
                say("setting_wants_choice", others=others, last=last)
                if others
                else say("setting_wants_only", value=last)
            )
    return None


def _unknown_key(location: Location, root: type[BaseModel]) -> Message:
    typed = str(location[-1])
    model = root
    for part in location[:-1]:
        if part in model.model_fields:
            model = next(_models_in(model.model_fields[str(part)].annotation), model)
    if location[0] == "sources" and typed in ("match", "append", "withdraw"):
        return say("wrong_setting.misplaced", section="[sources.NAME.files]" if typed == "match" else "sources.NAME")
    for section, field in root.model_fields.items():
        if any(typed in other.model_fields for other in _models_in(field.annotation)) and section != "sources":
            return say("wrong_setting.misplaced", section=section)
    return say("wrong_setting.unknown_key", hint=nearest_hint(typed, model.model_fields))


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
