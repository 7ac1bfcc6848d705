"""When two typed names are the same name."""

import pandas as pd


def name_key(names: pd.Series) -> pd.Series:
    """A key that ignores width, case and spaces, so that 幹線９号 meets 幹線9号. For matching, never for display."""
    return names.astype("str").str.normalize("NFKC").str.casefold().str.replace(r"\s+", "", regex=True)
