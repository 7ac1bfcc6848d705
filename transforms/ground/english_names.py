"""English soil names put word for word into Japanese, whose head noun also comes last, so one rule classes both."""

import re

_WORDS = {
    "very fine": "微細",
    "fine": "細",
    "medium": "中",
    "coarse": "粗",
    "sandy": "砂質",
    "silty": "シルト質",
    "clayey": "粘土質",
    "gravell?y": "礫質",
    "organic": "有機質",
    "(?:sand|silt|mud|clay|lime)stone|(?:bed)?rock|shale|granite|andesite|basalt|tuff|chert": "岩",
    "sands?": "砂",
    "silts?": "シルト",
    "clays?|cohesive soil|peat|loam|mud": "粘土",
    "gravels?|cobbles?|boulders?": "礫",
    "top ?soil": "表土",
    "(?:back|land)?fill|embankment|made ground|reclaimed soil": "盛土",
    "talus|colluvium": "崖錐",
    "concrete|asphalt|pavement": "舗装",
    "soil": "土",
    "and|or": "・",
    "to": "~",
    "grained|layers?|interbedded|alternating": "",
}


def in_japanese(name: str) -> str:
    """Takes a name in lower case. One that is not all ASCII is left as it is."""
    if not name.isascii():
        return name
    name = re.sub(r"\b(?:with|trace|some)\b[^()]*", "", name)  # sand with gravel is sand
    name = re.sub(r"\b(?:medium|very) (?:dense|stiff|loose|soft)\b|-(?=grained)", " ", name)
    for words, japanese in _WORDS.items():
        name = re.sub(rf"\b(?:{words})\b", japanese, name)
    # What is left describes colour or state.
    return re.sub(r"[a-z]+|\s", "", name)
