"""Every public name, a line each. `python -m tests.contract` adds new ones to contract.txt, and never removes any."""

import dataclasses
import inspect
import typing
from pathlib import Path

import typer
from pydantic import BaseModel

import ekijo
from ekijo.cli import build_app
from flows.plan import ReleaseSpan, RunResult
from transforms.settings.design import Design
from transforms.settings.study import Settings
from transforms.sources.registry import SOURCES
from warehouse.tables.registry import TABLES

PROMISED = Path(__file__).with_name("contract.txt")


def python_names():
    for name in ekijo.__all__:
        yield f"python {name}"
        if inspect.isfunction(public := getattr(ekijo, name)):
            for position, parameter in enumerate(inspect.signature(public).parameters.values()):
                place = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else f"position {position}"
                default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
                yield f"python {name}({parameter.name}{default}) {place}"
    for result in (ekijo.BoringLogs, RunResult, ReleaseSpan):
        yield from (f"python {result.__name__}.{field.name}" for field in dataclasses.fields(result))


def commands():
    for name, command in typer.main.get_command(build_app()).commands.items():
        arguments = [one for one in command.params if not one.opts[0].startswith("-")]
        yield f"command {name} with {len(arguments)} arguments"
        flags = (flag for one in command.params if one not in arguments for flag in (*one.opts, *one.secondary_opts))
        yield from (f"command {name} {flag}" for flag in flags)


def settings(model, prefix):
    for name, field in model.model_fields.items():
        sections = list(models_in(field.annotation))
        has_plain_default = not (field.is_required() or sections or field.default in (None, (), {}))
        yield f"{prefix}{name}" + (f" = {field.default!r}" if has_plain_default else "")
        for section in sections:
            yield from settings(section, f"{prefix}{name}.")


def models_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from models_in(argument)


def columns():
    for table in TABLES.values():
        yield f"table {table.name} by {', '.join(table.key)}".removesuffix(" by ")
        for column in table.columns:
            yield f"column {table.name}.{column.name} {column.type} {column.unit or ''}".rstrip()
    coded = {(column.name, value) for table in TABLES.values() for column in table.columns for value in column.values}
    yield from (f"value {name} {value}" for name, value in coded)
    for source in SOURCES.values():
        yield f"source {source.name}"
        yield from (f"source {source.name}.{heading}" for heading in source.headings)


def offered():
    return {*python_names(), *commands(), *settings(Settings, "setting "), *settings(Design, "design "), *columns()}


def promised():
    return set(PROMISED.read_text("utf-8").splitlines()) if PROMISED.exists() else set()


if __name__ == "__main__":
    PROMISED.write_text("".join(f"{line}\n" for line in sorted(promised() | offered())), "utf-8")
