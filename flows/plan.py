"""The releases that a range of days wants, and what came of them.

A night and a backfill differ only in the range.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from flows.code_version import code_version
from flows.health.reason import Health, Reason, health_of
from transforms.intake.captures import Capture
from transforms.intake.inventory import take_inventory
from transforms.settings.study import Settings
from warehouse.intake.own_files import OwnFiles
from warehouse.store.sealed import digest


@dataclass(frozen=True)
class Wanted:
    """Days on which no file arrived share one release."""

    first_day: date
    last_day: date
    data_date: str | None
    """The date of the latest file; None before the first."""
    inputs_digest: str
    release_id: str
    own_files: OwnFiles

    @property
    def days(self) -> list[str]:
        return [str(self.first_day + timedelta(days)) for days in range((self.last_day - self.first_day).days + 1)]


@dataclass(frozen=True)
class ReleaseSpan:
    """A run of days and the release that stands for them."""

    first_day: date
    last_day: date
    release_id: str | None
    """None for days before the study's first file."""
    built: bool
    """False where the release was there already."""


@dataclass(frozen=True)
class RunResult:
    releases: list[ReleaseSpan]
    current_release_id: str | None
    notices: list[str] = field(default_factory=list)
    reasons: list[Reason] = field(default_factory=list)
    """Why the study needs a person, as it stands after the run."""

    @property
    def health(self) -> Health:
        return health_of(self.reasons)


def plan_releases(
    ledger: Sequence[Capture], settings: Settings, own_files: OwnFiles, first_day: date, last_day: date
) -> list[Wanted]:
    file_dates = {entry.file_date for entry in ledger}
    starts = [first_day, *sorted(day for day in map(date.fromisoformat, file_dates) if first_day < day <= last_day)]
    ends = [*(start - timedelta(1) for start in starts[1:]), last_day]
    plan = []
    for start, end in zip(starts, ends, strict=True):
        inputs = inputs_digest(ledger, settings, own_files, start)
        data_date = max((day for day in file_dates if day <= start.isoformat()), default=None)
        plan.append(Wanted(start, end, data_date, inputs, digest([inputs, code_version()])[:16], own_files))
    return plan


def inputs_digest(ledger: Sequence[Capture], settings: Settings, own_files: OwnFiles, day: date) -> str:
    inputs = [take_inventory(ledger, day.isoformat(), settings.sources), release_settings(settings)]
    return digest([*inputs, own_files] if own_files else inputs)  # a stored rollback holds by this digest


def release_settings(settings: Settings) -> dict[str, Any]:
    """When the nights run, how they are watched, and where their reports and copies go changes no result."""
    aside = {"schedule", "report", "health", "alerts", "publish"}
    return settings.model_dump(mode="json", exclude=aside, exclude_none=True)
