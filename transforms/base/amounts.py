"""The two commonest kinds of computed column, neither of which can be negative."""

from transforms.base.columns import Column


def amount(name: str, description: str, description_ja: str, unit: str | None = None) -> Column:
    return Column(name, "float", description, description_ja, unit, minimum=0)


def count(name: str, description: str, description_ja: str) -> Column:
    return Column(name, "integer", description, description_ja, minimum=0, nullable=False)
