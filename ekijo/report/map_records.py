"""The records that the map draws: all damage, and the restrictions that found no road."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from ekijo.report.release import Release, columns
from ekijo.report.shapes import geometries, paths, places
from transforms.messages.places import place_in

_VERTICES = 100_000
_TOLD = ("kinds", "event", "matched", "is_restriction", "displacement_cm", "displacement_qualifier", "severity", "date")


def map_records(release: Release) -> pd.DataFrame:
    """The scripts know a record by its position here. `lon` and `lat` are unknown where it has no position."""
    found = release.frame(
        f"""SELECT damage_id AS id, false AS is_restriction, segment_id NOTNULL AS matched, kinds, event, route,
            displacement_cm, displacement_qualifier, severity, date::VARCHAR AS date, source_file, source_place,
            lon, lat, geometry
        FROM {release.table("damage_points")}
        UNION ALL BY NAME
        SELECT restriction_id AS id, true AS is_restriction, false AS matched, kind AS kinds, event, route,
            start_date::VARCHAR AS date, source_file, source_place, geometry
        FROM {release.table("restrictions")} ANTI JOIN {release.table("restriction_segments")} USING (restriction_id)
        ORDER BY is_restriction, id"""
    )
    drawn = found[found["is_restriction"] & found["geometry"].notna()]
    found.loc[drawn.index, ["lon", "lat"]] = shapely.get_coordinates(shapely.point_on_surface(geometries(drawn)))
    return found


def packed_records(release: Release, found: pd.DataFrame) -> dict[str, Any]:
    unmatched = found[~found["matched"]].reindex(found.index)  # a matched record is found through its segment
    return {
        **columns(found, _TOLD),
        **columns(unmatched, ("route", "source_file")),
        "source_place": [place_in(release.lang, place) or None for place in unmatched["source_place"]],
        **places(found),
        "shapes": _lines_and_rings(found[found["geometry"].notna()]),
        "on_segments": _on_segments(release, found),
    }


def _lines_and_rings(drawn: pd.DataFrame) -> dict[str, Any]:
    """Each with its `record`. The outer ring of an area `is_filled`."""
    parts, owners = shapely.get_parts(geometries(drawn), return_index=True)
    is_line = shapely.get_dimensions(parts) == 1
    rings, areas = shapely.get_rings(parts, return_index=True)
    vertices, ring = shapely.get_coordinates(rings, return_index=True)
    outlines = shapely.linestrings(vertices, indices=ring) if len(rings) else rings  # a ring may be simplified away
    return {
        "paths": paths(np.concatenate([parts[is_line], outlines]), _VERTICES),
        "record": drawn.index[np.concatenate([owners[is_line], owners[areas]])].tolist(),
        "is_filled": [False] * int(is_line.sum()) + (np.diff(areas, prepend=-1) > 0).tolist(),
    }


def _on_segments(release: Release, found: pd.DataFrame) -> dict[str, list[int]]:
    pairs = release.frame(f"SELECT damage_id, segment_id FROM {release.table('damage_segments')} ORDER BY ALL")
    return {
        "record": pd.Index(found.loc[~found["is_restriction"], "id"]).get_indexer(pairs["damage_id"]).tolist(),
        "segment": pd.Index(release.segments["segment_id"]).get_indexer(pairs["segment_id"]).tolist(),
    }
