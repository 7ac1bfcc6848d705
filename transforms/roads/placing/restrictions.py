"""The restriction on each segment."""

import pandas as pd

from transforms.coordinates import shapes_to_metres
from transforms.findings import findings_for, join_findings
from transforms.frames import is_among
from transforms.roads.placing.alongside import segments_along
from transforms.roads.placing.chainage import restrictions_by_chainage
from transforms.roads.ranks import gravest
from transforms.settings.roads import RoadSettings


def gravest_restrictions(
    segments: pd.DataFrame, restrictions: pd.DataFrame, settings: RoadSettings, crs: str
) -> tuple[pd.Series, pd.DataFrame]:
    """A record is placed by its line if it has one, else by its route and chainage."""
    drawn = restrictions["geometry"].notna()
    lines = restrictions[drawn].assign(shape_m=shapes_to_metres(restrictions.loc[drawn, "geometry"], crs))
    by_line = segments_along(lines, segments, settings)
    by_chainage, beyond_route = restrictions_by_chainage(segments, restrictions[~drawn])
    pairs = pd.concat([by_line, by_chainage])

    # Chainage that misses a known route has its own finding.
    reported = ~drawn & is_among(restrictions["route"], segments["route"])
    unmatched = findings_for(
        restrictions[~restrictions.index.isin(pairs["record"]) & ~reported],
        "warning",
        "restriction_unmatched",
        f"This restriction runs along no road within {settings.match_m:g} m, so it is kept but counts on no segment. "
        "Check its route, and draw it along the road, not across it.",
        restrictions["kind"],
    )
    kinds = gravest(restrictions["kind"].loc[pairs["record"]], pairs["segment"])
    return kinds.reindex(segments.index), join_findings([beyond_route, unmatched])
