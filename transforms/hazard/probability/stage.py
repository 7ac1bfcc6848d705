"""The probability stage: each cell's column of ground, the beds' laws, and the chance of liquefaction by depth."""

import numpy as np
import pandas as pd

from transforms.base.findings import findings_for, join_findings, study_finding
from transforms.base.frames import Floats, Tables, empty_frame, look_up, typed_frame
from transforms.geo.coordinates import to_metres
from transforms.ground.district_settings import district_groups
from transforms.ground.properties import first_label
from transforms.hazard.probability import bed_laws
from transforms.hazard.probability.chance import liquefaction_probability, local_moments
from transforms.hazard.probability.columns import GROUND_COLUMNS, LAW_COLUMNS, PROBABILITY_COLUMNS
from transforms.hazard.probability.ground_model import FEWEST_SITES, Columns, GroundModel, columns_at, fit_ground
from transforms.hazard.probability.observations import DEPTHS_M, observe
from transforms.messages.message import say
from transforms.settings.choices.design_motions import DESIGN_MOTIONS
from transforms.settings.ground import GroundSettings
from transforms.settings.hazard import HazardSettings
from transforms.settings.scenario import Scenario

CELLS_AT_A_TIME = 4000
_TABLES = {"mesh_columns": GROUND_COLUMNS, "bed_laws": LAW_COLUMNS, "mesh_probability": PROBABILITY_COLUMNS}


def estimate_probability(
    mesh_cells: pd.DataFrame,
    mesh_shaking: pd.DataFrame,
    borings: pd.DataFrame,
    soil_layers: pd.DataFrame,
    soil_tests: pd.DataFrame,
    liquefaction_depths: pd.DataFrame,
    ground_settings: GroundSettings,
    scenario_settings: tuple[Scenario, ...],
    hazard_settings: HazardSettings | None,
    crs: str,
    overrides: pd.DataFrame | None = None,
) -> Tables:
    parts = {name: [empty_frame(columns)] for name, columns in _TABLES.items()}
    findings = []
    if hazard_settings is not None and len(mesh_cells):
        points_m = to_metres(borings["lon"], borings["lat"], crs)
        placed = np.isfinite(points_m).all(axis=1)
        logs = borings[placed], points_m[placed], soil_layers, soil_tests, liquefaction_depths
        if overrides is not None:
            unused = overrides[overrides["resistance_ratio"].notna()]
            findings.append(findings_for(unused, say("override_not_used"), unused["boring_id"]))
        for scenario in sorted(scenario_settings, key=lambda scenario: scenario.name):
            model = fit_ground(observe(*logs, ground_settings, scenario, overrides))
            findings += _report(model, scenario.name)
            parts["bed_laws"].append(typed_frame(model.laws.assign(scenario=scenario.name), LAW_COLUMNS))
            shaking = mesh_shaking[mesh_shaking["scenario"] == scenario.name].set_index("mesh_code")["pga_gal"]
            cells = mesh_cells.assign(pga_gal=look_up(mesh_cells["mesh_code"], shaking))
            for members, judgement, _ in district_groups(cells, scenario):
                if judgement.design_motion and not judgement.ground_type and members.any():
                    gravest_gal = max(DESIGN_MOTIONS[judgement.design_motion].pga_gal(str(judgement.zone)))
                    cells.loc[members, "pga_gal"] = gravest_gal
                    message = say("ground_type_assumed.of_cells", scenario=scenario.name, pga_gal=gravest_gal)
                    findings.append(study_finding(message, f"{members.sum()}"))
            for start in range(0, len(cells), CELLS_AT_A_TIME):
                batch = cells.iloc[start : start + CELLS_AT_A_TIME]
                for name, rows in _of_cells(batch, model, scenario, hazard_settings).items():
                    parts[name].append(typed_frame(rows.assign(scenario=scenario.name), _TABLES[name]))
    tables = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}
    return tables | {"findings": join_findings(findings)}


def _of_cells(cells: pd.DataFrame, model: GroundModel, scenario: Scenario, settings: HazardSettings) -> Tables:
    assessed, pga_gal = cells["assessed"].to_numpy(bool), cells["pga_gal"].to_numpy()
    probability = np.full((len(cells), len(DEPTHS_M)), np.nan)
    ground = dict.fromkeys((column.name for column in GROUND_COLUMNS[3:]), np.nan)
    rows = _by_metre(cells[assessed]).assign(**ground)
    if assessed.any() and model.reached.any():
        columns = columns_at(model, cells.loc[assessed, ["east_m", "north_m"]].to_numpy())
        rows = rows.assign(**_describe(model, columns, settings))
        for members, judgement, _ in district_groups(cells[assessed], scenario):
            if members.any():
                own, cell = Columns(*(values[members] for values in columns)), np.flatnonzero(assessed)[members]
                probability[cell] = liquefaction_probability(model, own, judgement, pga_gal[cell], settings)
    reasons = {
        "not_assessed": ~assessed.repeat(len(DEPTHS_M)),
        "no_shaking": np.isnan(pga_gal).repeat(len(DEPTHS_M)),
        "too_few_borings": np.tile(~model.reached, len(cells)),
        "too_few_tests": np.isnan(probability).ravel(),
    }
    chances = _by_metre(cells).assign(probability=probability.ravel(), skip_reason=first_label(reasons))
    return {"mesh_columns": rows, "mesh_probability": chances}


def _by_metre(cells: pd.DataFrame) -> pd.DataFrame:
    codes = cells["mesh_code"].array.take(np.arange(len(cells)).repeat(len(DEPTHS_M)))
    return pd.DataFrame({"mesh_code": codes, "depth_m": np.tile(DEPTHS_M, len(cells))})


def _describe(model: GroundModel, columns: Columns, settings: HazardSettings) -> dict[str, object]:
    """The table names the likeliest bed at each metre; the probability counts every bed."""
    judged = np.zeros_like(columns.bed_chance)
    judged[:, pd.Index(model.beds).get_indexer(model.laws["bed"])] = columns.judged_chance
    judged_chance = np.minimum(judged.sum(axis=1), 1)
    # Soil to judge is split among many beds, so one bed of clay would otherwise outvote it where it prevails.
    likeliest = np.where(judged_chance >= 0.5, judged.argmax(axis=1), (columns.bed_chance - judged).argmax(axis=1))
    bed = np.where(model.reached, likeliest, -1)
    n_mean, n_sd = np.full((2, *bed.shape), np.nan)
    for number, law in enumerate(model.laws.itertuples()):
        here = bed == model.beds.index(law.bed)
        mean, sd = local_moments(law, number, columns, settings)
        n_mean[here], n_sd[here] = mean[here], sd[here]
    numbers: dict[str, Floats] = {
        "judged_chance": judged_chance,
        "water_table_m": columns.water_m[:, None],
        "total_stress_kpa": columns.total_stress_kpa,
        "effective_stress_kpa": columns.effective_stress_kpa,
        **{"fines_pct": model.fines_pct[bed], "n_mean": n_mean, "n_sd": n_sd},
    }
    known = {name: np.where(model.reached, values, np.nan).ravel() for name, values in numbers.items()}
    return {"bed": pd.array(model.beds, dtype="str").take(bed.ravel(), allow_fill=True), **known}


def _report(model: GroundModel, scenario: str) -> list[pd.DataFrame]:
    borings = bed_laws.FEWEST_BORINGS
    fallbacks = {
        "constant": say(
            "bed_law_constant",
            steps=bed_laws.FEWEST_BINS,
            step_kpa=bed_laws.BIN_KPA,
            tests=bed_laws.FEWEST_IN_A_BIN,
            scenario=scenario,
        ),
        "pooled": say("bed_law_pooled", tests=bed_laws.FEWEST_TESTS, borings=borings, scenario=scenario),
        "none": say("bed_law_none", tests=bed_laws.FEWEST_POOLED_TESTS, borings=borings, scenario=scenario),
    }
    fits = zip(model.laws["bed"], model.laws["fit"], strict=True)
    findings = [study_finding(fallbacks[fit], bed) for bed, fit in fits if fit in fallbacks]
    if not model.reached.all():
        message = say("probability_too_few_borings", sites=FEWEST_SITES, scenario=scenario)
        depths = ", ".join(f"{depth_m:g}" for depth_m in DEPTHS_M[~model.reached])
        findings.append(study_finding(message, f"{depths} m"))
    if model.reached.any() and model.variogram.fallback:
        message = say("ground_variogram_assumed", range_m=model.variogram.range_m, scenario=scenario)
        findings.append(study_finding(message, model.variogram.fallback))
    return findings
