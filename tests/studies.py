"""A small synthetic study, and ways to run and read it."""

import io
import logging
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from datetime import date
from pathlib import Path

import pytest
from pyproj import Transformer

import ekijo
from ekijo.cli import main
from flows.pipeline import run_pipeline
from warehouse.store.study import open_study

SETTINGS = """
[study]
name = "small"

[[scenario]]
name = "quake"
method = "jra2012"
pga_gal = 300
"""
_TO_DEGREES = Transformer.from_crs("EPSG:6677", "EPSG:6668", always_xy=True)


def lon_lat(east_m, north_m=0.0):
    """A point in metres from a spot in plane zone IX."""
    return _TO_DEGREES.transform(6000 + east_m, -40000 + north_m)


def point(east_m, north_m=0.0):
    return "{:.9f},{:.9f}".format(*lon_lat(east_m, north_m))


def damage(*east_m):
    """A table of steps of 12 cm on the road."""
    return "kind,displacement_cm,lon,lat\n" + "".join(f"step,12,{point(east)}\n" for east in east_m)


# One road of 300 m running east, two borings in loose sand beside it, and two steps in its first segment.
FILES = {
    "borings/2011-03-01/sites.csv": f"boring,lon,lat,water_table_m\nB-1,{point(0, 10)},1\nB-2,{point(300, 10)},2\n",
    "borings/2011-03-01/layers.csv": "boring,bottom_m,soil\nB-1,6,中砂\nB-1,20,粘土\nB-2,6,中砂\nB-2,20,粘土\n",
    "borings/2011-03-01/tests.csv": "boring,start_depth_m,n_value\nB-1,3.85,5\nB-2,3.85,10\n",
    "roads/2011-03-01/roads.geojson": '{"type":"FeatureCollection","features":[{"type":"Feature","properties":'
    f'{{"route":"幹線9号"}},"geometry":{{"type":"LineString","coordinates":[[{point(0)}],[{point(300)}]]}}}}]}}',
    "damage/2011-03-14/damage.csv": damage(20, 60),
}


def make_study(folder, files=FILES, settings=SETTINGS):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.toml").write_text(settings, encoding="utf-8")
    deliver(folder, files)
    return folder


def deliver(folder, files):
    for path, content in files.items():
        target = folder / "inbox" / path
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(content if isinstance(content, bytes) else content.encode())


def night(folder, today="2011-04-01", **options):
    """A direct run on a given day."""
    return run_pipeline(open_study(folder), today=date.fromisoformat(today), **options)


def rows(folder, query, as_of=None):
    with ekijo.connect(folder, as_of=as_of) as connection:
        return connection.execute(query).fetchall()


def command(*arguments):
    """As `cli`, but in this process, which has its libraries imported already."""
    output, errors, log = io.StringIO(), io.StringIO(), logging.getLogger("ekijo")
    level = log.level
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(output), redirect_stderr(errors):
        patch.setattr(sys, "argv", ["ekijo", *map(str, arguments)])
        patch.setattr(log, "handlers", [])
        patch.setattr(log, "propagate", log.propagate)
        with pytest.raises(SystemExit) as end:
            main()
    log.setLevel(level)
    return subprocess.CompletedProcess(arguments, end.value.code or 0, output.getvalue(), errors.getvalue())


def cli(*arguments, cwd=None, env=None):
    """The installed command, in a process of its own."""
    inherited = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
    command = [Path(sys.executable).with_name("ekijo"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, env=inherited | (env or {}))
