"""Keeping report.html that of the current release, in a study that asks for it."""

import subprocess
from pathlib import Path

from flows.steps import Step, call_directly
from transforms.base.children import child_command
from transforms.messages.message import Message, say
from transforms.settings.study import ReportSettings
from warehouse.release.history import load_history
from warehouse.store.study import Study

_PATIENCE_S = 1800


def report_file(study: Study) -> Path:
    return study.root / "report.html"


def report_mark(release_id: str, lang: str) -> str:
    """The line near the top of a report that says what it shows."""
    return f'<meta name="ekijo-report" content="{release_id} {lang}">'


def refresh_report(study: Study, settings: ReportSettings, step: Step = call_directly) -> list[Message]:
    """Gives notices, not errors: the release is published whatever becomes of its report."""
    release_id = load_history(study).current
    if not settings.write or release_id is None or shows_release(study, release_id, settings.lang):
        return []
    return step("report", _write_report, study, settings.lang)


def shows_release(study: Study, release_id: str, lang: str) -> bool:
    try:
        with report_file(study).open("rb") as file:
            return report_mark(release_id, lang).encode() in file.read(1024)
    except OSError:
        return False


def _write_report(study: Study, lang: str) -> list[Message]:
    # The report belongs to the package above this one.
    command = child_command("ekijo", "report", str(study.root), "--lang", lang)
    try:
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", timeout=_PATIENCE_S)
    except (OSError, subprocess.TimeoutExpired) as error:
        cause: Message | str = str(error)
    else:
        if done.returncode == 0:
            return []
        cause = done.stderr.strip().rpartition("\n")[2] or say("notice.exit_status", status=done.returncode)
    return [say("notice.report_behind", cause=cause)]
