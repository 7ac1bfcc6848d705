"""Feeds: files that each list all that is in force, under a name that changes from day to day."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from transforms.base.findings import findings_for
from transforms.messages.message import Message, say
from transforms.settings.sources.file_patterns import below_source, literal_pattern, matches
from transforms.settings.sources.recipe_text import recipe_text
from transforms.settings.sources.section import SourceSettings

_DAY = r"(?:(?:20)?\d\d[01]\d[0-3]\d|(?:20\d\d|(?<=[rR和])\d\d?)[-_.年]\d\d?[-_.月]\d\d?|[01]\d[0-3]\d|\d\d?月\d\d?)"
_STAMP = re.compile(rf"(?<!\d){_DAY}(?:[-_ T日]?\d\d(?:[-_:時]?\d\d){{0,2}})?(?!\d)")


def feeds_of(files: pd.DataFrame, settings: Mapping[str, SourceSettings]) -> pd.Series:
    """For each file, a name of the feed that it is an edition of, or NULL."""
    feeds = pd.Series(None, files.index, dtype="str")
    for source, own in settings.items():
        if own.replaces or any(recipe.replaces for recipe in own.files):
            paths = files.loc[files["source"] == source, "path"]
            stated = map(own.feed_of, paths)
            feeds[paths.index] = [f"feed {source} {match}" if replaces else None for replaces, match in stated]
    return feeds


def piling_up(files: pd.DataFrame, settings: Mapping[str, SourceSettings]) -> list[pd.DataFrame]:
    """Yesterday's list of closures, left in force, keeps roads closed that have opened."""
    own = settings.get("restrictions")
    in_force = files[(files["source"] == "restrictions") & (files["status"] == "read")]
    if own is None or own.append:
        return []
    names = {at: below_source(path, "restrictions") for at, path in in_force["path"].items()}
    alike: dict[str, list[object]] = {}
    for at, name in names.items():
        if own.feed_of(in_force["path"][at])[0] is None:
            alike.setdefault(_STAMP.sub("\0", name), []).append(at)
    found = []
    for shape, members in alike.items():
        if len(members) > 1 and "\0" in shape:
            others = [name for at, name in names.items() if at not in members]
            recipe = _recipes(shape, [names[at] for at in members], others)
            message = say("feed_piling_up", count=len(members), recipe=recipe)
            first_path = in_force["path"][members[0]]
            found.append(findings_for(in_force.loc[members[-1:]], message, first_path))
    return found


def _recipes(shape: str, members: Sequence[str], others: Sequence[str]) -> Message:
    """Any stamp will do, unless that would take in a file that is no part of the feed."""
    loose = literal_pattern(shape).replace("\0", "[0-9]*[0-9]")
    caught = [other for other in others if matches(loose, other)]
    # A month or a day may have one digit or two.
    alike = _STAMP.sub(lambda stamp: re.sub(r"\d+", _digits_like, stamp[0]), literal_pattern(members[-1]))
    match = alike if caught and all(matches(alike, name) for name in members) else loose
    apart = [{"match": literal_pattern(other), "replaces": False} for other in caught if matches(match, other)]
    recipes = [recipe_text("restrictions", keys) for keys in (*apart, {"match": match, "replaces": True})]
    return say("lines", lines=recipes)


def _digits_like(digits: re.Match[str]) -> str:
    return "[0-9]*" if len(digits[0]) <= 2 else "[0-9]" * len(digits[0])
