"""The table from N to FL and PL, and the formulas that it follows."""

from collections.abc import Sequence

from ekijo.sheets import ground
from ekijo.sheets.blocks import DOUBT_FILL, OVERRIDE_FILL, Cell, Table
from ekijo.sheets.design import de_text
from ekijo.sheets.formulas import DE, STEPS, Step
from ekijo.sheets.logs import Case, Row
from ekijo.words import Words
from transforms.liquefaction.methods.registry import METHODS
from transforms.liquefaction.slicing.screening import UNJUDGEABLE
from transforms.settings.choices.design_motions import LEVEL_2

_CONDITIONS = ("pga_gal", "motion_type", "set_cw", "magnitude", "cs", "energy_factor")
_LIMITS = {
    "jra2012": "jra",
    "jra2017": "jra",
    "tokyo2012": "jra",
    "aij2001": "aij",
    "aij2019": "aij",
    "bi2014": "fines",
}
_REPEATED = (Step("depth_m", "z", "", ""), Step("n_value", "N", "", "", 2))


def steps_of(case: Case, words: Words) -> tuple[Step, ...]:
    """The method's, but for what the scenario gives in their place. One with no Excel formula is a saved value."""
    result = case.result
    steps = {step.name: step for step in STEPS[result["method"]]}
    if result["cw"] is not None:
        steps["cw"] = Step("cw", "cw", words["cw_as_set"], "{set_cw}")
    if has_site_response(result):
        steps["rd"] = Step("rd", "rd", words["rd_by_response"], "")
    if METHODS[result["method"]].gives_dcy:
        steps["cyclic_strain_pct"] = Step("cyclic_strain_pct", "γcy", words["strain_by_chart"], "", 2)
    if result["design_motion"] in LEVEL_2:
        steps["de"] = DE
    return tuple(steps.values())


def has_site_response(result: Row) -> bool:
    """Only then has a boring an FL and no PGA at which it begins to liquefy."""
    return result["min_fl"] is not None and result["critical_pga_gal"] is None


def calculation_table(case: Case, ground_key: str, suffix: str, words: Words) -> Table:
    """`ground_key` is that of the case whose table of stresses this one reads."""
    steps, rows = steps_of(case, words), []
    conditions = {name: f"[{case.key}.{name}]" for name in _CONDITIONS}
    for number, row in enumerate(case.depths):
        key = f"{case.key}.{number}"
        names = conditions | {name: f"[{ground_key}.{number}.{name}]" for name in ground.NAMES}
        cells = [Cell(row[step.name], step.decimals, formula=names[step.name]) for step in _REPEATED]
        cells[0] = cells[0]._replace(key=f"{key}.z", fill=OVERRIDE_FILL * bool(row["overridden"]))
        if row["fl"] is None:
            reason = row["skip_reason"]
            said = words["untested" if reason in UNJUDGEABLE or reason == "no_layer" else "not_judged"]
            fill = DOUBT_FILL if said == words["untested"] else OVERRIDE_FILL * (reason == "overridden")
            cells.append(Cell(said.format(reason=words["depth_reason"][reason]), fill=fill, columns=len(steps)))
        else:
            names |= {step.name: f"[{key}.{step.name}]" for step in steps}
            values = row | {"thickness_m": row["bottom_m"] - row["top_m"]}
            cells += [_cell(step, values, key, names) for step in steps]
        rows.append(cells)
    if span_of(case, "pl_increment") and case.result["pl"] is not None:
        before = len(_REPEATED) + [step.name for step in steps].index("pl_increment")
        total = Cell(
            case.result["pl"], formula=f"[{case.key}.pl]", mark="≥" if case.result["pl_is_lower_bound"] else ""
        )
        rows.append([Cell("PL = min(Σ ΔPL, 100)", columns=before), total])
    headings = [Cell(step.symbol + words["unit"].get(step.name, "")) for step in (*_REPEATED, *steps)]
    return Table(words["calculation"] + suffix, [1] * len(headings), [headings], rows)


def span_of(case: Case, name: str) -> str:
    """The keys of the first and last judged test's cells in this column, or nothing."""
    judged = [number for number, row in enumerate(case.depths) if row["fl"] is not None]
    return f"[{case.key}.{judged[0]}.{name}]:[{case.key}.{judged[-1]}.{name}]" if judged else ""


def formula_table(method: str, steps: Sequence[Step], suffix: str, words: Words) -> Table:
    rows = [[Cell(step.symbol), Cell(words["meaning"][step.name]), Cell(step.shown)] for step in steps]
    rows += [[Cell(text) for text in words["sums"][name].split("|")] for name in ("pl", "h1", "h2", "rank", "ishihara")]
    if METHODS[method].gives_dcy:
        rows.append([Cell(text) for text in words["sums"]["dcy"].split("|")])
    limits = words["screening"][_LIMITS[method]]
    footnote = "\n".join([words["screening"]["limits"].format(limits=limits), words["formulas_footnote"]])
    return Table(words["formulas"].format(method=words["method"][method]) + suffix, (1, 5, 14), [], rows, footnote)


def _cell(step: Step, row: Row, key: str, names: dict[str, str]) -> Cell:
    value = de_text(row["de"]) if step is DE else row[step.name]
    if step.name == "resistance_ratio" and row["computed_resistance_ratio"] is not None:
        return Cell(value, step.decimals, f"{key}.{step.name}", look="input", mark="*", fill=OVERRIDE_FILL)
    formula = step.excel.format_map(names)
    return Cell(value, step.decimals, f"{key}.{step.name}", formula, "fl" if step.name == "fl" else "")
