"""Loading the study's own files for a run, so that a wrong one stops it before any work."""

from expectations.own.syntax import parse_json
from flows.code_version import code_version
from warehouse.intake.own_files import OwnFiles, files_in, read_own_files
from warehouse.release.history import load_history
from warehouse.release.manifests import load_release
from warehouse.store.study import Study


def skim_own_files(study: Study) -> OwnFiles:
    """Finds the mistakes that show without a heavy library."""
    files = read_own_files(study)
    for path, text in files_in("checks", files).items():
        parse_json(path, text)
    return files


def load_own_files(study: Study) -> OwnFiles:
    """Finds every mistake that shows without the data."""
    files = skim_own_files(study)
    if files and not _built_from(study, files):
        # Late: a quiet night does without Great Expectations and pandas.
        from expectations.own.suites import parse_suites
        from warehouse.models.graph import all_tables, load_models

        parse_suites(files, all_tables(load_models(files)))
    return files


def _built_from(study: Study, files: OwnFiles) -> bool:
    latest = [load_release(study, release_id) for release_id in load_history(study).published[-1:]]
    return any(release and (release.own_files, release.code_version) == (files, code_version()) for release in latest)
