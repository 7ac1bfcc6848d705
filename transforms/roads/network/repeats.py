"""A line drawn twice counts once: wholly or in part, in either direction, with the same vertices or not."""

import numpy as np
import pandas as pd
import shapely

from transforms.base.frames import Integers
from transforms.geo.lines import edges_of, side_by_side, stretches
from transforms.geo.nearness import Shapes, to_millimetre


def without_repeats(lines_m: Shapes, route: Integers, snap_m: float) -> tuple[Shapes, Integers]:
    """The stretches that no earlier line of the same route draws, and the line that each came from."""
    repeated = _repeated_stretches(lines_m, route, snap_m)
    whole = np.setdiff1d(np.arange(len(lines_m)), repeated["line"])

    # What is left of a line lies before each repeated stretch, the last of which is a stop at the line's end.
    trimmed = repeated["line"].unique()
    end_m = shapely.length(lines_m[trimmed])
    stops = pd.concat([repeated, pd.DataFrame({"line": trimmed, "from_m": end_m, "to_m": end_m})], ignore_index=True)
    stops = stops.sort_values(["line", "from_m"])
    resume_m = stops.groupby("line")["to_m"].cummax().groupby(stops["line"]).shift(fill_value=0.0)
    left = stops.assign(from_m=resume_m, to_m=stops["from_m"])
    left = left[left["to_m"] - left["from_m"] > snap_m]
    line = left["line"].to_numpy()
    pieces = stretches(lines_m, line, left["from_m"].to_numpy(), left["to_m"].to_numpy())
    return np.concatenate([lines_m[whole], pieces]), np.concatenate([whole, line])


def _repeated_stretches(lines_m: Shapes, route: Integers, snap_m: float) -> pd.DataFrame:
    edges = edges_of(lines_m)
    boxes = edges.boxes(snap_m)
    later, earlier = shapely.STRtree(boxes).query(boxes)
    # A line that doubles back repeats its own earlier edges.
    rivals = (later > earlier) & (route[edges.line[later]] == route[edges.line[earlier]])
    later, earlier = later[rivals], earlier[rivals]
    beside = side_by_side(edges.take(later), edges.take(earlier))
    beside["line"] = edges.line[later[beside.index]]
    return beside.loc[to_millimetre(beside["widest_m"]) <= snap_m, ["line", "from_m", "to_m"]]
