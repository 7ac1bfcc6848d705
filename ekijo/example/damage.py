"""Damage and restrictions, drawn by a stated rule from the true ground and never from Ekijo's results."""

import numpy as np
import pandas as pd
import shapely
from shapely.ops import substring

from ekijo.example.ground import true_ground
from ekijo.example.roads import PIPE_OFFSET_M, beside
from ekijo.example.town import DISTRICTS, landfill_year

DAMAGE_RULE = """\
Each surveyed route has a spot every 10 m. On a route with a pipe, a spot lies over the pipe with chance 1/3.

```
loose  = metres of sandy fill below the water table × 7 / the fill's N1 there, at most 8
score  = 0.3 × loose - 0.8 × crust - 0.03 × pavement + 0.02 × years + 0.8 × pipe
chance = 1 / (1 + exp(1.4 - score))                      that the spot is damaged
size   = 5 cm × exp(0.3 × score + 0.7 × e)               e is standard normal; rounded, 1 to 60 cm
```

`crust` is the depth of the water table in m, and `pavement` the thickness of the three courses in cm. `years` is the
year of reclamation less 1940, and 0 on natural ground. `pipe` is 1 over a pipe, else 0.

- Kind: sand boil 22%, crack 26%, step 14%, heave 8%, settlement 20%, structure 7%, other 3%. Over a pipe, heave and
  structure become manhole uplift. Sand boils, structures and other damage record no displacement.
- Severity: small under 5 cm, medium from 5 cm, large from 10 cm.
- Action: repair from 10 cm, emergency work from 20 cm.
- Restriction, for 20 m to either side: one lane from 18 cm, closure from 25 cm.
"""

SPOT_SPACING_M = 10
RESTRICTED_M = 20
_KIND_SHARES = {
    "噴砂": 0.22,
    "亀裂": 0.26,
    "段差": 0.14,
    "隆起": 0.08,
    "沈下": 0.20,
    "付帯構造物": 0.07,
    "その他": 0.03,
}
_WITHOUT_DISPLACEMENT = ("噴砂", "付帯構造物", "その他")


def make_damage(routes: pd.DataFrame, pavement: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    spots = _spots(routes[routes["surveyed"]], pavement, random)
    score = _score(spots)
    size_cm = (5 * np.exp(0.3 * score + 0.7 * random.normal(size=len(spots)))).round().clip(1, 60)
    kind = pd.Series(random.choice(list(_KIND_SHARES), len(spots), p=list(_KIND_SHARES.values())))
    kind = kind.mask(spots["over_pipe"] & kind.isin(["隆起", "付帯構造物"]), "マンホール浮上")
    damage = spots.assign(
        kind=kind,
        size_cm=size_cm,
        displacement_cm=size_cm.mask(kind.isin(_WITHOUT_DISPLACEMENT)).astype("Int64"),
        severity=np.select([size_cm >= 10, size_cm >= 5], ["大", "中"], "小"),
        action=np.select([size_cm >= 20, size_cm >= 10], ["緊急工事", "復旧工事"], ""),
    )
    return damage[random.random(len(spots)) < 1 / (1 + np.exp(1.4 - score))].reset_index(drop=True)


def _score(spots: pd.DataFrame) -> pd.Series:
    crust_m = spots["water_table_m"]
    wet_fill_m = (spots["Bs"] + spots["Fs"] - np.maximum(crust_m, spots["Bs"])).clip(lower=0)
    loose_m = (wet_fill_m * 7 / spots["fill_n1"]).clip(upper=8)
    pavement_cm = spots["surface_cm"] + spots["base_cm"] + spots["subbase_cm"]
    years = (spots["year"] - 1940).fillna(0)
    return 0.3 * loose_m - 0.8 * crust_m - 0.03 * pavement_cm + 0.02 * years + 0.8 * spots["over_pipe"]


def _spots(routes: pd.DataFrame, pavement: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Where damage may occur, with the pavement and the true ground there."""
    chainages = [np.arange(SPOT_SPACING_M / 2, line.length, SPOT_SPACING_M) for line in routes["geometry"]]
    spots = routes.assign(chainage_m=chainages).explode("chainage_m").astype({"chainage_m": float})
    spots = spots.merge(pavement, on="route")
    spots = spots[spots["chainage_m"].between(spots["from_m"], spots["to_m"], "left")].reset_index(drop=True)
    over_pipe = spots["has_pipe"] & (random.random(len(spots)) < 1 / 3)
    left_m = np.where(over_pipe, PIPE_OFFSET_M, random.uniform(-3, 1, len(spots)))
    xy_m = beside(spots["geometry"].to_numpy(), spots["chainage_m"].to_numpy(), left_m)
    grounds = []
    for district in DISTRICTS:
        rows = np.flatnonzero(spots["district"] == district.name)
        grounds.append(true_ground(xy_m[rows], district).set_axis(rows))
    return spots.join(pd.concat(grounds)).assign(
        over_pipe=over_pipe, year=landfill_year(xy_m), point=shapely.points(xy_m)
    )


def make_restrictions(damage: pd.DataFrame) -> pd.DataFrame:
    """A stretch around each of the worst spots, as chainage and as a line."""
    worst = damage[damage["size_cm"] >= 18].reset_index(drop=True)
    from_m = (worst["chainage_m"] - RESTRICTED_M).clip(lower=0)
    to_m = np.minimum(worst["chainage_m"] + RESTRICTED_M, np.floor(shapely.length(worst["geometry"].to_numpy())))
    return pd.DataFrame(
        {
            "route": worst["route"],
            "from_m": from_m.astype(int),
            "to_m": to_m.astype(int),
            "kind": np.where(worst["size_cm"] >= 25, "通行止め", "片側交互通行"),
            "geometry": [substring(*stretch) for stretch in zip(worst["geometry"], from_m, to_m, strict=True)],
        }
    )
