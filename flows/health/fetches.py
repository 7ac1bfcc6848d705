"""Reasons in what could not be fetched. Each stands until a fetch succeeds, whatever other runs come between."""

from collections.abc import Iterator

from flows.health.facts import Facts
from flows.health.reason import Reason, reason_from_json
from transforms.settings.sources.fetch import Fetch
from transforms.settings.study import Settings
from warehouse.intake.fetched import fetch_key, load_fetch_notes


def fetches_of(settings: Settings) -> dict[str, tuple[str, Fetch]]:
    """Each fetch with its source, by the key of its notes."""
    return {
        fetch_key(source, fetch.url, fetch.url_env, fetch.folder, fetch.name): (source, fetch)
        for source, own in settings.sources.items()
        for fetch in own.fetch
    }


def failed_fetches(facts: Facts) -> Iterator[Reason]:
    fetches = fetches_of(facts.settings)
    for key, notes in load_fetch_notes(facts.study).items() if fetches else ():
        if key in fetches:
            yield from map(reason_from_json, notes.reasons)
