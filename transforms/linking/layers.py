"""A boring's layers: in order from the surface, each with its top, its stratum, its age and its Vs."""

import pandas as pd

from transforms.linking.dropped import Ledger
from transforms.messages.message import say

MOST_UNDATED_M = 0.005


def stack_layers(
    layers: pd.DataFrame, formations: pd.DataFrame, velocities: pd.DataFrame, ages: pd.DataFrame, ledger: Ledger
) -> pd.DataFrame:
    layers = _in_depth_order(_latest_log(layers, ledger))
    deepest_above = layers.groupby("site")["bottom_m"].cummax().groupby(layers["site"]).shift(fill_value=0.0)
    layers = ledger.reject(layers, layers["bottom_m"] <= deepest_above, say("layer_out_of_order"), "bottom_m")
    top_m = deepest_above.loc[layers.index]
    ledger.report(layers[(layers["top_m"] - top_m).abs() > 0.005], say("layer_top_moved"), "top_m")
    layers = layers.assign(top_m=top_m)
    if len(velocities):
        layers["vs_m_s"] = layers["vs_m_s"].fillna(_mean_velocities(layers, velocities))
    if len(ages):
        layers["age"] = layers["age"].fillna(_age_names(layers, ages))
    stratum = layers["stratum"].fillna(_formation_names(layers, formations)) if len(formations) else layers["stratum"]
    return layers.assign(stratum=stratum.fillna(layers["symbol"]))


def _latest_log(layers: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Where a later file starts a boring's layers again, rather than going on below them, it replaces them."""
    if layers["from_xml"].all():
        return layers
    spans = layers.groupby(["site", "file_id", "source_file"], sort=False)["bottom_m"].agg(["min", "max"])
    edition = (spans["min"] <= spans["max"].groupby("site").shift()).groupby("site").cumsum()
    outdated = (edition < edition.groupby("site").transform("max")).rename("outdated")
    replaced = layers.join(outdated, on=["site", "file_id", "source_file"])["outdated"].astype(bool)
    content = layers[["site", "bottom_m", "soil", "stratum", "unit_weight_kn_m3", "vs_m_s", "age"]]
    changed = layers.loc[~content.duplicated(keep=False), "site"]
    first_rows = layers[replaced & layers["site"].isin(changed)].drop_duplicates(["site", "file_id", "source_file"])
    ledger.report(first_rows, say("layers_replaced"), "boring")
    ledger.absorb(layers[replaced], replaced=True)
    return layers[~replaced]


def _in_depth_order(layers: pd.DataFrame) -> pd.DataFrame:
    """Rows that all state their top may come in any order. Otherwise only their order can show a mistyped bottom."""
    all_stated = layers["top_m"].notna().groupby(layers["site"]).transform("all")
    return layers.assign(order=layers["top_m"].where(all_stated, 0.0)).sort_values(["site", "order"], kind="stable")


def _formation_names(layers: pd.DataFrame, formations: pd.DataFrame) -> pd.Series:
    """For each layer, the formation that overlaps it most; the first, on a tie."""
    best = _overlaps(layers, formations, "stratum").sort_values("overlap_m", ascending=False, kind="stable")
    return best.drop_duplicates("layer").set_index("layer")["stratum"].reindex(layers.index)


def _age_names(layers: pd.DataFrame, ages: pd.DataFrame) -> pd.Series:
    """Every age in a layer, as 完新世 / 更新世; none where part of it has none, so that it is not skipped."""
    pairs = _overlaps(layers, ages.drop_duplicates(["site", "top_m", "bottom_m", "age"]), "age")
    dated_m = pairs.groupby("layer")["overlap_m"].sum().reindex(layers.index)
    names = pairs.drop_duplicates(["layer", "age"])
    joined = (names["age"] + " / ").groupby(names["layer"]).sum().astype("str").str.removesuffix(" / ")
    return joined.reindex(layers.index).where(layers["bottom_m"] - layers["top_m"] - dated_m <= MOST_UNDATED_M)


def _mean_velocities(layers: pd.DataFrame, velocities: pd.DataFrame) -> pd.Series:
    """Logged length over travel time, for each layer of which at least half is logged."""
    pairs = _overlaps(layers, velocities, "vs_m_s")
    pairs = pairs.assign(time_s=pairs["overlap_m"] / pairs["vs_m_s"])
    sums = pairs.groupby("layer")[["overlap_m", "time_s"]].sum().reindex(layers.index)
    is_logged = 2 * sums["overlap_m"] >= (layers["bottom_m"] - layers["top_m"]).round(6)
    return (sums["overlap_m"] / sums["time_s"]).round(6).where(is_logged)


def _overlaps(layers: pd.DataFrame, intervals: pd.DataFrame, value: str) -> pd.DataFrame:
    """A row for each `layer` and interval of its boring that overlap, with `overlap_m` and the interval's value."""
    span = ["site", "top_m", "bottom_m"]
    known = intervals[[*span, value]].dropna()
    pairs = layers[span].reset_index(names="layer").merge(known, on="site", suffixes=("", "_interval"))
    bottom_m = pairs["bottom_m"].clip(upper=pairs["bottom_m_interval"])
    pairs["overlap_m"] = (bottom_m - pairs["top_m"].clip(lower=pairs["top_m_interval"])).round(6)
    return pairs[pairs["overlap_m"] > 0]
