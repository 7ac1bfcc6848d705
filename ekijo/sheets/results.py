"""The conditions and the results of a boring, with its scenarios side by side."""

from collections.abc import Sequence

from ekijo.sheets.blocks import DOUBT_FILL, GRID, OVERRIDE_FILL, Cell, Table
from ekijo.sheets.calculation import span_of
from ekijo.sheets.logs import Case, Log, Row
from ekijo.sheets.settlement import surface_cells
from ekijo.words import Words

_LABEL_WIDTH = 5
_SETTINGS = {"magnitude": 1, "motion_type": 0, "cw": 2, "cs": 1, "energy_factor": 2}
_UNKNOWN = Cell("–")


def condition_table(log: Log, cases: Sequence[Case], words: Words) -> Table:
    return _side_by_side(words["conditions"], cases, [_conditions(log, case, words) for case in cases], words)


def result_table(cases: Sequence[Case], words: Words) -> Table:
    table = _side_by_side(words["results"], cases, [result_cells(case, words) for case in cases], words)
    headings = [table.headings[0][0], *(Cell(case.result["scenario"], key=f"{case.key}.name") for case in cases)]
    return table._replace(headings=[headings])


def change_table(cases: Sequence[Case], words: Words) -> Table:
    """A workbook's warning that an edit has left the saved figures behind."""
    columns = []
    for case in cases:
        kept = [name for name in ("pl", "min_fl") if case.result[name] is not None]
        same = ",".join(f"ABS([{case.key}.{name}]-{case.result[name]!r})<=0.00001*[{case.key}.{name}]" for name in kept)
        formula = f'IF(AND({same}),"{words["unchanged"]}","{words["changed"]}")'
        columns.append({"edits": Cell(words["unchanged"], formula=formula) if kept else _UNKNOWN})
    return _side_by_side("", cases, columns, words)._replace(headings=[], only_in_workbook=True)


def result_cells(case: Case, words: Words) -> dict[str, Cell]:
    result, key = case.result, case.key
    if reason := result["skip_reason"]:
        return {"pl": Cell(words["no_result"].format(reason=words["boring_reason"][reason]), fill=DOUBT_FILL)}
    increments, fls = span_of(case, "pl_increment"), span_of(case, "fl")
    is_bound, share = result["pl_is_lower_bound"], result["pl_assumed_share"]

    def graded(grade: str) -> Cell:
        return Cell(words["or_worse"].format(grade=grade), fill=DOUBT_FILL) if is_bound else Cell(grade)

    cells = {
        "pl": _bounded(Cell(result["pl"], 2, f"{key}.pl", increments and f"MIN(100,SUM({increments}))"), is_bound),
        "pl_is_lower_bound": Cell(words["bound" if is_bound else "no_bound"], fill=DOUBT_FILL * is_bound),
        "pl_assumed_share": _UNKNOWN if share is None else Cell(100 * share, 0),
        "pl_class": graded(words["pl_class"][result["pl_class"]]),
        "min_fl": Cell(result["min_fl"], 3, f"{key}.min_fl", f"MIN({fls})", "fl") if fls else Cell(words["no_fl"]),
        "h1_m": _bounded(Cell(result["h1_m"]), result["h1_is_lower_bound"]),
        "h2_m": _UNKNOWN if result["h2_m"] is None else Cell(result["h2_m"]),
        "untested_m": Cell(result["untested_m"], fill=DOUBT_FILL * (result["untested_m"] > 0)),
        "untested_in_crust_m": Cell(result["untested_in_crust_m"]),
    }
    if result["dcy_cm"] is not None:
        cells["dcy_cm"] = _bounded(Cell(result["dcy_cm"], 1), is_bound)
        cells["dcy_grade"] = graded(words["dcy_grade"][result["dcy_grade"]])
    no_rank = words["no_rank"].format(reason=words["rank_reason"].get(result["no_rank_reason"]))
    cells["land_rank"] = Cell(result["land_rank"]) if result["land_rank"] else Cell(no_rank, fill=DOUBT_FILL)
    return cells | surface_cells(result, words)


def _bounded(cell: Cell, is_lower_bound: bool) -> Cell:
    return cell._replace(mark="≥", fill=DOUBT_FILL) if is_lower_bound else cell


def _conditions(log: Log, case: Case, words: Words) -> dict[str, Cell]:
    result, key = case.result, case.key
    cells = {
        "method": Cell(words["method"][result["method"]]),
        "pga_gal": Cell(result["pga_gal"], 1, f"{key}.pga_gal", look="input"),
    }
    if result["pga_gal"] is None:
        cells["pga_gal"] = Cell(words["unknown"], fill=DOUBT_FILL)
    if result["pga_source"]:
        distance = "" if result["pga_station_km"] is None else f" ({result['pga_station_km']:.1f} km)"
        cells["pga_source"] = Cell(result["pga_source"] + distance)
    for name, decimals in _SETTINGS.items():
        if result[name] is not None:
            cells[name] = Cell(result[name], decimals, f"{key}.{'set_cw' if name == 'cw' else name}", look="input")
    if result["design_motion"]:
        cells |= _design_motion(case, words)
    cells |= _water(result, log.site.get("unused_water_table_m"), words)
    for name in ("n_factor", "skip_ages", "overridden_tests"):
        if result[name]:
            cells[name] = Cell(result[name], 3 if name == "n_factor" else 0, fill=OVERRIDE_FILL)
    cells["judged_depth_m"] = Cell(result["judged_depth_m"])
    cells["ends_in_firm_ground"] = Cell(words["yes" if result["ends_in_firm_ground"] else "no"])
    return cells


def _design_motion(case: Case, words: Words) -> dict[str, Cell]:
    result, key = case.result, case.key
    source, logged = result["ground_type_source"], result["logged_ground_type"] or "?"
    ground_type = words["ground_type"][source].format(used=result["ground_type"], logged=logged)
    tg = Cell(words["unknown"] if result["tg_s"] is None else result["tg_s"], 3)
    return {
        "design_motion": Cell(words["design_motion"][result["design_motion"]]),
        "zone": Cell(result["zone"]),
        "tg_s": _bounded(tg, result["tg_is_lower_bound"]),
        "ground_type": Cell(ground_type, fill={"assumed": DOUBT_FILL, "setting": OVERRIDE_FILL}.get(source, "")),
        **{name: Cell(result[name], 2, f"{key}.{name}", look="input") for name in ("khgl0", "zone_factor")},
        "khgl": Cell(result["khgl"], 4, f"{key}.khgl", f"[{key}.zone_factor]*[{key}.khgl0]"),
        "pga_gal": Cell(result["pga_gal"], 1, f"{key}.pga_gal", f"980*[{key}.khgl]"),
    }


def _water(result: Row, unused_m: float | None, words: Words) -> dict[str, Cell]:
    """`unused_m` is the log's level, where the judgement was not shown it."""
    source, change_m = result["water_table_source"], result["water_table_change_m"]
    fill = {"default": DOUBT_FILL, "setting": OVERRIDE_FILL}.get(source, "")
    is_logged = source == "measured" and not change_m
    cells = {
        "water_table_m": Cell(result["water_table_m"], mark="" if is_logged else "*"),
        "water_table_source": Cell(words["water"][source], fill=fill),
    }
    if change_m:
        cells["water_table_change_m"] = Cell(change_m, fill=OVERRIDE_FILL)
    if not is_logged:
        logged_m = result["logged_water_table_m"] if unused_m is None else unused_m
        cells["logged_water_table_m"] = Cell(words["no_reading"] if logged_m is None else logged_m)
    return cells


def _side_by_side(title: str, cases: Sequence[Case], columns: list[dict[str, Cell]], words: Words) -> Table:
    """A row for each item that any scenario has, in the order of their labels."""
    rows = [
        [Cell(label), *(column.get(name, _UNKNOWN) for column in columns)]
        for name, label in words["item"].items()
        if any(name in column for column in columns)
    ]
    headings = [Cell(words["scenario"]), *(Cell(case.result["scenario"]) for case in cases)]
    return Table(title, [_LABEL_WIDTH, *[(GRID - _LABEL_WIDTH) // len(cases)] * len(cases)], [headings], rows)
