"""What liquefaction does to the surface: settlement at each test, LSN and Ishihara's boundary."""

from ekijo.sheets.blocks import DOUBT_FILL, Cell, Table, headings_of
from ekijo.sheets.logs import Case, Row
from ekijo.words import Words


def surface_cells(result: Row, words: Words) -> dict[str, Cell]:
    """Of a boring that has a PL. None for a release that was built before these columns."""
    if "settlement_is_lower_bound" not in result:
        return {}
    if reason := result["no_ishihara_reason"]:
        verdict = Cell(words["ishihara_open"].format(reason=words["ishihara_reason"][reason]), fill=DOUBT_FILL)
    else:
        verdict = Cell(words["ishihara_damage" if result["ishihara_damage"] else "ishihara_none"])
    if result["settlement_cm"] is None:
        return {"settlement_cm": Cell(words["no_settlement"]), "ishihara_damage": verdict}
    return {name: _total(result, name) for name in ("settlement_cm", "lsn")} | {"ishihara_damage": verdict}


def has_settlement(result: Row) -> bool:
    return result.get("settlement_is_lower_bound") is not None


def settlement_table(case: Case, suffix: str, words: Words) -> Table:
    """Saved values, with a row for each judged test."""
    rows = []
    for row in (row for row in case.depths if row["fl"] is not None):
        thickness_m, strain = row["bottom_m"] - row["top_m"], row["volumetric_strain"]
        terms = [Cell(row["depth_m"], 3), Cell(thickness_m, 3), Cell(row["strain_n"]), Cell(row["strain_fl"], 3)]
        parts = (100 * strain, 100 * strain * thickness_m, 1000 * strain * thickness_m / row["depth_m"])
        rows.append([*terms, *map(Cell, parts)])
    rows.append([Cell("Σ", columns=5), *(_total(case.result, name, 2) for name in ("settlement_cm", "lsn"))])
    headings = headings_of(words["settlement_headings"])
    return Table(words["settlement"] + suffix, [2] * 7, headings, rows, words["settlement_footnote"])


def _total(result: Row, name: str, decimals: int = 1) -> Cell:
    cell = Cell(result[name], decimals)
    return cell._replace(mark="≥", fill=DOUBT_FILL) if result["settlement_is_lower_bound"] else cell
