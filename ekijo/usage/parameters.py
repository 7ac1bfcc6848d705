"""What a command's signature says of its arguments and flags: `Annotated[type, typer.Option(...), say("flag_...")]`."""

from typing import Any, NamedTuple, get_args, get_type_hints

from transforms.messages.message import Message


class Declared(NamedTuple):
    types: tuple[Any, ...]
    """The members of a union, or the one type."""
    typer_info: Any
    help: Message


def declared(command: Any, parameter: Any) -> Declared:
    kind, typer_info, help = get_args(get_type_hints(command.callback, include_extras=True)[parameter.name])
    return Declared(get_args(kind) or (kind,), typer_info, help)


def is_flag(parameter: Any) -> bool:
    return bool(parameter.opts[0].startswith("-"))


def shown_name(parameter: Any) -> str:
    return str(parameter.opts[0] if is_flag(parameter) else parameter.metavar)
