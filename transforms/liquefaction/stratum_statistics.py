"""The stages that sum up each stratum's N1, fines content, Na and unit weight, as a design report does."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pyarrow as pa

from transforms.base.columns import Column
from transforms.base.frames import Tables, typed_frame
from transforms.ground.layers import GRAVITY_M_S2
from transforms.ground.logs import layer_at, logs_of, sample_middles
from transforms.ground.properties import grading_at
from transforms.ground.samples import measured_at
from transforms.ground.stresses import stresses_at
from transforms.liquefaction.methods import aij2001
from transforms.liquefaction.slicing.screening import LEAST_EFFECTIVE_STRESS_KPA
from transforms.settings.ground import GroundSettings
from transforms.sources import columns as c

QUANTITIES = ("n1", "fines_pct", "na", "unit_weight_kn_m3")
STRATUM_COLUMNS = (
    c.DISTRICT.described(
        "District; NULL for the borings that lie in none.", "地区名（どの地区にも属さない場合は NULL）"
    ),
    c.STRATUM.not_null(),
    Column(
        "quantity", "text", "What is summed up; N1 and Na are AIJ's.", "集計対象", values=QUANTITIES, nullable=False
    ),
    Column(
        "basis",
        "text",
        "measured: only measured values count. assumed: the stratum has none, so these are regressions or defaults.",
        "値の根拠（measured は実測値のみ、assumed は回帰式・代表値）",
        values=("measured", "assumed"),
        nullable=False,
    ),
    Column("n", "integer", "Number of values.", "データ数", None, 1, nullable=False),
    Column("mean", "float", "Mean.", "平均値", nullable=False),
    Column("sd", "float", "Sample standard deviation; NULL for one value.", "標準偏差", None, 0),
    Column("min", "float", "Least value.", "最小値", nullable=False),
    Column("median", "float", "Median.", "中央値", nullable=False),
    Column("max", "float", "Greatest value.", "最大値", nullable=False),
    Column("mean_3sigma", "float", "Mean without values over 3 sd from the mean.", "3σ を超える値を除いた平均値"),
)
_GROUP = ["district", "stratum", "quantity", "basis"]


def collect_stratum_values(
    borings: pd.DataFrame,
    soil_layers: pd.DataFrame,
    spt_tests: pd.DataFrame,
    soil_tests: pd.DataFrame,
    ground_settings: GroundSettings,
) -> Tables:
    """`stratum_values` has a row for each district, stratum, quantity and basis, with its values packed as bytes."""
    _, layers, tests, samples = logs_of(borings, soil_layers, spt_tests, soil_tests)
    places = pd.DataFrame({"district": borings["district"].array.take(layers["log"]), "stratum": layers["stratum"]})
    place = places.groupby(["district", "stratum"], dropna=False, sort=False).ngroup().to_numpy()
    named = np.append(layers["stratum"].notna().to_numpy(), False)  # the last stands for layer -1
    labels = places.iloc[np.unique(place, return_index=True)[1]].to_numpy().tolist()

    rows = []
    values = _values(layers, tests, samples, borings["water_table_m"].to_numpy(), ground_settings)
    for quantity, (measured, assumed) in values.items():
        for basis, (layer, value) in {"measured": measured, "assumed": assumed}.items():
            known = named[layer] & ~np.isnan(value)
            at, value = place[layer[known]], value[known]
            for number, members in pd.Series(at).groupby(at).indices.items():
                rows.append((*labels[number], quantity, basis, value[members].astype("<f8").tobytes()))
    types = dict.fromkeys(_GROUP, "str") | {"values": pd.ArrowDtype(pa.binary())}
    return {"stratum_values": pd.DataFrame(rows, columns=[*types]).astype(types)}


def describe_strata(stratum_values: pd.DataFrame) -> Tables:
    """Assumed values count only where the stratum has no measured one."""
    packed: dict[tuple[str | None, ...], list[bytes]] = defaultdict(list)
    for *group, values in stratum_values.to_numpy(object, na_value=None).tolist():
        packed[tuple(group)].append(values)
    rows = [
        (*group, *_statistics(np.frombuffer(b"".join(pieces), "<f8")))
        for group, pieces in packed.items()
        if group[-1] == "measured" or (*group[:-1], "measured") not in packed
    ]
    frame = pd.DataFrame(rows, columns=[column.name for column in STRATUM_COLUMNS])
    return {"stratum_statistics": typed_frame(frame, STRATUM_COLUMNS)}


_Values = tuple[np.ndarray, np.ndarray]
"""The layer of each value, and the value."""


def _values(
    layers: pd.DataFrame, tests: pd.DataFrame, samples: pd.DataFrame, water_m: np.ndarray, settings: GroundSettings
) -> dict[str, tuple[_Values, _Values]]:
    """For each quantity, the measured values and those that stand in for them."""
    depth_m, n_value = tests["depth_m"].to_numpy(), tests["n_value"].to_numpy()
    layer = layer_at(layers, tests["log"].to_numpy(), depth_m)
    stress_kpa = stresses_at(layers, water_m[layers["log"].to_numpy()], layer, depth_m)["effective_stress_kpa"]
    stress_kpa = np.where(stress_kpa < LEAST_EFFECTIVE_STRESS_KPA, np.nan, stress_kpa)
    measured = measured_at(layers, samples, layer, depth_m)
    of_layer = {name: layers[name].array.take(layer, allow_fill=True) for name in ("soil_class", "stratum")}
    points = pd.DataFrame(measured | of_layer | {"n_value": n_value, "effective_stress_kpa": stress_kpa})
    fines_pct = np.asarray(grading_at(points, settings)["fines_pct"])
    n1 = aij2001.normalised_n(n_value, stress_kpa)

    sampled = layer_at(layers, samples["log"].to_numpy(), sample_middles(samples))
    every = np.arange(len(layers))
    weights = np.append(samples["wet_density_g_cm3"] * GRAVITY_M_S2, layers["unit_weight_kn_m3"])
    return {
        "n1": ((layer, n1), (layer[:0], n1[:0])),
        "fines_pct": ((sampled, samples["fines_pct"].to_numpy()), (layer, fines_pct)),
        "na": (
            (layer, n1 + aij2001.fines_increment(measured["fines_pct"])),
            (layer, n1 + aij2001.fines_increment(fines_pct)),
        ),
        "unit_weight_kn_m3": (
            (np.append(sampled, every), weights),
            (every, layers["unit_weight_below_water_kn_m3"].to_numpy()),
        ),
    }


def _statistics(values: np.ndarray) -> tuple[float, ...]:
    """From `n` to `mean_3sigma`."""
    median = np.median(values)
    offsets = values - median  # so that equal values have exactly their mean, and no scatter
    mean, sd = offsets.mean(), offsets.std(ddof=1) if len(values) > 1 else np.nan
    usual = offsets[~(np.abs(offsets - mean) > 3 * sd + 1e-9)]
    return len(values), median + mean, sd, values.min(), median, values.max(), median + usual.mean()
