"""A program of its own: a map file on standard input, its layers as JSON on standard output.

It imports next to nothing of the project, so that it starts quickly.
"""

import json
import sys
from typing import Any

if sys.platform == "linux":
    import resource
elif sys.platform == "win32":
    from transforms.base.windows_processes import join_new_job
if __name__ == "__main__":
    # pyogrio would import these, which takes longer than reading most layers.
    sys.modules.update(dict.fromkeys(("geopandas", "pandas", "pyarrow", "pyproj", "shapely")))  # type: ignore[arg-type]

import pyogrio.raw


def main(encoding: str | None, most_rows: int, most_cells: int, memory_bytes: int, seconds: int) -> dict[str, Any]:
    _cap(memory_bytes, seconds)
    data = sys.stdin.buffer.read()
    layers, tables = [], []
    rows = cells = 0
    for name, geometry_type in pyogrio.list_layers(data):
        if not geometry_type:
            tables.append(name)
            continue
        info = pyogrio.read_info(data, layer=name, encoding=encoding, force_feature_count=True)
        rows += info["features"]
        cells += info["features"] * len(info["fields"])
        if rows > most_rows or cells > most_cells:
            break
        # Unlike the Arrow reader, this one turns arcs into short straight pieces.
        meta, _, shapes, columns = pyogrio.raw.read(
            data, layer=name, encoding=encoding, force_2d=True, datetime_as_string=True
        )
        layers.append(
            {
                "name": name,
                "crs": meta["crs"],
                "stated_count": info["features"],
                "fields": meta["fields"].tolist(),
                "columns": [_values(column) for column in columns],
                "shapes": [wkb and wkb.hex() for wkb in shapes],
            }
        )
    return {"layers": layers, "tables": tables, "rows": rows, "cells": cells}


def _cap(memory_bytes: int, seconds: int) -> None:
    if sys.platform == "linux":
        for kind, most in (
            (resource.RLIMIT_DATA, memory_bytes),
            (resource.RLIMIT_CPU, seconds + 1),  # ends it even if GDAL never lets another thread run
            (resource.RLIMIT_CORE, 0),
        ):
            held = resource.getrlimit(kind)[0]
            resource.setrlimit(kind, (most if held == resource.RLIM_INFINITY else min(most, held),) * 2)
    elif sys.platform == "win32":
        join_new_job(memory_bytes, seconds + 1)


def _values(column: Any) -> list[Any]:
    if column.dtype == "float32":  # so that 0.1 is not 0.100000001
        column = column.astype(str).astype(float)
    return [None if value != value else value for value in column.tolist()]


if __name__ == "__main__":
    try:
        answer = json.dumps(main(*json.loads(sys.argv[1])), default=str)
    except UnicodeError:
        answer = json.dumps({"failure": "encoding"})
    except MemoryError:
        answer = json.dumps({"failure": "memory"})
    sys.stdout.write(answer)
