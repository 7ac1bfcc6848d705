"""What counts as a bed: a stratum where the logs name strata consistently, and else a soil class."""

import pandas as pd

from transforms.ground.columns import JUDGED_DEPTH_M

MOST_STRATA = 20
LEAST_AGREEMENT = 0.9


def consistent_strata(layers: pd.DataFrame) -> list[str]:
    """The commonest strata if they make up nearly all the ground and keep one order, or none. Layers are in log order.

    Many logs put a soil's symbol where the stratum belongs. Sand lies both on and under silt, which gives that away.
    """
    layers = layers[layers["top_m"] < JUDGED_DEPTH_M]
    thickness_m = layers["bottom_m"].clip(upper=JUDGED_DEPTH_M) - layers["top_m"]
    commonest = thickness_m.groupby(layers["stratum"]).sum().nlargest(MOST_STRATA)
    if commonest.sum() < LEAST_AGREEMENT * thickness_m.sum():
        return []
    named = layers[layers["stratum"].isin(commonest.index)]
    pairs = pd.DataFrame({"upper": named.groupby("boring_id")["stratum"].shift(), "lower": named["stratum"]}).dropna()
    contacts = pairs[pairs["upper"] != pairs["lower"]].value_counts().to_dict()
    inverted = sum(min(count, contacts.get((lower, upper), 0)) for (upper, lower), count in contacts.items()) / 2
    return sorted(commonest.index) if inverted <= (1 - LEAST_AGREEMENT) * sum(contacts.values()) else []


def bed_names(rows: pd.DataFrame, strata: list[str]) -> pd.Series:
    """For rows with a `stratum` and a `soil_class`."""
    return rows["stratum"].where(rows["stratum"].isin(strata), rows["soil_class"].fillna("unclassed"))
