"""What concerns one run rather than a release: files that wait, and settings that name no file."""

from collections.abc import Iterator, Sequence
from datetime import date

from flows.operate.idle_recipes import idle_recipe_notices
from transforms.intake.captures import Capture
from transforms.intake.inventory import idle_withdrawals
from transforms.messages.message import Message, say
from transforms.settings.study import Settings
from warehouse.store.study import Study


def notices(
    study: Study, ledger: Sequence[Capture], settings: Settings, today: date, unsteady: Sequence[str]
) -> Iterator[Message]:
    for path in unsteady:
        yield say("notice.unsteady", path=path)
    for source, entry in idle_withdrawals(ledger, settings.sources):
        yield say("notice.idle_withdrawal", source=source, entry=entry)
    yield from idle_recipe_notices(study, ledger, settings.sources)
    day = today.isoformat()
    if future := sorted(entry.path for entry in ledger if entry.file_date > day):
        yield say("notice.future_files", count=len(future), path=future[0])
    if not ledger:
        yield say("notice.empty_inbox")
