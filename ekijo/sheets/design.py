"""The tables of a design by the bridge specifications: the ground's period TG, and each layer's means and DE."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ekijo.sheets.blocks import DOUBT_FILL, Cell, Notes, Table, headings_of
from ekijo.sheets.logs import Case, Log, Row
from ekijo.words import Words
from transforms.shaking.ground_period import BASE_VS_M_S, layer_velocities
from transforms.sources.columns import N_VALUE

_SIXTHS = ("0", "1/6", "1/3", "1/2", "2/3", "5/6", "1")


def de_text(de: float) -> str:
    return _SIXTHS[round(6 * de)]


def period_table(log: Log, case: Case, suffix: str, words: Words) -> Table | Notes:
    result, title = case.result, words["period"] + suffix
    layers = _frame(log.layers, ("top_m", "bottom_m", "vs_m_s"))
    layers = layers.assign(
        **{name: [layer[name] for layer in log.layers] for name in ("soil", "soil_class", "is_fill")}
    )
    tests = _frame(log.tests, ("depth_m", "n_value"))
    tests["n_value"] = np.minimum(tests["n_value"] * (result["n_factor"] or 1), N_VALUE.maximum or np.inf)
    soil = layer_velocities(layers, tests)

    rows, total_s = [], 0.0
    for layer, n_value, vs_m_s in zip(log.layers, soil["n_value"], soil["vs_m_s"], strict=True):
        cells = [Cell(layer["top_m"]), Cell(layer["bottom_m"]), Cell(layer["soil"])]
        cells.append(Cell(None if np.isnan(n_value) else n_value, 2))
        if layer["top_m"] == result["base_depth_m"]:
            rows.append([*cells, Cell(words["base"], columns=4)])
            break
        source = "measured" if layer["vs_m_s"] is not None else "unknown" if np.isnan(vs_m_s) else "from_n"
        vs_m_s, thickness_m = BASE_VS_M_S if source == "unknown" else vs_m_s, layer["bottom_m"] - layer["top_m"]
        total_s += thickness_m / vs_m_s
        cells += [Cell(vs_m_s, 1), Cell(words["vs_source"][source], fill=DOUBT_FILL * (source == "unknown"))]
        rows.append([*cells, Cell(thickness_m), Cell(thickness_m / vs_m_s, 4)])
    if abs(4 * total_s - result["tg_s"]) > 1e-5:  # a district's settings class some soil otherwise
        return Notes(title, [words["period_differs"], words["period_footnote"]])
    rows.append(
        [
            Cell("TG = 4 Σ H / Vs (s)", columns=7),
            Cell(result["tg_s"], 3, mark="≥" if result["tg_is_lower_bound"] else ""),
        ]
    )
    return Table(title, (1, 1, 6, 2, 2, 4, 2, 2), headings_of(words["period_headings"]), rows, words["period_footnote"])


def mean_table(cases: Sequence[Case], words: Words) -> Table:
    """The scenarios must share their water table, and so their layers."""
    rows = []
    for means in zip(*(case.layer_means for case in cases), strict=True):
        first = means[0]
        row = [Cell(first["top_m"]), Cell(first["bottom_m"]), Cell(first["soil"])]
        rows.append(row + [cell for mean in means for cell in _mean_cells(mean, words)])
    width = 2 if len(cases) == 1 else 1
    figures = [width] * 4 * len(cases)
    scenarios = [Cell("", columns=3), *(Cell(case.result["scenario"], columns=4) for case in cases)]
    headings = [scenarios, *headings_of(words["mean_headings"] + words["mean_figures"] * len(cases))]
    return Table(words["means"], (1, 1, 18 - sum(figures), *figures), headings, rows, words["means_footnote"])


def _mean_cells(mean: Row, words: Words) -> list[Cell]:
    untested, reason = Cell(mean["untested_m"], fill=DOUBT_FILL * (mean["untested_m"] > 0)), mean["no_de_reason"]
    fill = DOUBT_FILL * (reason == "untested")
    if mean["mean_fl"] is None:
        return [untested, Cell(words["no_mean"][reason], fill=fill, columns=3)]
    de = Cell(("?" if fill else "–") if mean["de"] is None else de_text(mean["de"]), fill=fill)
    return [untested, Cell(mean["mean_fl"], 3, look="fl"), Cell(mean["mean_resistance_ratio"], 3), de]


def _frame(rows: list[Row], names: Sequence[str]) -> pd.DataFrame:
    columns = {name: np.array([row[name] for row in rows], float) for name in names}
    return pd.DataFrame(columns | {"log": np.zeros(len(rows), "int64")})
