import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from ekijo.commands.options import Language, OutputFormat, language_of_files
from ekijo.loose.boring_logs import read_logs, read_overrides
from ekijo.loose.finding_lines import SEVERITIES, describe_findings
from ekijo.loose.judging import judge_logs, table_asked_for
from ekijo.loose.spelling import as_flag
from ekijo.output import Format, print_frame
from ekijo.plots.on_demand import draw_borings, write_calculation
from ekijo.sheets.file_kinds import sheet_kind
from transforms.base.findings import join_findings
from transforms.messages.message import say, without_study
from transforms.messages.printable import printable
from transforms.settings.ground import GroundSettings
from transforms.settings.parse import checked
from transforms.settings.scenario import Scenario

# What fits a terminal, with its decimals; CSV and JSON have every column in full.
_BORINGS_SHOWN = {
    **{"boring": 0, "tg_s": 3, "tg_is_lower_bound": 0, "ground_type": 0, "ground_type_source": 0, "khgl": 3},
    **{"logged_water_table_m": 2, "overridden_tests": 0},
    **{"water_table_m": 2, "pl": 1, "pl_is_lower_bound": 0, "pl_assumed_share": 2, "pl_class": 0},
    **{"min_fl": 2, "h1_m": 2, "h1_is_lower_bound": 0, "h2_m": 2, "untested_m": 2, "dcy_cm": 1, "land_rank": 0},
    **{"no_rank_reason": 0, "settlement_cm": 1, "settlement_is_lower_bound": 0, "lsn": 1},
    **{"ishihara_damage": 0, "no_ishihara_reason": 0, "critical_pga_gal": 0, "skip_reason": 0},
}
_DEPTHS_SHOWN = {
    **{"boring": 0, "depth_m": 2, "soil": 0, "logged_n_value": 1, "n_value": 1, "fines_pct": 1, "property_source": 0},
    **{"total_stress_kpa": 1, "effective_stress_kpa": 1, "n1": 2, "na": 2, "resistance_ratio": 3, "stress_ratio": 3},
    **{"fl": 2, "de": 3, "pl_increment": 2, "cyclic_strain_pct": 1, "strain_fl": 2, "volumetric_strain": 4},
    **{"skip_reason": 0, "overridden": 0},
}
_LAYERS_SHOWN = {
    **{"boring": 0, "top_m": 2, "bottom_m": 2, "soil": 0, "judged_m": 2, "untested_m": 2, "mean_fl": 2},
    **{"mean_resistance_ratio": 3, "de": 3, "no_de_reason": 0},
}
_HIDDEN_IF_EMPTY = (
    *("dcy_cm", "cyclic_strain_pct", "no_rank_reason", "skip_reason", "de", "no_de_reason", "overridden"),
    *("tg_s", "tg_is_lower_bound", "ground_type", "ground_type_source", "khgl"),
    *("settlement_cm", "settlement_is_lower_bound", "lsn", "no_ishihara_reason", "strain_fl", "volumetric_strain"),
)


@without_study(as_flag)
def judge(
    files: Annotated[list[Path], typer.Argument(metavar="FILE..."), say("flag_logs")],
    method: Annotated[str, typer.Option(metavar="M"), say("flag_method")],
    pga: Annotated[float | None, typer.Option(metavar="GAL"), say("flag_pga")] = None,
    design_motion: Annotated[list[str] | None, typer.Option(metavar="1|2-I|2-II"), say("flag_design_motion")] = None,
    zone: Annotated[str | None, typer.Option(metavar="Z"), say("flag_zone")] = None,
    ground_type: Annotated[str | None, typer.Option(metavar="I|II|III"), say("flag_ground_type")] = None,
    magnitude: Annotated[float | None, typer.Option(metavar="M"), say("flag_magnitude")] = None,
    motion_type: Annotated[str | None, typer.Option(metavar="I|II"), say("flag_motion_type")] = None,
    cw: Annotated[float | None, typer.Option(metavar="X"), say("flag_cw")] = None,
    cs: Annotated[float | None, typer.Option(metavar="X"), say("flag_cs")] = None,
    energy_factor: Annotated[float | None, typer.Option(metavar="X"), say("flag_energy_factor")] = None,
    water: Annotated[float | None, typer.Option(metavar="M"), say("flag_water")] = None,
    logged_water: Annotated[bool, typer.Option(), say("flag_logged_water")] = True,
    water_table: Annotated[float | None, typer.Option(metavar="M"), say("flag_water_table")] = None,
    lower_water: Annotated[float | None, typer.Option(metavar="M"), say("flag_lower_water")] = None,
    n_factor: Annotated[float | None, typer.Option(metavar="X"), say("flag_n_factor")] = None,
    skip_age: Annotated[list[str] | None, typer.Option(metavar="AGE"), say("flag_skip_age")] = None,
    overrides: Annotated[list[Path] | None, typer.Option(metavar="FILE"), say("flag_overrides")] = None,
    silt: Annotated[bool, typer.Option(), say("flag_silt")] = True,
    soil_tests: Annotated[list[Path] | None, typer.Option(metavar="FILE"), say("flag_soil_tests")] = None,
    crs: Annotated[str | None, typer.Option(metavar="EPSG:N"), say("flag_crs")] = None,
    depths: Annotated[bool, typer.Option("--depths"), say("flag_depths")] = False,
    layers: Annotated[bool, typer.Option("--layers"), say("flag_layers")] = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE"), say("flag_judge_plot")] = None,
    sheet: Annotated[Path | None, typer.Option(metavar="OUT"), say("flag_judge_sheet")] = None,
    lang: Language = None,
    format: OutputFormat = Format.table,
) -> None:
    table = table_asked_for(depths, layers)
    given: dict[str, object] = {"zone": zone, "ground_type": ground_type}
    given |= {"water_table_m": water_table, "water_table_change_m": lower_water}
    given |= {"n_factor": n_factor, "skip_ages": skip_age}
    given |= {"magnitude": magnitude, "motion_type": motion_type, "cw": cw, "cs": cs, "energy_factor": energy_factor}
    settings = {"name": method, "method": method, "pga_gal": pga} | {k: v for k, v in given.items() if v is not None}
    scenarios = _scenarios(settings, design_motion or [])
    scenario = scenarios[0]  # they differ only in their motion
    ground = checked(
        GroundSettings, {"judge_silt": silt} | ({} if water is None else {"default_water_table_m": water}), as_flag
    )
    doubts = [say("judge_idle_flag", flag=as_flag(name), method=scenario.method) for name in scenario.idle_settings()]

    if sheet:
        sheet_kind(sheet)

    logs = read_logs(files, soil_tests or (), crs, as_flag)
    logged_m = logs.sites.set_index("boring_id")["water_table_m"].rename("unused_water_table_m")
    if not logged_water:
        logs = replace(logs, sites=logs.sites.assign(water_table_m=float("nan")))
    if water is not None and water_table is not None:
        doubts.append(say("judge_idle_flag", flag="--water", method=scenario.method))
    elif water is not None and (own := logs.sites["water_table_m"].count()):
        doubts.append(say("judge_logged_water_kept", count=own))
    tables = judge_logs(
        logs, scenarios, ground, read_overrides(overrides, logs) if overrides else None, layers=layers or bool(sheet)
    )
    findings = tables["findings"]
    notes = [f"{SEVERITIES['warning']}: {doubt}" for doubt in doubts]
    notes += describe_findings(join_findings([logs.findings, findings[findings["code"] != "idle_setting"]]))
    if plot:
        draw_borings(tables, plot, language_of_files(lang))
    if sheet:
        borings, all_findings = tables["borings"].join(logged_m, "boring_id"), join_findings([logs.findings, findings])
        whole = tables | {"borings": borings, "findings": all_findings}
        notes.append(str(write_calculation(whole, sheet, language_of_files(lang))))
    for note in notes:
        print(printable(note), file=sys.stderr)
    rows = tables[table]
    if format == Format.table:
        # One log in five has no name.
        files_of = tables["borings"].set_index("boring_id")["source_file"].map(lambda path: Path(path).name)
        rows = rows.assign(boring=rows["boring"].fillna(rows["boring_id"].map(files_of)))
        decimals = _DEPTHS_SHOWN if depths else _LAYERS_SHOWN if layers else _BORINGS_SHOWN
        rows = _shown(rows, {"scenario": 0} | decimals if len(scenarios) > 1 else decimals, scenario)
    print_frame(rows, format)


def _scenarios(settings: dict[str, object], design_motions: list[str]) -> tuple[Scenario, ...]:
    """One, or for several motions one each, named as its motion."""
    motions = [motion.strip() for listed in design_motions for motion in listed.split(",")]
    each = [checked(Scenario, settings | {"design_motion": motion}, as_flag) for motion in motions]
    by_motion = {scenario.design_motion: scenario for scenario in each}
    if len(by_motion) > 1:
        return tuple(scenario.model_copy(update={"name": motion}) for motion, scenario in by_motion.items())
    return (each[0] if each else checked(Scenario, settings, as_flag),)


def _shown(rows: pd.DataFrame, decimals: dict[str, int], scenario: Scenario) -> pd.DataFrame:
    idle = [name for name in _HIDDEN_IF_EMPTY if name in rows and not rows[name].count()]
    idle += ["logged_n_value"] * (scenario.n_factor is None)
    idle += ["logged_water_table_m"] * (scenario.water_table_m is None and not scenario.water_table_change_m)
    idle += ["overridden_tests"] * ("overridden_tests" in rows and not rows["overridden_tests"].any())
    return rows[[name for name in decimals if name not in idle]].round(decimals)
