import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ekijo.commands.options import Lang, Language, OutputFormat
from ekijo.output import Format, print_frame
from transforms.base.errors import UsageError

if TYPE_CHECKING:
    from transforms.base.frames import Tables
    from transforms.countermeasures.design import Job

_LEFT_OUT_ON_A_TERMINAL = ["design", "record", "boring", "note", "settings"]


def design(
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The design.")],
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="designs, site_response, grid_wall_cells, grid_wall_depths or bearing_checks."
        ),
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the design: .png, .svg or .pdf.")] = None,
    lang: Language = Lang.en,
    format: OutputFormat = Format.table,
) -> None:
    """Run one countermeasure design, with no study."""
    from transforms.base.hints import nearest_hint
    from transforms.countermeasures.design import run_job
    from transforms.countermeasures.design_tables import DESIGN_TABLES
    from transforms.countermeasures.doubts import doubts_about

    if table is not None and table not in DESIGN_TABLES:
        raise UsageError(f'--table "{table}" is no table of a design; {nearest_hint(table, DESIGN_TABLES)}')
    if plot:
        from ekijo.plots.design_sheet import save_design
        from ekijo.plots.saving import picture_kind

        picture_kind(plot)  # before a long search
    tables = run_job(_load(file))
    _print(tables, table, format)
    for doubt in doubts_about(tables):
        value = f" ({doubt.value})" if doubt.value else ""
        print(f"warning: {doubt.code}{value}: {doubt.message}", file=sys.stderr)
    if plot:
        save_design(tables, plot, lang)


def _load(file: Path) -> "Job":
    from transforms.base.refusals import Refusal
    from transforms.countermeasures.design import Job, check_job
    from transforms.readers.motions import read_motion
    from transforms.settings.design import Design
    from transforms.settings.parse import parse_toml

    if not file.is_file():
        raise UsageError(f"{file} is no file; check the path.")
    settings = parse_toml(file.read_bytes(), Design, str(file))
    if settings.boring is not None:
        raise UsageError(f"{file}: boring needs a study; put the design in its inbox/designs, or give layers.")
    records = {}
    for number, motion in enumerate(settings.motion, 1):
        place, path = f"{file}: motion[{number}].record", file.parent / motion.record.replace("\\", "/")
        if not path.is_file():
            raise UsageError(f"{place}: {path} is no file; give the record's path from the design.")
        try:
            records[motion.record] = read_motion(path.read_bytes())
        except Refusal as refusal:
            raise UsageError(f"{place}: {path} cannot be read. {refusal}") from None
    job = Job(file.stem, settings, records)
    try:
        check_job(job)
    except UsageError as fault:
        raise UsageError(f"{file}: {fault}") from None
    return job


def _print(tables: "Tables", table: str | None, format: Format) -> None:
    checks = [name for name in ("grid_wall_cells", "bearing_checks") if len(tables[name])] or ["site_response"]
    if format != Format.table:
        print_frame(tables[table or checks[0]], format)
        return
    for name in [table] if table else ["designs", *checks]:
        if not table:
            print(f"\n{name}:")
        rows = tables[name].drop(columns=_LEFT_OUT_ON_A_TERMINAL, errors="ignore")
        print_frame(
            rows.round({column: 1 if column.endswith(("_kpa", "_gal", "_cm")) else 3 for column in rows}), format
        )
