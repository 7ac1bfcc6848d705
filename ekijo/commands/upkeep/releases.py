from ekijo.commands.options import OutputFormat, StudyFolder
from ekijo.output import Format, print_rows
from warehouse.intake.ledger import load_ledger
from warehouse.release.history import load_history
from warehouse.release.manifests import list_releases
from warehouse.store.study import open_study
from warehouse.upkeep.staleness import stale_days

COLUMNS = ("release_id", "state", "first_day", "last_day", "files", "records", "rejected", "built_at", "code_version")


def releases(study: StudyFolder, format: OutputFormat = Format.table) -> None:
    opened = open_study(study)
    history, stored = load_history(opened), list_releases(opened)
    stale = {history.days[day] for day in stale_days(history, stored, load_ledger(opened))}
    rows = []
    for release in sorted(stored, key=lambda release: release.data_date or ""):
        name = release.release_id
        days = sorted(day for day, release_id in history.days.items() if release_id == name)
        state = "current" if name == history.current else "stale" if name in stale else "past" if days else "superseded"
        counts = (
            sum(source[count] for source in release.summary["sources"]) for count in ("files", "kept", "rejected")
        )
        built = (f"{release.built_at[:19]}Z", release.code_version)
        rows.append((name, state, min(days, default=None), max(days, default=None), *counts, *built))
    print_rows(COLUMNS, rows, format)
