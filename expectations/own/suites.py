"""From the files in checks/ to checks that can be run. Every mistake that shows without the data shows here."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from expectations.check import Check
from expectations.library import argument_faults, expectation_classes
from expectations.own.arguments import named_columns, typed_arguments
from expectations.own.conditions import Selection, condition_text, parse_condition
from expectations.own.syntax import Slip, known_keys, parse_json, slips_at
from transforms.base.hints import nearest_hint
from transforms.messages.message import say
from warehouse.intake.own_files import OwnFiles, files_in
from warehouse.tables.registry import TABLES
from warehouse.tables.table import Table

SEVERITIES = ("critical", "warning", "info")  # the first is the default, as in the library
_SUITE_KEYS = ("name", "id", "expectations", "meta", "notes", "suite_parameters")
_ABOUT = ("severity", "description", "meta", "notes", "id", "rendered_content")
_WITHOUT_EFFECT = ("batch_id", "result_format", "catch_exceptions", "condition_parser")
# These need a database, or run a query.
_REFUSED = ("unexpected_rows_expectation", "_query_", "_other_table", "_like_pattern")


@dataclass(frozen=True)
class OwnCheck:
    check: Check
    severity: str
    columns: list[str]
    """Those that the library is shown; none for a check of the whole table."""
    row_by_row: bool
    may_be_empty: bool
    condition: str | None
    selection: Selection | None


@dataclass(frozen=True)
class Suite:
    path: str
    table: Table
    checks: list[OwnCheck]


def parse_suites(files: OwnFiles, tables: Mapping[str, Table] = TABLES) -> list[Suite]:
    return [_suite(path, text, tables) for path, text in files_in("checks", files).items()]


def _suite(path: str, text: str, tables: Mapping[str, Table]) -> Suite:
    content, name = parse_json(path, text), PurePosixPath(path).stem
    with slips_at(path):
        if name not in tables:
            raise Slip(say("suite.unknown_table", name=name, hint=nearest_hint(name, tables)))
        known_keys(content if isinstance(content, dict) else (), _SUITE_KEYS)
        match content:
            case {"expectations": [_, *_] as entries}:
                pass
            case _:
                raise Slip(say("suite.no_expectations"))
    checks = []
    for number, entry in enumerate(entries, 1):
        with slips_at(say("suite.place", path=path, number=number)):
            checks.append(_own_check(entry, tables[name]))
    return Suite(path, tables[name], checks)


def _own_check(entry: Any, table: Table) -> OwnCheck:
    known_keys(entry if isinstance(entry, dict) else (), ("type", "kwargs", *_ABOUT))
    match entry:
        case {"type": str(kind), "kwargs": dict(kwargs)}:
            expectation = _class_of(kind)
        case _:
            raise Slip(say("suite.no_type"))
    fields = set(expectation.__fields__) - {"windows", "library_metadata"}
    given = {key: value for key, value in kwargs.items() if value is not None}
    known_keys(given, fields)
    about = {key: value for key, value in entry.items() if value is not None} | given  # kwargs win in the library too
    arguments = {key: value for key, value in given.items() if key not in (*_ABOUT, *_WITHOUT_EFFECT, "row_condition")}
    arguments = typed_arguments(kind, fields, arguments, table)
    for name, detail in argument_faults(expectation, arguments):
        raise Slip(say("suite.wrong_argument", name=name, detail=detail))
    condition = condition_text(given["row_condition"]) if "row_condition" in given else None
    whole_table = kind.startswith("expect_table_") or kind == "expect_column_to_exist"
    return OwnCheck(
        Check(str(about.get("description") or kind), expectation.__name__, arguments),
        _severity(str(about.get("severity", SEVERITIES[0]))),
        [] if whole_table else list(dict.fromkeys(column.name for column in named_columns(arguments, table))),
        row_by_row="mostly" in fields,
        may_be_empty=isinstance(meta := about.get("meta"), dict) and meta.get("may_be_empty") is True,
        condition=condition,
        selection=None if condition is None else parse_condition(condition, table),
    )


def _class_of(kind: str) -> Any:
    classes = expectation_classes()
    allowed = [name for name in classes if not any(part in name for part in _REFUSED)]
    if kind in allowed:
        return classes[kind]
    if kind in classes:
        raise Slip(say("suite.not_allowed", name=kind))
    raise Slip(say("suite.unknown_type", name=kind, hint=nearest_hint(kind, allowed)))


def _severity(given: str) -> str:
    if given.lower() not in SEVERITIES:
        raise Slip(say("suite.unknown_severity", name=given, hint=nearest_hint(given, SEVERITIES)))
    return given.lower()
