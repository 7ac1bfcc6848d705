"""[publish]: where else the current release goes. It changes no release."""

import re
from typing import Any

from pydantic import Field, model_validator

from transforms.messages.message import say
from transforms.settings.health import VARIABLE_NAME
from transforms.settings.section import Section

# A bucket and a prefix, with no room for a password or a signature; or a path, with no scheme.
_PARQUET_URL = re.compile(r"s3://[a-z0-9][a-z0-9._-]*(/[^?#@]*)?|(?!.*://|(?i:s3):)\S.*")
_SCHEMA = re.compile(r"(?!pg_)[a-z_][a-z0-9_]{0,62}")


class PublishSettings(Section):
    postgres_env: str | None = Field(
        None, description="Name of the environment variable that holds the URL of a database with PostGIS."
    )
    postgres_schema: str = Field("ekijo", description="The schema of that database which holds this study's tables.")
    parquet_url: str | None = Field(
        None, description="Where Parquet files go: `s3://bucket/prefix`, or a folder, counted from the study's."
    )
    keep_days: float = Field(
        7, ge=1, le=36_500, description="A Parquet file is deleted this long after it has left the current release."
    )
    wait_s: float = Field(
        60, gt=0, le=3600, description="The longest wait for a lock in PostgreSQL, or for an answer from S3."
    )
    take_over: tuple[str, ...] = Field(
        (), description="Marks of studies whose schema or files this one may replace, each as the refusal prints it."
    )

    @model_validator(mode="before")
    @classmethod
    def _holds_no_secret(cls, given: Any) -> Any:
        """Before pydantic's own checks, whose messages would repeat an address that was written here by mistake."""

        def fits(key: str, pattern: re.Pattern[str]) -> bool:
            value = given.get(key) if isinstance(given, dict) else False
            return value is None or (isinstance(value, str) and bool(pattern.fullmatch(value)))

        if not fits("postgres_env", VARIABLE_NAME):
            raise ValueError(say("wrong_setting.postgres_env"))
        if not fits("postgres_schema", _SCHEMA):
            raise ValueError(say("wrong_setting.postgres_schema"))
        if not fits("parquet_url", _PARQUET_URL):
            raise ValueError(say("wrong_setting.parquet_url"))
        return given
