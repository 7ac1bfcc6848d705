"""Empty tables for a new study."""

from transforms.sources.registry import SOURCES

_SELDOM_NEEDED = {"x", "y", "datum", "outcome"}


def templates() -> dict[str, str]:
    """For each tabular form, a file name and its heading row as CSV."""
    return {
        f"{form.name}.csv": ",".join(field.name for field in form.fields if field.name not in _SELDOM_NEEDED) + "\n"
        for source in SOURCES.values()
        for form in source.forms
        if form.medium == "table"
    }
