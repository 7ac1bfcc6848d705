"""The tables of the ground as a scenario takes it: the layers, and the soil and stresses at each test."""

from typing import Any

import numpy as np
import pandas as pd

from ekijo.sheets.blocks import DOUBT_FILL, OVERRIDE_FILL, Cell, Table, headings_of
from ekijo.sheets.logs import Case, Log, Row
from ekijo.soil_fills import soil_fill
from ekijo.words import Words
from transforms.ground.stresses import stresses_at

_AT_A_TEST = {
    **{"n_value": 2, "fines_pct": 1, "d50_mm": 3, "d10_mm": 3, "clay_pct": 1, "plasticity_index": 1},
    **{"unit_weight_kn_m3": 1, "total_stress_kpa": 2, "pore_pressure_kpa": 2, "effective_stress_kpa": 2},
    **{"top_m": 3, "bottom_m": 3},
}
_READ_BY_FORMULAS = ("n_value", "fines_pct", "d50_mm", "total_stress_kpa", "pore_pressure_kpa", "top_m", "bottom_m")
_SOURCES = {"fines_pct": "property_source", "d50_mm": "d50_source", "unit_weight_kn_m3": "unit_weight_source"}
_WEIGHTS = ("unit_weight_above_water_kn_m3", "unit_weight_below_water_kn_m3")
NAMES = ("depth_m", *_AT_A_TEST)
"""Of the cells that a test has here."""


def ground_of(case: Case) -> tuple[Any, ...]:
    """Scenarios for which this is equal share these tables."""
    names = (*NAMES, *_SOURCES.values(), "soil_class")
    return (
        case.result["water_table_m"],
        case.result["n_factor"],
        *(tuple(row[name] for name in names) for row in case.depths),
    )


def layer_table(log: Log, case: Case, suffix: str, words: Words) -> Table:
    bottoms_kpa, explains_tests = _stresses(log, case)
    rows = []
    for layer, stress_kpa in zip(log.layers, bottoms_kpa, strict=True):
        soil_class, source = layer["soil_class"], layer["unit_weight_source"]
        classed = words["soil_class"][soil_class or "none"] + words["class_source"].get(layer["soil_class_source"], "")
        rows.append(
            [
                *(Cell(layer["top_m"]), Cell(layer["bottom_m"]), Cell("", fill=soil_fill(soil_class)[0])),
                *(
                    Cell(layer["soil"]),
                    Cell(" / ".join(filter(None, (layer["stratum"], layer["age"])))),
                    Cell(classed, fill="" if soil_class else DOUBT_FILL),
                ),
                *(Cell(layer[name], 1, mark="*" if source == "default" else "") for name in _WEIGHTS),
                *(Cell(words["source"][source]), Cell(float(stress_kpa) if explains_tests else None)),
            ]
        )
    footnote = words["layers_footnote"] if explains_tests else words["layers_differ"]
    return Table(
        words["layers"] + suffix, (1, 1, 1, 5, 3, 3, 1, 1, 2, 2), headings_of(words["layer_headings"]), rows, footnote
    )


def stress_table(log: Log, case: Case, suffix: str, words: Words) -> Table:
    has_factor = case.result["n_factor"] is not None
    logged = {test["depth_m"]: test for test in log.tests}
    rows = []
    for number, row in enumerate(case.depths):
        key, test = f"{case.key}.{number}", logged[row["depth_m"]]
        blows = None if test["blows"] is None else f"{test['blows']:g}"
        blows = f"{blows}/{test['penetration_cm']:g}" if blows and test["penetration_cm"] is not None else blows
        rows.append(
            [
                *(Cell(row["depth_m"], 3, f"{key}.depth_m"), Cell(row["soil"]), Cell(blows)),
                *([Cell(row["logged_n_value"], 2)] if has_factor else []),
                *(_property(row, name, key) for name in _AT_A_TEST),
                Cell(words["source"].get(row["property_source"])),
            ]
        )
    footnote = words["tests_footnote"]
    if deeper := [f"{test['depth_m']:.2f} m: {test['n_value']:.3g}" for test in log.tests[len(case.depths) :]]:
        footnote += "\n" + words["deeper_tests"].format(tests=", ".join(deeper))
    headings = headings_of(words["test_headings"].format(logged_n=words["logged_n"] * has_factor))
    widths = (1, 4 - has_factor, *[1] * (1 + has_factor + len(_AT_A_TEST)), 2)
    return Table(words["tests"] + suffix, widths, headings, rows, footnote)


def override_table(log: Log, words: Words) -> Table:
    """Each range, and below it what the log alone gives at each of its tests."""
    rows = []
    for override in log.overrides:
        span = f"{override['top_m']:.2f} – {override['bottom_m']:.2f}"
        judged = {True: words["judged"], False: words["left_out"], None: None}[override["judged"]]
        given = (Cell(judged), Cell(override["fines_pct"], 1), Cell(override["resistance_ratio"], 3))
        cells = (Cell(span), Cell(words["as_overridden"]), *given, Cell(override["reason"]))
        rows.append([cell._replace(fill=OVERRIDE_FILL) for cell in cells])
        as_logged: dict[tuple[Cell, ...], list[str]] = {}
        for case in log.cases:
            for row in case.depths:
                if row["overridden"] and override["top_m"] < row["depth_m"] <= override["bottom_m"]:
                    as_logged.setdefault(_as_logged(row, words), []).append(case.result["scenario"])
        for logged, names in sorted(as_logged.items(), key=lambda pair: pair[0][0].value or 0):
            rows.append([*logged, Cell(", ".join(names) if len(log.cases) > 1 else None)])
    headings = headings_of(words["override_headings"])
    return Table(words["overrides"], (2, 3, 5, 2, 2, 6), headings, rows, words["overrides_footnote"])


def _as_logged(row: Row, words: Words) -> tuple[Cell, ...]:
    reason = words["depth_reason"].get(row["logged_skip_reason"])
    return (
        *(Cell(row["depth_m"], 3), Cell(words["as_logged"])),
        Cell(words["not_judged"].format(reason=reason) if reason else words["judged"]),
        *(Cell(row["logged_fines_pct"], 1), Cell(row["computed_resistance_ratio"], 3)),
    )


def _property(row: Row, name: str, key: str) -> Cell:
    value = row[name]
    is_assumed = name in _SOURCES and row[_SOURCES[name]] not in ("measured", "given")
    is_overridden = (name == "fines_pct" and row["property_source"] == "override") or (
        name == "n_value" and value != row["logged_n_value"]
    )
    is_difference = name == "effective_stress_kpa" and value is not None
    return Cell(
        value,
        _AT_A_TEST[name],
        f"{key}.{name}",
        f"[{key}.total_stress_kpa]-[{key}.pore_pressure_kpa]" if is_difference else "",
        "input" if name in _READ_BY_FORMULAS else "",
        "*" if is_assumed or is_overridden else "",
        OVERRIDE_FILL * is_overridden,
    )


def _stresses(log: Log, case: Case) -> tuple[np.ndarray, bool]:
    """σv at each layer's bottom, and whether these layers give the tests' σv: a district may class soil otherwise."""
    layers = pd.DataFrame({name: [layer[name] for layer in log.layers] for name in ("top_m", "bottom_m", *_WEIGHTS)})
    tests = [row for row in case.depths if row["total_stress_kpa"] is not None]
    bottoms_m, count = layers["bottom_m"].to_numpy(), len(layers)
    depths_m = np.append(bottoms_m, [row["depth_m"] for row in tests])
    within = np.minimum(np.searchsorted(bottoms_m, depths_m), count - 1)
    water_m = np.full(count, case.result["water_table_m"])
    total_kpa = stresses_at(layers.assign(log=0), water_m, within, depths_m)["total_stress_kpa"]
    return total_kpa[:count], bool(np.allclose(total_kpa[count:], [row["total_stress_kpa"] for row in tests]))
