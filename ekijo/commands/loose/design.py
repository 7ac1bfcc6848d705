import sys
from pathlib import Path
from typing import Annotated

import typer

from ekijo.commands.options import Language, OutputFormat, language_of_files
from ekijo.loose.finding_lines import SEVERITIES
from ekijo.output import Format, print_frame
from ekijo.plots.on_demand import draw_design
from ekijo.plots.picture_kinds import picture_kind
from transforms.base.errors import UsageError
from transforms.base.frames import Tables
from transforms.base.hints import nearest_hint
from transforms.base.refusals import Refusal
from transforms.countermeasures.design import Job, check_job, run_job
from transforms.countermeasures.design_tables import DESIGN_TABLES
from transforms.countermeasures.doubts import doubts_about
from transforms.messages.message import say
from transforms.readers.motions import read_motion
from transforms.settings.design import Design
from transforms.settings.parse import parse_toml

_LEFT_OUT_ON_A_TERMINAL = ["design", "record", "boring", "note", "settings"]
_VERDICTS = ("block_lots", "blocks", "grid_wall_cells", "wall_remedies", "bearing_checks")


def design(
    file: Annotated[Path, typer.Argument(metavar="FILE.toml"), say("flag_design_file")],
    table: Annotated[
        str | None,
        typer.Option(metavar="NAME"),
        say("flag_design_table"),
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE"), say("flag_design_plot")] = None,
    lang: Language = None,
    format: OutputFormat = Format.table,
) -> None:
    if table is not None and table not in DESIGN_TABLES:
        raise UsageError(say("loose_design.no_table", name=table, hint=nearest_hint(table, DESIGN_TABLES)))
    if plot:
        picture_kind(plot)  # before a long search
    tables = run_job(_load(file))
    _print(tables, table, format)
    for doubt in doubts_about(tables):
        value = f" ({doubt.value})" if doubt.value else ""
        print(f"{SEVERITIES['warning']}: {doubt.code}{value}: {doubt.message}", file=sys.stderr)
    if plot:
        draw_design(tables, plot, language_of_files(lang))


def _load(file: Path) -> Job:

    if not file.is_file():
        raise UsageError(say("loose_path.no_file", path=file))
    settings = parse_toml(file.read_bytes(), Design, str(file))
    if settings.boring is not None or any(row.boring is not None for row in settings.block_rows):
        raise UsageError(say("loose_design.boring", file=file))
    records = {}
    for number, motion in enumerate(settings.motion, 1):
        place, path = f"{file}: motion[{number}].record", file.parent / motion.record.replace("\\", "/")
        if not path.is_file():
            raise UsageError(say("loose_design.no_record", place=place, path=path))
        try:
            records[motion.record] = read_motion(path.read_bytes(), path.name)
        except Refusal as refusal:
            raise UsageError(
                say("loose_design.bad_record", place=place, path=path, refusal=refusal.note.message)
            ) from None
        if doubt := records[motion.record].doubt:
            print(f"{SEVERITIES['warning']}: {path}: {doubt}", file=sys.stderr)
    job = Job(file.stem, settings, records)
    try:
        check_job(job)
    except UsageError as fault:
        raise UsageError(say("loose_design.fault", file=file, fault=fault.message)) from None
    return job


def _print(tables: Tables, table: str | None, format: Format) -> None:
    checks = [name for name in _VERDICTS if len(tables[name])] or ["site_response"]
    if format != Format.table:
        print_frame(tables[table or checks[0]], format)
        return
    for name in [table] if table else ["designs", *checks]:
        if not table:
            print(f"\n{name}:")
        rows = tables[name].drop(columns=_LEFT_OUT_ON_A_TERMINAL, errors="ignore")
        print_frame(
            rows.round({column: 1 if column.endswith(("_kpa", "_gal", "_cm", "_m3")) else 3 for column in rows}), format
        )
