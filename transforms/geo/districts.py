"""The district at a point."""

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from transforms.geo.nearness import polygons_over


def districts_at(lon: ArrayLike, lat: ArrayLike, district_polygons: pd.DataFrame) -> pd.Series:
    """NULL outside every polygon. Where several hold a point, the smallest wins, then the first name in sort order."""
    # Square degrees, rounded to about a square metre so that round-off does not choose between equal neighbours.
    area = shapely.area(district_polygons["geometry"].to_numpy(object)).round(10)
    over = polygons_over(lon, lat, district_polygons.assign(area=area)).sort_values(["area", "district"])
    return over["district"][~over.index.duplicated()].reindex(pd.RangeIndex(np.size(lon))).astype("str")
