"""How the last run ended, for `ekijo status`."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from transforms.base.errors import EkijoError
from transforms.messages.message import Message, say
from warehouse.store.sealed import read_sealed, write_sealed
from warehouse.store.study import Study


@contextmanager
def recording_run(study: Study) -> Iterator[None]:
    started_at = datetime.now().astimezone().isoformat(timespec="seconds")

    def record(outcome: Message) -> None:
        with suppress(OSError):  # a full disk is the run's own error to report
            content = {"started_at": started_at, "outcome": outcome.text("en"), "outcome_ja": outcome.text("ja")}
            write_sealed(study, study.cache / "last_run.json", content, durable=False)

    record(say("status.interrupted"))  # stands if the process is killed
    try:
        yield
    except Exception as error:
        record(say("status.failed", error=error.message if isinstance(error, EkijoError) else str(error)))
        raise
    record(say("status.done"))


def load_last_run(study: Study) -> dict[str, str] | None:
    return read_sealed(study.cache / "last_run.json")
