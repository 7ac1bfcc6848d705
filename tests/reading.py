"""Reading and linking small files in tests. Every call also checks that no record is lost."""

import json

import pandas as pd
import shapely

from transforms.linking.borings import link_borings
from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.parse import parse_toml
from transforms.settings.sources.section import SourceSettings
from transforms.settings.study import Settings
from transforms.sources.registry import SOURCES


def input_files(contents):
    return [InputFile(name, name, data.encode() if isinstance(data, str) else data) for name, data in contents.items()]


def rows_by_file(frames, findings):
    counts = [frame["file_id"].value_counts() for frame in frames]
    totals = pd.concat([*counts, *(part.groupby("file_id")["records"].sum() for part in findings)])
    return {name: count for name, count in totals.groupby(level=0).sum().items() if count}


def read(source, files, /, **settings):
    """`files` is a list of InputFile, or contents by name."""
    files = input_files(files) if isinstance(files, dict) else files
    tables = read_files(SOURCES[source], files, SourceSettings(**settings))
    counted = rows_by_file([tables[name] for name in SOURCES[source].tables], [tables["findings"]])
    readings = tables["readings"]
    assert readings["file_id"].tolist() == [file.file_id for file in files]
    assert counted == {row.file_id: row.records_read for row in readings.itertuples() if row.records_read}
    return tables


def link(borings, soil_tests=()):
    tables = read("borings", borings)
    samples = [tables["logged_samples"], read("soil_tests", soil_tests)["logged_samples"]]
    tables["logged_samples"] = pd.concat(samples, ignore_index=True)
    logged = {name: frame for name, frame in tables.items() if name.startswith("logged_")}
    linked = link_borings(**logged)
    kept = [linked[name] for name in ("sites", "layers", "tests", "samples")]
    assert rows_by_file(kept, [linked["findings"], linked["absorbed_records"]]) == rows_by_file(logged.values(), [])
    return linked


def codes(tables):
    return tables["findings"]["code"].tolist()


def element(tag, **children):
    inner = "".join(f"<{tag}_{name}>{text}</{tag}_{name}>" for name, text in children.items())
    return f"<{tag}>{inner}</{tag}>"


def layer(bottom, soil="砂", symbol=""):
    return element("岩石土区分", 下端深度=bottom, 岩石土名=soil, 岩石土記号=symbol)


def spt(start, blows, penetration=30, remark=""):
    return element("標準貫入試験", 開始深度=start, 合計打撃回数=blows, 合計貫入量=penetration, 備考=remark)


def water(level, code="", day="2001-05-20", remark=""):
    return element("孔内水位", 測定年月日=day, 孔内水位=level, 水位種別コード=code, 水位種別備考=remark)


def log(*rows, version="3.00", name="B-1", survey="調査", datum="1", seconds="0", elevation="2.5", extra=""):
    """Exchange XML of a boring 10 m deep at 139.9 E, 35.65 N."""
    return f"""<?xml version="1.0" encoding="Shift_JIS"?>
<!DOCTYPE ボーリング情報 SYSTEM "BED0300.DTD">
<ボーリング情報 DTD_version="{version}"><標題情報>
<調査基本情報><調査名>{survey}</調査名><ボーリング名>{name}</ボーリング名></調査基本情報>
<経度緯度情報><経度_度>139</経度_度><経度_分>54</経度_分><経度_秒>{seconds}</経度_秒>
<緯度_度>35</緯度_度><緯度_分>39</緯度_分><緯度_秒>00.0</緯度_秒><測地系>{datum}</測地系></経度緯度情報>
<ボーリング基本情報><孔口標高>{elevation}</孔口標高><総掘進長>10.00</総掘進長></ボーリング基本情報>{extra}
</標題情報><コア情報>{"".join(rows)}</コア情報></ボーリング情報>"""


def layer_of(*features):
    """GeoJSON of (WKT, attributes) pairs."""
    listed = [
        {"type": "Feature", "geometry": shapely.from_wkt(wkt).__geo_interface__, "properties": attributes}
        for wkt, attributes in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed})


def values(tables, *columns):
    """The rows of a source's one record table, with None for unknown."""
    frame = next(iter(tables.values()))[list(columns)]
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return [row[0] for row in rows] if len(columns) == 1 else rows


def study_with(toml):
    head = '[study]\nname = "s"\n[[scenario]]\nname = "a"\nmethod = "jra2012"\npga_gal = 200\n'
    return parse_toml((head + toml).encode(), Settings, "study.toml")


def offered(tables, code, *choices):
    """The recipe of a finding, with the # taken off the lines that begin with the choices."""
    found = tables["findings"]
    recipe = found.loc[found["code"] == code, "message"].iloc[0].partition("\n")[2]
    for choice in choices:
        assert f"\n# {choice}" in recipe
        recipe = recipe.replace(f"\n# {choice}", f"\n{choice}", 1)
    return f"{recipe}\n"


def read_with(source, files, toml):
    return read(source, files, **study_with(toml).sources[source].model_dump())
