"""Which release stands for which day, and which is current. Writing this file is the commit of a publication."""

from dataclasses import asdict, dataclass, field
from pathlib import Path

from warehouse.store.sealed import read_with_spare, write_with_spare
from warehouse.store.study import Study


@dataclass
class History:
    days: dict[str, str] = field(default_factory=dict)
    """The release last built or confirmed for each day."""
    published: list[str] = field(default_factory=list)
    """The releases that runs have made current, in that order."""
    rolled_back_to: str | None = None
    held_inputs: str | None = None
    """A rollback holds for as long as the digest of the study's inputs is this one."""

    @property
    def current(self) -> str | None:
        return self.rolled_back_to or (self.published[-1] if self.published else None)

    @property
    def latest_day(self) -> str | None:
        return max(self.days, default=None)

    @property
    def earlier(self) -> list[str]:
        """Where a rollback would go, the first choice first. A backfilled release may never have been current."""
        found = []
        for order in (self.published, [self.days[day] for day in sorted(self.days)]):
            if self.current in order:
                found += order[::-1][order[::-1].index(self.current) :]
        return [release_id for release_id in found if release_id != self.current]


def history_path(study: Study) -> Path:
    return study.store / "history.json"


def load_history(study: Study) -> History:
    return History(**(read_with_spare(history_path(study)) or {}))


def save_history(study: Study, history: History) -> None:
    write_with_spare(study, history_path(study), asdict(history))
