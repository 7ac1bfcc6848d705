import pytest

from tests.motions import peer
from tests.reading import codes, read
from transforms.readers.motions import read_motion

VERTICAL = "UD U-D UD1 UD2 UP DWN Down V VER VERT Vertical Z HNZ HLZ BHZ 上下"
HORIZONTAL = "090 0 360 NS E-W EW2 HNE HLN HN1 N L T H1 N76W"


@pytest.mark.parametrize("word", VERTICAL.split())
def test_a_vertical_record_is_known_by_its_header_or_its_name(word):
    assert read_motion(peer(direction=f"{word} (USGS, 5115)")).component == "UD"
    assert read_motion(peer(direction="?"), f"motions/RSN1_TOWN-{word}.AT2").component == "UD"


@pytest.mark.parametrize("word", [*HORIZONTAL.split(), "VERTICAL ARRAY 090", "UP RIVER DAM, 270"])
def test_a_horizontal_record_raises_no_doubt(word):
    motion = read_motion(peer(direction=word), "up/SETUP_V2.AT2")
    assert (motion.component, motion.doubt) == ("horizontal", None)


@pytest.mark.parametrize(
    ("direction", "name", "component", "found"),
    [
        ("?", "ELCDWN.AT2", "UD", []),
        ("?", "CI.PAS..HNZ.2020.AT2", "UD", []),
        ("?", "a_EW.AT2", "horizontal", []),
        ("?", "CHY080.AT2", "horizontal", ["component_assumed"]),
        ("VERONA", "MUD.AT2", "horizontal", ["component_assumed"]),
        ("090", "a-UP.AT2", "horizontal", ["component_assumed"]),
        ("VERONA, UD", "MUD.AT2", "UD", []),
    ],
)
def test_horizontal_is_never_assumed_in_silence(direction, name, component, found):
    tables = read("motions", {name: peer(direction=direction)})
    assert (tables["motion_records"]["component"][0], codes(tables)) == (component, found)


@pytest.mark.parametrize("first_line", ["#K-NET CSV", '\ufeff"#K-NET CSV",,,,'])
def test_a_record_in_csv_form_is_named(first_line):
    (finding,) = read("motions", {"a.csv": f"{first_line}\r\n#Event\r\n"})["findings"].itertuples()
    assert (finding.code, "K-NET ASCII" in finding.message) == ("unsupported_format", True)
