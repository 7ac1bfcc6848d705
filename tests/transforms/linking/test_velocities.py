import pytest

from tests.reading import codes, element, layer, link, log


def test_a_layer_takes_the_travel_time_mean_of_ps_logging():
    intervals = [(0, 3, 100), (3, 7, 400), (7, 8, -1)]
    logged = [element("S波試験", 上端深度=top, 下端深度=bottom, 速度=vs) for top, bottom, vs in intervals]
    linked = link({"a.xml": log(layer(2), layer(6), layer(10), *logged), "b.xml": log(layer(2), name="B-2")})
    layers = linked["layers"].sort_values(["source_file", "bottom_m"])
    assert layers["vs_m_s"].fillna(0).tolist() == pytest.approx([100, 4 / (1 / 100 + 3 / 400), 0, 0])
    assert codes(linked) == []


@pytest.mark.parametrize("heading", ["vs_m_s", "Vs (m/s)", "S波速度(m/sec)"])
def test_a_table_of_layers_may_give_vs(heading):
    layers = f"boring,bottom_m,soil,{heading}\nB,2,砂,120\nB,4,砂,\n"
    linked = link({"sites.csv": "boring,lon,lat\nB,139.9,35.6\n", "layers.csv": layers})
    assert linked["layers"]["vs_m_s"].fillna(0).tolist() == [120, 0]


def test_real_ps_logging(real_data):
    """The file logs 100 m/s down to 3 m and 560 below, under layers that end at 0.2, 2.3, 5.7 and 10 m."""
    linked = link({"a.xml": (real_data / "boring_versions/BOREHOLE_K-NET_BED10117000010012.xml").read_bytes()})
    assert linked["layers"]["vs_m_s"].tolist() == pytest.approx([100, 100, 3.4 / (0.7 / 100 + 2.7 / 560), 560])
