"""Cutting a route's parts into segments."""

import numpy as np
import pandas as pd
import shapely

from transforms.geo.lines import count_within, stretches
from transforms.geo.nearness import to_millimetre


def cut_parts(parts: pd.DataFrame, segment_m: float) -> pd.DataFrame:
    """Cut each part from its own start. A remainder under half a segment joins the segment before it."""
    part_m = parts["length_m"].to_numpy()
    counts = np.maximum(np.floor(np.round(part_m / segment_m + 0.5, 9)), 1).astype(int)
    part, number = count_within(counts)
    start_m = to_millimetre(number * segment_m)
    end_m = np.where(number == counts[part] - 1, part_m[part], to_millimetre((number + 1) * segment_m))
    shapes_m = stretches(parts["shape_m"].to_numpy(object), part, start_m, end_m)

    owners = parts.iloc[part].reset_index(drop=True)
    number_on_route = owners.groupby("route").cumcount() + 1
    return owners.assign(
        segment_id=owners["route"] + "-" + number_on_route.astype("str").str.zfill(4),
        from_m=to_millimetre(owners["from_m"] + start_m),
        to_m=to_millimetre(owners["from_m"] + end_m),
        length_m=to_millimetre(shapely.length(shapes_m)),
        shape_m=shapes_m,
    )
