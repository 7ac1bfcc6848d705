from types import SimpleNamespace

import pandas as pd

from tests.reading import codes, link
from transforms.base.names import loose_key
from transforms.countermeasures.references import named_boring

SPELLINGS = ["No.A‐2", "no.a–2", "No.A—2", "Ｎｏ．Ａ－２", "No.Aｰ2", "No.A ー 2", "No.A\u200b−\u00a02", "No.A─2"]


def table(heading, rows):
    return "\n".join([heading, *(",".join(map(str, row)) for row in rows)])


def test_a_long_vowel_beside_kana_is_no_dash():
    keys = loose_key(pd.Series(["センター1", "1ーア", "港ー1", "Bー", None, "イー1", "港ｲｰ2", "イーグル"]))
    assert keys.fillna("none").tolist() == ["センター1", "1ーア", "港-1", "bー", "none", "イ-1", "港イ-2", "イーグル"]


def test_rows_find_their_boring_by_any_dash():
    numbered = [(name, depth) for depth, name in enumerate(SPELLINGS, 1)]
    files = {
        "sites.csv": "boring,lon,lat\nNo.A-2,139.9,35.6\nNo.A2,139.8,35.6",
        "tests.csv": table("boring,start_depth_m,n_value", [(*row, 5) for row in numbered]),
        "layers.csv": table("boring,bottom_m,soil", [(*row, "砂") for row in numbered]),
    }
    linked = link(files, {"lab.csv": "boring,top_m,bottom_m,fines_pct\nNo.A―2,1,2,10"})
    boring_id = linked["sites"].set_index("boring")["boring_id"]["No.A-2"]
    found = [linked[name]["boring_id"].tolist() for name in ("tests", "layers", "samples")]
    assert found == [[boring_id] * 8, [boring_id] * 8, [boring_id]]
    design = SimpleNamespace(boring="No.Aー2", survey=None)
    assert named_boring(design, linked["sites"])["boring_id"].tolist() == [boring_id]


def test_borings_that_differ_only_in_a_dash_keep_their_own_rows():
    files = {
        "sites.csv": "boring,lon,lat\nB-1,139.9,35.6\nBー1,139.8,35.6",
        "tests.csv": "boring,start_depth_m,n_value\nB-1,1,5\nBー1,1,9\nB―1,2,7",
    }
    linked = link(files)
    tests = linked["tests"].merge(linked["sites"], on="boring_id")
    assert dict(zip(tests["lon"], tests["n_value"], strict=True)) == {139.9: 5, 139.8: 9}
    assert codes(linked) == ["ambiguous_boring"]
    assert named_boring(SimpleNamespace(boring="Bー1", survey=None), linked["sites"])["lon"].tolist() == [139.8]
