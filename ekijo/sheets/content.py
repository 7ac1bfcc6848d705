"""What the sheet says, in its order: the summary, and then each boring."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import TypeVar

from ekijo.sheets.assumptions import assumption_lines, finding_lines
from ekijo.sheets.blocks import DOUBT_FILL, GRID, SIDE_BY_SIDE, Band, Block, Cell, Curve, Notes, Part, Profile, Table
from ekijo.sheets.calculation import calculation_table, formula_table, span_of, steps_of
from ekijo.sheets.design import mean_table, period_table
from ekijo.sheets.formulas import DE
from ekijo.sheets.ground import ground_of, layer_table, override_table, stress_table
from ekijo.sheets.logs import Case, Log, Row
from ekijo.sheets.results import change_table, condition_table, result_cells, result_table
from ekijo.sheets.settlement import has_settlement, settlement_table
from ekijo.soil_fills import soil_fill
from ekijo.words import Words

T = TypeVar("T")
_SUMMED_UP = ("pl", "pl_assumed_share", "h1_m", "h2_m", "land_rank")


def summary_part(logs: Sequence[Log], findings: list[Row], origin: Sequence[str], words: Words) -> Part:
    """`origin` says in a few lines where the tables came from."""
    blocks: list[Block] = [Notes("", origin), Notes("", words["summary_legend"].splitlines())]
    blocks += [_summary_table(logs, chosen, words) for chosen in _in_groups(range(len(logs[0].cases)))]
    if lines := finding_lines(findings, words):
        blocks.append(Notes(words["general_findings"], lines))
    blocks.append(Notes(words["workbook"], words["workbook_notes"].splitlines(), only_in_workbook=True))
    return Part(words["summary"], blocks)


def boring_part(log: Log, words: Words) -> Part:
    grounds = _alike(log.cases, [ground_of(case) for case in log.cases])
    ground_keys = {case.key: cases[0].key for cases in grounds for case in cases}

    def naming(cases: Sequence[Case]) -> str:
        return f"  [{', '.join(case.result['scenario'] for case in cases)}]" * (len(cases) < len(log.cases))

    blocks: list[Block] = [_site_table(log, words)]
    for cases in _in_groups(log.cases):
        blocks += [condition_table(log, cases, words), result_table(cases, words), change_table(cases, words)]
        if log.layers or cases[0].depths:
            blocks.append(_profile(log, cases, ground_keys[cases[0].key], words))
    blocks.append(Notes(words["assumptions"], assumption_lines(log, words)))
    if log.findings:
        blocks.append(Notes(words["findings"], finding_lines(log.findings, words, log.site["source_file"])))
    if log.overrides:
        blocks.append(override_table(log, words))
    designs = [case for case in log.cases if case.result["tg_s"] is not None]
    for cases in _alike(designs, [(case.result["tg_s"], case.result["n_factor"]) for case in designs]):
        blocks.append(period_table(log, cases[0], naming(cases), words))
    for cases in grounds:
        if log.layers:
            blocks.append(layer_table(log, cases[0], naming(cases), words))
        if log.tests:
            blocks.append(stress_table(log, cases[0], naming(cases), words))
    blocks += [
        calculation_table(case, ground_keys[case.key], naming([case]), words) for case in log.cases if case.depths
    ]
    settling = [case for case in log.cases if has_settlement(case.result) and case.result["min_fl"] is not None]
    blocks += [settlement_table(case, naming([case]), words) for case in settling]
    blocks += [mean_table(cases, words) for alike in grounds for cases in _in_groups(alike) if cases[0].layer_means]
    formulas = [(case.result["method"], frozenset(steps_of(case, words)) - {DE}) for case in log.cases]
    for cases in _alike(log.cases, formulas) if log.cases[0].depths else ():
        steps = max((steps_of(case, words) for case in cases), key=len)
        blocks.append(formula_table(cases[0].result["method"], steps, naming(cases), words))
    return Part(f"{log.number}. {log.name}", blocks)


def _in_groups(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[start : start + SIDE_BY_SIDE] for start in range(0, len(items), SIDE_BY_SIDE))


def _alike(cases: Sequence[Case], traits: Sequence[object]) -> list[list[Case]]:
    groups: dict[object, list[Case]] = {}
    for case, trait in zip(cases, traits, strict=True):
        groups.setdefault(trait, []).append(case)
    return list(groups.values())


def _summary_table(logs: Sequence[Log], chosen: Sequence[int], words: Words) -> Table:
    names = [*_SUMMED_UP] if len(chosen) > 1 else [*_SUMMED_UP[:2], "min_fl", *_SUMMED_UP[2:]]
    if len(chosen) == 1 and any(has_settlement(log.cases[chosen[0]].result) for log in logs):
        names.append("settlement_cm")
    rows = []
    for log in logs:
        survey = _cut(log.site["survey"] or log.site["district"] or "", {1: 46, 2: 32}.get(len(chosen), 26))
        row = [Cell(log.number, 0), Cell(f"{log.name}{' *' * _has_own_values(log)}\n{survey}".strip())]
        for case in (log.cases[position] for position in chosen):
            cells = result_cells(case, words)
            if case.result["skip_reason"]:
                row.append(cells["pl"]._replace(columns=len(names)))
                continue
            if not case.result["land_rank"]:
                cells["land_rank"] = Cell("?", fill=DOUBT_FILL)
            if case.result["min_fl"] is None:
                cells["min_fl"] = Cell("–")
            if not has_settlement(case.result):
                cells["settlement_cm"] = Cell("?", fill=DOUBT_FILL)
            row += [cells[name]._replace(key="", formula=cells[name].key and f"[{cells[name].key}]") for name in names]
        rows.append(row)
    figures = [1] * len(names) * len(chosen)
    scenarios = [Cell(_scenario_title(logs, position), columns=len(names)) for position in chosen]
    headings = [
        [Cell("", columns=2), *scenarios],
        [Cell("No."), Cell(words["boring"]), *(Cell(words["short"][name]) for _ in chosen for name in names)],
    ]
    return Table("", [1, GRID - 1 - sum(figures), *figures], headings, rows)


def _has_own_values(log: Log) -> bool:
    return any(
        any(result[name] for name in ("overridden_tests", "n_factor", "water_table_change_m", "skip_ages"))
        or result["water_table_source"] != "measured"
        or result["ground_type_source"] in ("assumed", "setting")
        for result in (case.result for case in log.cases)
    )


def _scenario_title(logs: Sequence[Log], position: int) -> str:
    results = [log.cases[position].result for log in logs]
    pgas = sorted({result["pga_gal"] for result in results} - {None})
    shaking = [" – ".join(dict.fromkeys(f"{pga:.0f}" for pga in (pgas[0], pgas[-1]))) + " gal"] if pgas else []
    if all(result["design_motion"] for result in results):
        shaking = list(dict.fromkeys(f"{result['design_motion']} {result['zone']}" for result in results))
    return f"{results[0]['scenario']}\n{', '.join([*dict.fromkeys(result['method'] for result in results), *shaking])}"


def _site_table(log: Log, words: Words) -> Table:
    site = log.site
    position = None if site["lat"] is None else f"{site['lat']:.6f}, {site['lon']:.6f}"
    facts = {"boring": log.name, "position": position} | {name: site[name] for name in words["site"] if name in site}
    cells = [one for name, label in words["site"].items() for one in (Cell(label), Cell(facts[name]))]
    wide = [[label, value._replace(columns=3)] for label, value in zip(cells[0:6:2], cells[1:6:2], strict=True)]
    return Table("", (3, 7, 3, 7), [], [*wide, cells[6:10], cells[10:14]])


def _profile(log: Log, cases: Sequence[Case], ground_key: str, words: Words) -> Profile:
    first = cases[0]
    depths_m, last = [row["depth_m"] for row in first.depths], len(first.depths) - 1
    deepest_m = min(ceil(max(first.result["judged_depth_m"], *depths_m, 5)), 20)
    layers = [
        Band(layer["top_m"], min(layer["bottom_m"], deepest_m), layer["soil"] or "?", soil_fill(layer["soil_class"])[0])
        for layer in log.layers
        if layer["top_m"] < deepest_m
    ]
    spans = [f"[{ground_key}.0.{name}]:[{ground_key}.{last}.{name}]" * (last >= 0) for name in ("depth_m", "n_value")]
    n_values = [row["n_value"] for row in first.depths]
    title = "N" if len({case.result["n_factor"] for case in cases}) == 1 else f"N [{first.result['scenario']}]"
    n = Curve(title, depths_m, n_values, ("", spans[0], spans[1]), first.result["water_table_m"])
    curves = [
        Curve(
            f"FL [{case.result['scenario']}]",
            depths_m,
            [row["fl"] for row in case.depths],
            (f"[{case.key}.name]", span_of(case, "z"), span_of(case, "fl")),
            case.result["water_table_m"],
            words["no_result_short"] if case.result["skip_reason"] else "",
            [
                (row["top_m"], row["bottom_m"], row["fl"])
                for row in case.depths
                if row["fl"] is not None and row["fl"] <= 1
            ],
        )
        for case in cases
    ]
    return Profile(words["profile"], words["depth_and_soil"], deepest_m, layers, n, curves, words["legend"])


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
