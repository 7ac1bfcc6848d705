"""A check: one expectation of Great Expectations, under a name of ours."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Check:
    name: str
    expectation: str
    """The name of a class in `great_expectations.expectations`."""
    parameters: dict[str, Any]

    @property
    def columns(self) -> list[str]:
        named = [self.parameters[key] for key in ("column", "column_A", "column_B") if key in self.parameters]
        return named or self.parameters.get("column_list", [])

    @property
    def column(self) -> str | None:
        return ", ".join(self.columns) or None

    @property
    def terms(self) -> dict[str, Any]:
        """The parameters without the column."""
        return {key: value for key, value in self.parameters.items() if key != "column"}
