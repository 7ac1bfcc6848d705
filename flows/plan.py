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
from transforms.intake.inventory import StudyFile, take_inventory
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
    ledger: Sequence[Capture] = field(repr=False)
    files: Sequence[StudyFile] = field(repr=False)
    """The inventory of these days."""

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


def split_days(ledger: Sequence[Capture], first_day: date, last_day: date) -> list[tuple[date, date]]:
    """The first and the last day of each release: a new one begins on each day that has a file."""
    file_dates = map(date.fromisoformat, {entry.file_date for entry in ledger})
    starts = [first_day, *sorted(day for day in file_dates if first_day < day <= last_day)]
    return list(zip(starts, [*(start - timedelta(1) for start in starts[1:]), last_day], strict=True))


def plan_release(
    ledger: Sequence[Capture], settings: Settings, own_files: OwnFiles, first_day: date, last_day: date
) -> Wanted:
    """One at a time, since each holds a list of all its files."""
    day = first_day.isoformat()
    files = take_inventory(ledger, day, settings.sources)
    inputs = [files, release_settings(settings)]
    inputs_digest = digest([*inputs, own_files] if own_files else inputs)  # a stored rollback holds by this digest
    data_date = max((known for known in {entry.file_date for entry in ledger} if known <= day), default=None)
    release_id = digest([inputs_digest, code_version()])[:16]
    return Wanted(first_day, last_day, data_date, inputs_digest, release_id, own_files, ledger, files)


def release_settings(settings: Settings) -> dict[str, Any]:
    """When the nights run, how they are watched, and where their reports and copies go changes no result."""
    aside = {"schedule", "report", "health", "alerts", "publish"}
    return settings.model_dump(mode="json", exclude=aside, exclude_none=True)
