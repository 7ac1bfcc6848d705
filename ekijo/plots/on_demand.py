"""The door to figures and sheets, whose libraries take as long to import as `ekijo judge` to run."""

from pathlib import Path

from transforms.base.frames import Tables
from transforms.messages.message import Message


def draw_borings(tables: Tables, path: Path, lang: str) -> None:
    from ekijo.plots.boring_sheet import save_sheets

    save_sheets(tables, path, lang)


def draw_design(tables: Tables, path: Path, lang: str) -> None:
    from ekijo.plots.design_sheet import save_design

    save_design(tables, path, lang)


def write_calculation(tables: Tables, path: Path, lang: str) -> Message:
    from ekijo.sheets.writing import write_sheets

    return write_sheets(tables, path, lang)
