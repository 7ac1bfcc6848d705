"""Typer's usage errors as messages. It words them in English alone, and does not export their classes."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from enum import Enum
from typing import Any

from ekijo.usage.parameters import declared, is_flag, shown_name
from transforms.messages.message import Message, say


def wrong_call(error: Any, context: Any) -> Message:
    command = context.command_path
    match type(error).__name__:
        case "MissingParameter":
            name = shown_name(error.param)
            flag = is_flag(error.param)
            return say(
                "wrong_call.missing_option" if flag else "wrong_call.missing_argument", name=name, command=command
            )
        case "BadParameter" if error.param is not None:
            return _bad_value(context.command, error.param)
        case "NoSuchOption" if error.possibilities:
            near = get_close_matches(error.option_name, error.possibilities, n=1, cutoff=0)
            return say("wrong_call.near_option", name=error.option_name, near=near)
        case "NoSuchOption":
            return say("wrong_call.no_option", name=error.option_name, command=command)
        case "BadOptionUsage":
            needed = "requires" in error.message
            name = error.option_name
            return say("wrong_call.needs_value" if needed else "wrong_call.takes_no_value", name=name, command=command)
    if extra := re.fullmatch(r"Got unexpected extra argument\S* \((.*)\)", error.message, re.DOTALL):
        return say("wrong_call.extra", extra=extra[1], command=command)
    return say("wrong_call", detail=error.format_message(), command=command)


def no_such_command(name: str, known: Iterable[str], command: str) -> Message:
    if near := get_close_matches(name, known):
        return say("wrong_call.near_command", name=name, near=near)
    return say("wrong_call.no_command", name=name, command=command)


def _bad_value(command: Any, parameter: Any) -> Message:
    name, (types, info, _) = shown_name(parameter), declared(command, parameter)
    if isinstance(types[0], type) and issubclass(types[0], Enum):
        return say("wrong_call.choice", name=name, choices=[choice.value for choice in types[0]])
    if float in types:
        return say("wrong_call.number", name=name)
    if int in types and info.max is None:
        return say("wrong_call.at_least", name=name, least=info.min)
    if int in types:
        return say("wrong_call.between", name=name, least=info.min, most=info.max)
    return say("wrong_call.path", name=name)  # any text is a good one
