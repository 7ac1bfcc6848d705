"""Reasons in files that gave the study nothing, and in zip files with such members."""

from collections.abc import Iterator

from flows.health.facts import Facts, accept_entry
from flows.health.reason import Reason, as_stored
from transforms.messages.message import Message, say
from transforms.settings.sources.recipe_text import toml_value, without_recipe

# The first release has no Japanese of a finding.
_REJECTIONS = """
    SELECT file_id, path, first(COLUMNS('^message(_ja)?$')) FROM quality_issues
    WHERE severity = 'rejected' {only} GROUP BY file_id, path ORDER BY path"""
# A release has no status for a member. It is lost whole where a rejection has no place, or is of the file's form.
_WHOLE_MEMBERS = """
    AND lower(path) LIKE '%.zip/%' AND (place IS NULL OR place = 'header' AND records > 0 OR code IN (
        'unreadable_file', 'unknown_encoding', 'unknown_version', 'xml_entity', 'missing_column', 'missing_crs',
        'unknown_crs', 'ambiguous_table', 'repeated_heading', 'wrong_source'))"""


def rejected_files(facts: Facts) -> Iterator[Reason]:
    lost = [file for file in facts.files if file.is_lost]
    causes = _rejections(facts, "") if lost else {}
    for file in lost:
        accept = accept_entry("file_rejected", file.file_id)
        finding = causes[file.file_id][0][1] if file.file_id in causes else ""
        if file.sha256:
            way_out = {"source": file.source, "withdraw": toml_value(file.withdrawal)}
            message = say("file_rejected", path=file.path, finding=finding, **way_out)
        else:
            message = say("file_rejected.not_captured", path=file.path, finding=finding, accept=accept)
        yield Reason(message, file.source, file.path, accept=accept)


def rejected_members(facts: Facts) -> Iterator[Reason]:
    archives = [
        file
        for file in facts.files
        if file.status == "read" and not file.is_lost and file.path.lower().endswith(".zip")
    ]
    members = _rejections(facts, _WHOLE_MEMBERS) if archives else {}
    for file in (file for file in archives if file.file_id in members):
        accept, own = accept_entry("file_rejected", file.file_id), members[file.file_id]
        message = say("file_rejected.members", count=len(own), path=own[0][0], finding=own[0][1], accept=accept)
        yield Reason(message, file.source, file.path, accept=accept)


def _rejections(facts: Facts, only: str) -> dict[str, list[tuple[str, Message]]]:
    """By file: each path in it with its first rejection, less the recipe that may follow the sentence."""
    found: dict[str, list[tuple[str, Message]]] = {}
    for file_id, path, *texts in facts.rows("quality_issues", _REJECTIONS.format(only=only)):
        english, japanese = (without_recipe(text).partition("\n")[0] for text in (texts[0], texts[-1]))
        found.setdefault(file_id, []).append((path, as_stored("finding", english, japanese)))
    return found
