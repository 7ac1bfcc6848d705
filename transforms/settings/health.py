"""[health] and [alerts]: when a study needs a person, and who is told. Neither changes a release."""

import re
from typing import Any

from pydantic import Field, model_validator

from transforms.messages.message import say
from transforms.settings.section import Section

VARIABLE_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


class HealthSettings(Section):
    max_rejected_pct: float = Field(
        20, ge=0, le=100, description="A delivery with more of its new records rejected degrades the study."
    )
    max_off_road_pct: float = Field(
        50, ge=0, le=100, description="A delivery with more of its new records on no road degrades the study."
    )
    max_fall_pct: float = Field(
        30, ge=0, le=100, description="A larger fall in an edition's rows, or in what is matched or judged, does too."
    )
    grace_hours: float = Field(
        6, ge=0, le=8784, description="A night that has not ended this long after its time is missed."
    )
    inbox_may_be_empty: bool = Field(False, description="Your office empties the inbox once its files are captured.")
    accept: tuple[str, ...] = Field((), description="Reasons that are as intended, each by the entry that it prints.")


class AlertSettings(Section):
    urls_env: str | None = Field(
        None, description="Name of the environment variable that holds Apprise URLs. Without it no alert is sent."
    )

    @model_validator(mode="before")
    @classmethod
    def _names_a_variable(cls, given: Any) -> Any:
        """Before pydantic's own checks, whose messages would repeat an address that was written here by mistake."""
        name = given.get("urls_env") if isinstance(given, dict) else False
        if name is not None and not (isinstance(name, str) and VARIABLE_NAME.fullmatch(name)):
            raise ValueError(say("wrong_setting.urls_env"))
        return given
