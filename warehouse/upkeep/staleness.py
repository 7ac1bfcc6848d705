"""Which days' releases lack a file that came late."""

from bisect import bisect_right
from collections.abc import Sequence

from transforms.intake.captures import Capture
from warehouse.intake.ledger import ledger_digest
from warehouse.release.history import History
from warehouse.release.manifests import Release


def stale_days(history: History, releases: Sequence[Release], ledger: Sequence[Capture]) -> list[str]:
    built_from = {release.release_id: release.ledger_digest for release in releases}
    file_dates = ["", *sorted({entry.file_date for entry in ledger})]
    data_dates = {day: file_dates[bisect_right(file_dates, day) - 1] for day in history.days}
    digests = {data_date: ledger_digest(ledger, data_date) for data_date in set(data_dates.values())}
    return sorted(day for day, name in history.days.items() if built_from.get(name) != digests[data_dates[day]])
