"""Synthetic files of shaking, and the shaking that a scenario gives to places."""

import pandas as pd

from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.scenario import Scenario
from transforms.settings.sources.section import SourceSettings
from transforms.shaking.stage import assign_shaking, pga_at
from transforms.sources.ground.motions import MOTIONS

FAULT = {"lon": 136.2, "lat": 36.1, "depth_km": 10, "kind": "crustal"}


def read(files):
    inputs = [InputFile(name, f"motions/{name}", data) for name, data in files.items()]
    return read_files(MOTIONS, inputs, SourceSettings())


def shakemap(percent_g=((10, 40), (20, 80)), lons=(136.0, 136.2), lats=(36.2, 36.0), unit="pctg"):
    """Its rows run from the north."""
    rows = "".join(
        f"{lon} {lat} 5.5 {value}\n"
        for lat, row in zip(lats, percent_g, strict=True)
        for lon, value in zip(lons, row, strict=True)
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="synthetic" shakemap_version="2">
<event magnitude="7.1"/>
<grid_specification nlon="{len(lons)}" nlat="{len(lats)}"/>
<grid_field index="1" name="LON" units="dd"/><grid_field index="2" name="LAT" units="dd"/>
<grid_field index="4" name="PGA" units="{unit}"/><grid_field index="3" name="MMI" units="intensity"/>
<grid_data>
{rows}</grid_data>
</shakemap_grid>
""".encode()


def shaken(lon_lat, files=None, district=None, **settings):
    """A row for each place, as a boring, and the findings. A segment or a cell there must get the same PGA."""
    places = pd.DataFrame(lon_lat, columns=["lon", "lat"], dtype=float)
    places = places.assign(boring_id=places.index.astype("str"), district=pd.Series(district, places.index, "str"))
    scenario, tables = Scenario(name="s", **{"method": "jra2012"} | settings), read(files or {})
    records = [tables[name] for name in MOTIONS.tables]
    result = assign_shaking(places, *records, (scenario,))
    rows = result["boring_shaking"].set_index("boring_id").reindex(places["boring_id"])
    pd.testing.assert_series_equal(
        pd.Series(pga_at(places, scenario, *records)), rows["pga_gal"], check_index=False, check_names=False
    )
    assert list(result["varying_scenarios"]["scenario"]) == ["s"]
    findings = result["findings"]
    return rows, dict(zip(findings["code"], findings["value"], strict=True))
