"""Where to bore next."""

from ekijo.report.release import Part, Release, records
from ekijo.words import Words


def build(release: Release, words: Words) -> Part | None:
    if not release.forecast or all(places.empty for places in release.forecast.next_borings):
        return None
    return Part(view={"blocks": [records(places) for places in release.forecast.next_borings]})
