"""What a design in a study is called, and the boring and the records that it names."""

import posixpath

import pandas as pd

from transforms.base.errors import UsageError
from transforms.base.names import name_key
from transforms.intake.captures import split_date
from transforms.settings.design import Design
from transforms.shaking.stage import named_records


def design_name(path: str) -> str:
    return posixpath.splitext(split_date(path)[1])[0].removeprefix("designs/")


def named_boring(design: Design, borings: pd.DataFrame) -> pd.DataFrame:
    for column in ("boring", "survey"):
        if (name := getattr(design, column)) is not None:
            borings = borings[name_key(borings[column]) == name_key(pd.Series([name])).iloc[0]]
    if len(borings) != 1:
        cure = "say which with survey" if len(borings) else "spell it as in the table borings"
        raise UsageError(f'boring = "{design.boring}" fits {len(borings)} borings; {cure}.')
    return borings.reset_index(drop=True)


def named_record(name: str, design_path: str, records: pd.DataFrame) -> pd.Series:
    """By its path from the design, whatever the dated folders; else by its name in inbox/motions."""
    folders = (posixpath.dirname(path) for path in (design_path, split_date(design_path)[1]))
    wanted = {posixpath.normpath(f"{folder}/{name}".replace("\\", "/")) for folder in folders}
    wanted = {split_date(path)[1].casefold() for path in wanted}
    at_path = [at for at, path in enumerate(records["source_file"]) if split_date(path)[1].casefold() in wanted]
    found = records.iloc[at_path[-1:]] if at_path else named_records(name, records)
    if len(found) != 1:
        cure = "give its path from the design" if len(found) else "put a readable one beside it or in inbox/motions"
        raise UsageError(f'record = "{name}" fits {len(found)} records of the study; {cure}.')
    return found.iloc[0]
