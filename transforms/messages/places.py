"""A place in a file, as it is shown. Tables hold places in English, such as "sheet Data, row 12"."""

import re
from collections.abc import Callable

from transforms.messages.message import Message, say

# The first that fits counts: "layer 3" is of a boring log, and "layer roads" of a map.
_PLACES: dict[str, Callable[..., Message]] = {
    r"row (\d+)": lambda number: say("place_row", number=number),
    r"line (\d+)": lambda number: say("place_line", number=number),
    r"feature (\d+)": lambda number: say("place_feature", number=number),
    r"layer (\d+)": lambda number: say("place_soil_layer", number=number),
    r"test (\d+)": lambda number: say("place_test", number=number),
    r"sample (\d+)": lambda number: say("place_sample", number=number),
    r"water level (\d+)": lambda number: say("place_water_level", number=number),
    r"formation (\d+)": lambda number: say("place_formation", number=number),
    r"age (\d+)": lambda number: say("place_age", number=number),
    r"S-wave interval (\d+)": lambda number: say("place_s_wave_interval", number=number),
    r"header": lambda: say("place_header"),
    r"record": lambda: say("place_record"),
    r"design": lambda: say("place_design"),
    r"((?:sheet|layer) .*), (row \d+|feature \d+|header)": lambda whole, part: say(
        "place_within", whole=place_said(whole), part=place_said(part)
    ),
    r"sheet (.*)": lambda name: say("place_sheet", name=name),
    r"layer (.*)": lambda name: say("place_map_layer", name=name),
}


def place_in(lang: str, place: str | None) -> str:
    """Empty for the whole file."""
    said = place_said(place) if isinstance(place, str) else ""  # a frame's NULL is NaN
    return said.text(lang) if isinstance(said, Message) else said


def place_said(place: str) -> Message | str:
    """As a value for another message. A place in the file's own words, such as a header's label, stays as it is."""
    for pattern, said in _PLACES.items():
        if found := re.fullmatch(pattern, place, re.DOTALL):
            return said(*found.groups())
    return place
