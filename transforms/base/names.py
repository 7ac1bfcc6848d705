"""When two typed names are the same name."""

import re

import pandas as pd

_UNSEEN = re.compile(r"[\s\u180e\u200b-\u200f\u2060\ufeff]")
# The long-vowel mark is a dash between characters that are not kana, and between a lone kana and a digit:
# イー1 is イ-1, but センター1 keeps it.
_DASHES = re.compile(
    r"[\u00ad\u02d7\u2010-\u2015\u2043\u2212\u2500\u2501\u2796]"
    r"|(?<=[^ぁ-ヿ])ー(?=[^ぁ-ヿ])|(?<=[ぁ-ヺ])(?<![ぁ-ヺー-ヿ].)ー(?=\d)"
)


def name_key(names: pd.Series) -> pd.Series:
    """A key that ignores width, case and spaces, so that 幹線９号 meets 幹線9号. For matching, never for display.

    Published ids are hashes of it, so it must stay as it is.
    """
    number, distinct = pd.factorize(names.astype("str"))
    keys = distinct.str.normalize("NFKC").str.casefold().str.replace(r"\s+", "", regex=True)
    return pd.Series(keys.array.take(number, allow_fill=True), names.index, "str", names.name)


def loose_key(names: pd.Series) -> pd.Series:
    """`name_key` that also ignores the kind of dash and spaces of no width, so that Bー1 meets B-1."""
    keys = name_key(names).map(lambda key: _DASHES.sub("-", _UNSEEN.sub("", key)), na_action="ignore")
    return keys.astype("str")
