"""What runs leave for later runs and for `ekijo status`. Not in the cache, whose loss must not look like health."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from warehouse.store.sealed import read_sealed, spare_of, write_with_spare
from warehouse.store.study import Study

Json = dict[str, Any]


@dataclass
class RunNotes:
    under_way: Json | None = None
    """The run that has begun and not ended. It stays if the process is killed."""
    last_run: Json | None = None
    last_night: Json | None = None
    """The last run that reached today, as a backfill of the past does not."""
    baselines: Json = field(default_factory=dict)
    """Earlier figures that health compares with. The releases that they are from may have been pruned."""
    alerts: Json = field(default_factory=dict)
    """What has been told. No address is kept, nor anything made from one."""


def run_notes_path(study: Study) -> Path:
    return study.store / "runs.json"


def load_run_notes(study: Study) -> RunNotes:
    """Empty where both copies are damaged, since that must not stop a night."""
    path = run_notes_path(study)
    return RunNotes(**(read_sealed(path) or read_sealed(spare_of(path)) or {"last_run": _of_first_version(study)}))


def save_run_notes(study: Study, notes: RunNotes) -> None:
    write_with_spare(study, run_notes_path(study), asdict(notes))


def _of_first_version(study: Study) -> Json | None:
    """It kept `started_at` and an English `outcome` in the cache."""
    return read_sealed(study.cache / "last_run.json")
