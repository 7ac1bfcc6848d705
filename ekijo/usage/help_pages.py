"""Typer's command and group, with their help and their usage errors taken from the catalogue."""

import re
import sys
from typing import Any, NoReturn

from typer.core import TyperCommand, TyperGroup
from typer.exceptions import TyperException

from ekijo.usage.parameters import declared, is_flag
from ekijo.usage.wrong_calls import no_such_command, wrong_call
from transforms.base.errors import UsageError
from transforms.messages.message import Message, say

# Here and not with the commands, so that listing them imports none.
PURPOSES = {
    "init": say("help_init"),
    "demo": say("help_demo"),
    "run": say("help_run"),
    "backfill": say("help_backfill"),
    "serve": say("help_serve"),
    "sql": say("help_sql"),
    "report": say("help_report"),
    "data-docs": say("help_data_docs"),
    "export": say("help_export"),
    "sheet": say("help_sheet"),
    "diff": say("help_diff"),
    "check": say("help_check"),
    "judge": say("help_judge"),
    "design": say("help_design"),
    "status": say("help_status"),
    "releases": say("help_releases"),
    "rollback": say("help_rollback"),
    "verify": say("help_verify"),
    "prune": say("help_prune"),
}


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_page(ctx, formatter, PURPOSES[str(self.name)])

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except TyperException as error:
            _refuse(ctx, wrong_call(error, ctx))


class Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_page(ctx, formatter, say("help_ekijo"))
        with formatter.section(str(say("help_commands"))):
            formatter.write_dl(
                [(name, re.split(r"(?<=\.) |(?<=。)", str(PURPOSES[name]))[0]) for name in self.commands]
            )

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not args:  # which shows the help
            return super().parse_args(ctx, args)
        named = next((word for word in args if not word.startswith("-")), None)
        try:
            rest = super().parse_args(ctx, args)
        except TyperException as error:
            _refuse(ctx, wrong_call(error, ctx))
        if named is None:
            _refuse(ctx, say("wrong_call.missing_command", command=ctx.command_path))
        return rest

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if args[0] not in list(self.commands):
            _refuse(ctx, no_such_command(args[0], self.commands, ctx.command_path))
        return super().resolve_command(ctx, args)


def _refuse(context: Any, message: Message) -> NoReturn:
    formatter = context.make_formatter()
    _write_usage(context, formatter)
    print(formatter.getvalue(), file=sys.stderr)
    raise UsageError(message) from None


def _write_usage(context: Any, formatter: Any) -> None:
    pieces = context.command.collect_usage_pieces(context)
    formatter.write_usage(context.command_path, " ".join(pieces), f"{say('help_usage')} ")


def _write_page(context: Any, formatter: Any, purpose: Message) -> None:
    _write_usage(context, formatter)
    formatter.write_paragraph()
    with formatter.indentation():
        formatter.write_text(str(purpose))
    parameters = context.command.params
    if arguments := [(one.metavar, _explained(context, one)) for one in parameters if not is_flag(one)]:
        with formatter.section(str(say("help_arguments"))):
            formatter.write_dl(arguments)
    flags = [(one.get_help_record(context)[0], _explained(context, one)) for one in parameters if is_flag(one)]
    with formatter.section(str(say("help_options"))):
        formatter.write_dl([*flags, ("--help", str(say("help_help")))])


def _explained(context: Any, parameter: Any) -> str:
    text = str(declared(context.command, parameter).help)
    if parameter.required:
        return f"{text}  [{say('help_required')}]"
    default = parameter.opts[0] if parameter.default is True else parameter.default
    return f"{text}  [{say('help_default', value=default)}]" if default else text
