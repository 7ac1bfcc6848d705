import pandas as pd
import pytest

from tests.reading import codes, element, layer, link, log, spt, water

SITES = "boring,survey,lon,lat,water_table_m\nB-1,一期,139.9,35.6,1.5\nB-1,二期,139.8,35.6,\nB-2,,139.7,35.6,-99.99\n"


@pytest.mark.parametrize(
    ("blows", "penetration", "remark", "n_value"),
    [
        (50, 12, "", 125),
        (3, 45, "", 2),
        (50, 1, "", 300),
        (50, 0, "", 300),
        ("00", 50, "", 0),
        (99, "", "貫入不能", 99),
        (0, 0, "モンケン自沈", 0),
        (0, 0, "反発", 300),
        (0, "", "貫入不能", 300),
        (0, 0, "", None),
        ("", 30, "", None),
    ],
)
def test_n_value(blows, penetration, remark, n_value):
    linked = link({"a.xml": log(spt(1, blows, penetration, remark))})
    expected = ([], ["no_n_value"]) if n_value is None else ([n_value], [])
    assert (linked["tests"]["n_value"].tolist(), codes(linked)) == expected


def test_tests_are_sorted_and_the_first_at_a_depth_counts():
    linked = link({"a.xml": log(spt(4.15, 7), spt(1, 2), spt(4.15, 9))})
    assert linked["tests"][["depth_m", "n_value"]].to_numpy().tolist() == [[1.15, 2], [4.3, 7]]
    assert codes(linked) == ["repeated_test_depth"]


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ([water(3), water(2), water(-99.99), water(99.99)], 2),
        ([water(1, "91"), water(1.1, remark="水位無し"), water(2, remark="無水掘り")], 2),
        ([water(1, "13"), water(1.5, remark="被圧"), water(4, "12")], 4),
        ([water(1, "23"), water("-")], 1),
        ([water("0.00", day=""), water("0.00", day="0000-00-00"), water(2)], 2),
        ([water("0.00"), water(2)], 0),
        ([water(-0.5)], 0),
        ([water(10.5)], -1),
        ([], -1),
    ],
)
def test_water_table(readings, expected):
    assert link({"a.xml": log(*readings)})["sites"]["water_table_m"].fillna(-1).tolist() == [expected]


def test_layers_run_on_and_take_the_formation_that_overlaps_most():
    formations = [
        element("地層岩体区分", 上端深度=a, 下端深度=b, 地層岩体名=n) for a, b, n in [(0, 2.5, "B"), (2.5, 5, "As")]
    ]
    linked = link({"a.xml": log(layer(2), layer(1), layer(2), layer(5, symbol="S"), layer(9, symbol="M"), *formations)})
    assert linked["layers"][["top_m", "bottom_m", "stratum"]].to_numpy().tolist() == [
        [0, 2, "B"],
        [2, 5, "As"],
        [5, 9, "M"],
    ]
    assert codes(linked) == ["layer_out_of_order"] * 2
    assert linked["absorbed_records"].to_numpy().tolist() == [["a.xml", 2, False]]


@pytest.mark.parametrize(("later_n", "found"), [(5, []), (6, ["boring_replaced"])])
def test_the_later_record_replaces_the_earlier(later_n, found):
    earlier = {"a.xml": log(layer(2), spt(1, 5))}
    linked = link(earlier | {"b.xml": log(layer(2), spt(1, later_n), name="Ｂ-１")})
    assert (linked["tests"]["source_file"].tolist(), codes(linked)) == (["b.xml"], found)
    assert linked["absorbed_records"].to_numpy().tolist() == [["a.xml", 3, True]]
    assert linked["sites"]["boring_id"].tolist() == link(earlier)["sites"]["boring_id"].tolist()


@pytest.mark.parametrize(("name", "borings"), [("", 2), ("B-1", 1)])
def test_elevation_tells_apart_only_borings_without_a_name(name, borings):
    assert len(link({"a.xml": log(name=name), "b.xml": log(name=name, elevation=3)})["sites"]) == borings


def test_rows_of_tables_find_their_boring_by_name_and_survey():
    layers = "boring,survey,bottom_m,soil\nb-1,二期,4,砂\nB-1,,5,砂\nＢ－２,三期,6,砂\nB-3,,7,砂\nB-1,三期,8,砂\n"
    linked = link({"layers.csv": layers, "sites.csv": SITES})
    sites = linked["sites"].sort_values("lon")[["total_depth_m", "water_table_m"]].fillna(-1)
    assert sites.to_numpy().tolist() == [[6, -1], [4, -1], [-1, 1.5]]
    found = dict(zip(linked["findings"]["place"], codes(linked), strict=True))
    assert found == {"row 3": "ambiguous_boring", "row 5": "unknown_boring", "row 6": "unknown_boring"}


def test_samples_find_a_boring_of_xml():
    linked = link({"a.xml": log()}, {"s.csv": "孔名,上端深度,下端深度,Fc(%),Ip\nB-1,1,1.5,22,NP\n"})
    sample = linked["samples"].iloc[0]
    assert (sample.boring_id, sample.fines_pct, sample.plasticity_index) == (linked["sites"]["boring_id"][0], 22, 0)


def test_a_later_file_replaces_layers_and_tests_or_goes_on_below_them():
    files = {
        "a.xml": log(layer(3), spt(1, 5), spt(2, 6)),
        "b.csv": "boring,bottom_m,soil\nB-1,2,粘土\n",
        "c.csv": "boring,bottom_m,soil\nB-1,6,礫\n",
        "d.csv": "boring,start_depth_m,N値\nB-1,2,自沈\n",
    }
    linked = link(files)
    assert linked["layers"]["soil"].tolist() == ["粘土", "礫"]
    assert linked["tests"]["n_value"].tolist() == [5, 0]
    assert codes(linked) == ["layers_replaced", "test_replaced"]


def test_layers_with_tops_may_come_in_any_order_and_a_gap_is_reported():
    linked = link({"a.xml": log(), "b.csv": "boring,top_m,bottom_m,soil\nB-1,3,5,砂\nB-1,0,2,粘土\n"})
    assert (linked["layers"]["top_m"].tolist(), codes(linked)) == ([0, 2], ["layer_top_moved"])


def test_rows_without_any_site_are_rejected():
    linked = link({"a.csv": "boring,bottom_m,soil\nB-1,2,砂\n"})
    assert codes(linked) == ["unknown_boring"]
    pd.testing.assert_frame_equal(linked["layers"], link({})["layers"])
