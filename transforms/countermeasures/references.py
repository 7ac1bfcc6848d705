"""What a design in a study is called, and the boring and the records that it names."""

import posixpath

import pandas as pd

from transforms.base.errors import UsageError
from transforms.base.names import loose_key, name_key
from transforms.intake.captures import split_date
from transforms.messages.message import say
from transforms.settings.design import BlockRow, Design
from transforms.shaking.records import named_records


def design_name(path: str) -> str:
    return posixpath.splitext(split_date(path)[1])[0].removeprefix("designs/")


def named_boring(design: Design | BlockRow, borings: pd.DataFrame) -> pd.DataFrame:
    names = {column: name for column in ("boring", "survey") if (name := getattr(design, column)) is not None}
    for key in (name_key, loose_key):
        found = borings
        for column, name in names.items():
            found = found[key(found[column]) == key(pd.Series([name])).iloc[0]]
        if not found.empty:
            break
    borings = found
    if borings.empty:
        raise UsageError(say("design_unusable.no_boring", name=design.boring))
    if len(borings) > 1:
        raise UsageError(say("design_unusable.many_borings", name=design.boring, count=len(borings)))
    return borings.reset_index(drop=True)


def named_record(name: str, design_path: str, records: pd.DataFrame) -> pd.Series:
    """By its path from the design, whatever the dated folders; else by its name in inbox/motions."""
    folders = (posixpath.dirname(path) for path in (design_path, split_date(design_path)[1]))
    wanted = {posixpath.normpath(f"{folder}/{name}".replace("\\", "/")) for folder in folders}
    wanted = {split_date(path)[1].casefold() for path in wanted}
    at_path = [at for at, path in enumerate(records["source_file"]) if split_date(path)[1].casefold() in wanted]
    found = records.iloc[at_path[-1:]] if at_path else named_records(name, records)
    if found.empty:
        raise UsageError(say("design_unusable.no_record", name=name))
    if len(found) > 1:
        raise UsageError(say("design_unusable.many_records", name=name, count=len(found)))
    return found.iloc[0]
