"""Text on a PDF page: the font, what it lacks, and breaking lines."""

import re
import unicodedata
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

FONT = "IPAexGothic"
_STAND_INS = {"≤": "≦", "≥": "≧"}
# A line may break after a Latin word or any other character, but not before closing punctuation.
_PIECE = re.compile(r"(?:[（「]?[!-˿Ͱ-⋿]{1,24}|[（「]?.)[、。）」]* *")


@cache
def load_font() -> TTFont:
    """The one that matplotlib-fontja ships. Importing that would import Matplotlib."""
    package = find_spec("matplotlib_fontja")
    assert package and package.origin
    font = TTFont(FONT, Path(package.origin).parent / "fonts" / "ipaexg.ttf")
    pdfmetrics.registerFont(font)
    return font


def text_width(text: str, size: float) -> float:
    return float(load_font().stringWidth(text, size))


def drawable(text: str) -> str:
    """A character that the font lacks is shown by its code, so that two names never look alike."""
    return "".join(map(_drawable, unicodedata.normalize("NFC", text) if _has_marks(text) else text))


@lru_cache(maxsize=4096)
def broken(text: str, width: float, size: float) -> tuple[str, ...]:
    lines = []
    for paragraph in map(drawable, text.splitlines()):
        line, used = "", 0.0
        for piece in _PIECE.findall(paragraph) if text_width(paragraph, size) > width else [paragraph]:
            if line and used + text_width(piece.rstrip(), size) > width:
                lines.append(line.rstrip())
                line, used = "", 0.0
            line, used = line + piece, used + text_width(piece, size)
        lines.append(line)
    return tuple(lines)


def cut_to(text: str, width: float, size: float) -> str:
    first, *rest = broken(" ".join(text.split()), width - size, size) or ("",)
    return first + "…" * bool(rest)


def _has_marks(text: str) -> bool:
    """As in the names of files from macOS. Other text is not normalised, which would change some kanji."""
    return any(map(unicodedata.combining, text))


@cache
def _drawable(character: str) -> str:
    if character.isspace() and character != "　":
        return " "
    known = load_font().face.charToGlyph
    for shown in (character, _STAND_INS.get(character), unicodedata.normalize("NFKC", character)):
        if shown and all(ord(one) in known and ord(one) >= 32 for one in shown):
            return shown
    return f"[U+{ord(character):04X}]"
