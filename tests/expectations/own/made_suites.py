"""A small table with every type of column, and suites on it."""

import json
from datetime import date

import pandas as pd
import shapely

from expectations.own.running import run_own_suite
from expectations.own.suites import parse_suites
from transforms.base.columns import Column
from transforms.base.frames import typed_frame
from warehouse.tables.table import Table

TYPES = {"id": "integer", "cm": "float", "n": "integer", "open": "boolean", "day": "date", "end": "date"}
COLUMNS = (
    *(Column(name, kind, "", "") for name, kind in (TYPES | {"route": "text", "geometry": "geometry"}).items()),
    Column("size", "text", "", "", values=("small", "large")),
)
TABLE = Table("made", "", "", ("id",), COLUMNS)
ROWS = {
    "id": [1, 2, 3, 4, 5],
    "cm": [1.0, 2.0, 3.0, 30.0, None],
    "n": [0, 1, 2, None, 4],
    "open": [True, True, False, None, True],
    "day": [date(2024, 1, 1), date(2024, 1, 2), date(2024, 1, 3), None, date(2024, 2, 1)],
    "end": [date(2024, 1, 2), date(2024, 1, 1), None, None, date(2024, 2, 2)],
    "route": ["国道8号", "国道8号", "a&b", None, "{}"],
    "geometry": [shapely.Point(136, 36)] * 5,
    "size": ["small", "small", "small", "large", None],
}
FRAME = typed_frame(pd.DataFrame(ROWS), COLUMNS).assign(geometry=shapely.to_wkb(ROWS["geometry"]))


def expect(kind, about=None, **kwargs):
    return {"type": f"expect_{kind}", "kwargs": kwargs, **(about or {})}


def suite_text(*expectations):
    return json.dumps({"name": "ours", "expectations": expectations}, ensure_ascii=False)


def parsed(text, path="checks/made.json"):
    return parse_suites({path: text}, {"made": TABLE})[0]


def result_of(expectation, frame=FRAME):
    results = run_own_suite(parsed(suite_text(expectation)), frame)
    return json.loads(results.to_json(orient="records"))[0]
