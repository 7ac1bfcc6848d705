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
        return [self.parameters["column"]] if "column" in self.parameters else self.parameters.get("column_list", [])

    @property
    def column(self) -> str | None:
        return ", ".join(self.columns) or None

    @property
    def terms(self) -> dict[str, Any]:
        """The parameters without the column."""
        return {key: value for key, value in self.parameters.items() if key != "column"}
