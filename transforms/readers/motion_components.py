"""Whether a PEER AT2 record is vertical or horizontal, which only free text and the file's name tell."""

import re
import unicodedata
from pathlib import PurePosixPath

# Names that mean nothing else, wherever they stand. The last of each are SEED's channels, such as HNZ.
_PLAINLY_VERTICAL = r"UD[12]?|DWN|VRT|VERT|VERTICAL|(?:上下|鉛直)(?:動|成分|方向)?|[BEHS][HLNG]Z"
_PLAINLY_HORIZONTAL = r"(?:NS|EW)[12]?|HORIZONTAL|(?:水平|南北|東西)(?:動|成分|方向)?|[BEHS][HLNG][NE12]"
_VERTICAL = re.compile(rf"{_PLAINLY_VERTICAL}|UP|DOWN|DN|UPDOWN|V|VER|Z")
_HORIZONTAL = re.compile(
    rf"{_PLAINLY_HORIZONTAL}|[NSEWLTXY]|H[12]?|F[NP]|NORTH|SOUTH|EAST|WEST|LONG?|LN|TRANS?|TR|[NS]\d\d?[EW]"
)
_AZIMUTH = re.compile(r"(?:[0-2]?\d?\d|3[0-5]\d|360)(?:DEG(?:REES?)?)?")
# PEER runs station and component together: ELCDWN, CIPASHHZ, CHB008UD.
_VERTICAL_ENDING = re.compile(r".*(?:DWN|[BEH][HLN]Z|UD[12]|\d(?:UD|UP|V|Z))")


def component_in_header(line: str) -> str | None:
    """From the second line, whose last part is the component: `Kobe, 1/16/1995, Nishi-Akashi, 090 (CUE)`."""
    line = unicodedata.normalize("NFKC", line[:500])
    before, _, last = re.sub(r"\([^)]*\)", "", line).rstrip(", \t").rpartition(",")
    words = _words(last)
    whole = "".join(words)
    if before and _AZIMUTH.fullmatch(whole):
        return "horizontal"
    if found := next(filter(None, map(_named, [whole, *words[-1:]])), None):
        return found
    if before and words and len(words[-1]) == 3 and _AZIMUTH.fullmatch(words[-1]):
        return "horizontal"
    return (_named(words[0]) if before and words else None) or _plainly_named(words)


def component_in_name(path: str) -> str | None:
    """A number in a name is no azimuth: it may as well be a station's."""
    words = _words(re.sub(r"(?i)(\.(at2|txt|dat|acc|csv))+$", "", PurePosixPath(path).name))
    if not words:
        return None
    return _named(words[-1]) or _plainly_named(words) or ("UD" if _VERTICAL_ENDING.fullmatch(words[-1]) else None)


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<![A-Z])(U[-_/]D|N[-_/]S|E[-_/]W)(?![A-Z])", lambda pair: pair[0][::2], text.upper())
    return re.findall(r"[A-Z0-9]+|[^\W_A-Z0-9]+", text)


def _named(word: str) -> str | None:
    return "UD" if _VERTICAL.fullmatch(word) else "horizontal" if _HORIZONTAL.fullmatch(word) else None


def _plainly_named(words: list[str]) -> str | None:
    found = {_named(word) for word in words if re.fullmatch(f"{_PLAINLY_VERTICAL}|{_PLAINLY_HORIZONTAL}", word)}
    return found.pop() if len(found) == 1 else None
