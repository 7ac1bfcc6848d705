"""Finding English in what should be Japanese."""

import re

# Names are not English: what stands in backticks, and a word joined to _ - . / = or a digit. A table's cells are two
# spaces apart, and a library's own words may be quoted as a detail.
_QUOTED = re.compile(r"`[^`\n]*`|（詳細: [^\n]*）")
_WORD = r"(?<![\w./=-])[A-Za-z][a-z']*(?![\w/=-]|\.\w)"
_RUN = re.compile(rf"{_WORD}(?: {_WORD}){{2,}}", re.ASCII)


def english_in(text):
    """Each run of three or more English words."""
    return _RUN.findall(_QUOTED.sub("「」", text))
