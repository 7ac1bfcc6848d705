"""The door to the sheets: Matplotlib takes as long to import as `ekijo judge` to run, so only --plot pays for it."""

from pathlib import Path

from transforms.base.frames import Tables


def draw_borings(tables: Tables, path: Path, lang: str) -> None:
    from ekijo.plots.boring_sheet import save_sheets

    save_sheets(tables, path, lang)


def draw_design(tables: Tables, path: Path, lang: str) -> None:
    from ekijo.plots.design_sheet import save_design

    save_design(tables, path, lang)
