import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ekijo.commands.options import Lang, Language, OutputFormat
from ekijo.output import Format, print_frame, printable

if TYPE_CHECKING:
    import pandas as pd

# What fits a terminal, with its decimals; CSV and JSON have every column in full.
_BORINGS_SHOWN = {
    **{"boring": 0, "water_table_m": 2, "pl": 1, "pl_is_lower_bound": 0, "pl_assumed_share": 2, "pl_class": 0},
    **{"min_fl": 2, "h1_m": 2, "h1_is_lower_bound": 0, "h2_m": 2, "untested_m": 2, "dcy_cm": 1, "land_rank": 0},
    **{"no_rank_reason": 0, "critical_pga_gal": 0, "skip_reason": 0},
}
_DEPTHS_SHOWN = {
    **{"boring": 0, "depth_m": 2, "soil": 0, "n_value": 1, "fines_pct": 1, "property_source": 0},
    **{"total_stress_kpa": 1, "effective_stress_kpa": 1, "n1": 2, "na": 2, "resistance_ratio": 3, "stress_ratio": 3},
    **{"fl": 2, "pl_increment": 2, "cyclic_strain_pct": 1, "skip_reason": 0},
}
_HIDDEN_IF_EMPTY = ("dcy_cm", "cyclic_strain_pct", "no_rank_reason", "skip_reason")
_FLAGS = {"pga_gal": "--pga", "default_water_table_m": "--water"}


def judge(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Boring logs: files, folders or zip files.")],
    method: Annotated[str, typer.Option(metavar="M", help="jra2012, jra2017, aij2001, aij2019, tokyo2012 or bi2014.")],
    pga: Annotated[float, typer.Option(metavar="GAL", help="Peak acceleration at the surface, in gal.")],
    magnitude: Annotated[float | None, typer.Option(metavar="M", help="For the AIJ methods and bi2014.")] = None,
    motion_type: Annotated[str | None, typer.Option(metavar="I|II", help="For JRA and Tokyo; I by default.")] = None,
    cw: Annotated[float | None, typer.Option(metavar="X", help="In place of the motion type's factor.")] = None,
    cs: Annotated[float | None, typer.Option(metavar="X", help="For the AIJ methods; 81.3 by default.")] = None,
    energy_factor: Annotated[float | None, typer.Option(metavar="X", help="For bi2014: N60 / N; 1.2.")] = None,
    water: Annotated[float | None, typer.Option(metavar="M", help="Water table of a log that has none; 1 m.")] = None,
    logged_water: Annotated[bool, typer.Option(help="With --no-logged-water, --water holds for every log.")] = True,
    silt: Annotated[bool, typer.Option(help="Judge silt where no soil test settles it.")] = True,
    soil_tests: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="A table of soil tests.")] = None,
    crs: Annotated[str | None, typer.Option(metavar="EPSG:N", help="For positions that name none.")] = None,
    depths: Annotated[bool, typer.Option("--depths", help="Print the calculation sheet.")] = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the sheets: .png, .svg or .pdf.")] = None,
    lang: Language = Lang.en,
    format: OutputFormat = Format.table,
) -> None:
    """Judge boring logs, with no study. CSV and JSON have every column."""
    from ekijo.loose.boring_logs import describe_findings, read_logs
    from ekijo.loose.judging import judge_logs
    from transforms.base.findings import join_findings
    from transforms.settings.ground import GroundSettings
    from transforms.settings.parse import checked
    from transforms.settings.scenario import Scenario

    given = {"magnitude": magnitude, "motion_type": motion_type, "cw": cw, "cs": cs, "energy_factor": energy_factor}
    settings = {"name": method, "method": method, "pga_gal": pga} | {k: v for k, v in given.items() if v is not None}
    scenario = checked(Scenario, settings, _flag)
    ground = checked(
        GroundSettings, {"judge_silt": silt} | ({} if water is None else {"default_water_table_m": water}), _flag
    )
    notes = [
        f"warning: {_flag(name)} has no effect on this {scenario.method} judgement."
        for name in scenario.idle_settings()
    ]

    logs = read_logs(files, soil_tests or (), crs)
    if not logged_water:
        logs = replace(logs, sites=logs.sites.assign(water_table_m=float("nan")))
    elif water is not None and (own := logs.sites["water_table_m"].count()):
        notes.append(
            f"warning: logs with a water level of their own ({own:,}) keep it; to use --water, add --no-logged-water."
        )
    tables = judge_logs(logs, (scenario,), ground)
    findings = tables["findings"]
    defaulted = findings["code"] == "default_water_table"
    findings.loc[defaulted, "message"] = (
        f"The water table is taken as {ground.default_water_table_m:g} m; --water sets it."
    )
    notes += describe_findings(join_findings([logs.findings, findings[findings["code"] != "idle_setting"]]))
    if plot:
        from ekijo.plots.boring_sheet import save_sheets

        save_sheets(tables, plot, lang)
    for note in notes:
        print(printable(note), file=sys.stderr)
    rows = tables["liquefaction_depths" if depths else "liquefaction_borings"]
    if format == Format.table:
        # One log in five has no name.
        files_of = tables["borings"].set_index("boring_id")["source_file"].map(lambda path: Path(path).name)
        rows = rows.assign(boring=rows["boring"].fillna(rows["boring_id"].map(files_of)))
        rows = _shown(rows, _DEPTHS_SHOWN if depths else _BORINGS_SHOWN)
    print_frame(rows, format)


def _flag(setting: str) -> str:
    return _FLAGS.get(setting, "--" + setting.replace("_", "-"))


def _shown(rows: "pd.DataFrame", decimals: dict[str, int]) -> "pd.DataFrame":
    idle = [name for name in _HIDDEN_IF_EMPTY if name in rows and not rows[name].count()]
    return rows[[name for name in decimals if name not in idle]].round(decimals)
