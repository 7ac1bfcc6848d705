"""Reasons in a delivery's new records: too many were rejected, or lie on no road.

A delivery is the files of one source and date that one run captured, so later good files do not dilute a bad one.
Of a register that grows from edition to edition, only the growth is new.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from flows.health.facts import LOG_SOURCES, Facts, FileRow, accept_entry
from flows.health.reason import Reason
from transforms.messages.message import say
from transforms.settings.sources.recipe_text import toml_value

_OFF_ROAD_FINDINGS = """
    SELECT file_id, count(DISTINCT (path, place)) FROM quality_issues WHERE code IN ('damage_unmatched',
    'damage_without_route', 'damage_beyond_route', 'restriction_unmatched', 'restriction_beyond_route',
    'pavement_unmatched') GROUP BY file_id"""


class _Tally(NamedTuple):
    """Of one file. It is remembered, because a release has no findings of the editions that it replaced."""

    delivery: str
    """As an entry of `accept`."""
    records: int
    bad: int
    records_before: int = 0
    """Of the last edition that was sound or accepted."""
    bad_before: int = 0
    most_new: int | None = None
    """The new records of the edition that first had these bad ones. Rows that are added later do not dilute them."""
    doubted: bool = False

    @property
    def new_bad(self) -> int:
        return max(self.bad - self.bad_before, 0)

    @property
    def new(self) -> int:
        growth = self.records - self.records_before
        new = growth if growth >= max(self.new_bad, 1) else self.records  # else it is written afresh
        return max(min(new, self.most_new or new), self.new_bad)


class _Excess(NamedTuple):
    accept: str
    worst: FileRow
    bad: int
    new: int


def too_many_rejected(facts: Facts) -> Iterator[Reason]:
    limit_pct = facts.settings.health.max_rejected_pct
    counts = {file: (file.records_read, file.records_rejected) for file in _in_force(facts)}
    has_bad_logs = any(bad and file.source in LOG_SOURCES for file, (_, bad) in counts.items())
    sound = facts.records_of_sound_logs if has_bad_logs else {}
    for excess in _excesses(facts, "too_many_rejected", counts, limit_pct, sound):
        message = say("too_many_rejected", limit_pct=limit_pct, **_values(excess))
        yield Reason(message, excess.worst.source, excess.worst.path, accept=excess.accept)


def off_the_roads(facts: Facts) -> Iterator[Reason]:
    limit_pct = facts.settings.health.max_off_road_pct
    files = [file for file in _in_force(facts) if file.source in ("damage", "restrictions", "pavement")]
    flagged = dict(facts.rows("quality_issues", _OFF_ROAD_FINDINGS)) if files else {}
    # A record that passes a route's end has a finding, although it may lie on the route in part.
    unplaced = _unplaced_by_path(facts) if flagged else Counter()
    counts = {}
    for file in files:
        most = file.records_kept if file.source == "pavement" else min(unplaced[file.path], file.records_kept)
        counts[file] = (file.records_kept, min(flagged.get(file.file_id, 0), most))
    for excess in _excesses(facts, "off_the_roads", counts, limit_pct, {}):
        message = say("off_the_roads", limit_pct=limit_pct, **_values(excess))
        yield Reason(message, excess.worst.source, excess.worst.path, accept=excess.accept)


def has_doubted_records(facts: Facts) -> bool:
    """Call after the two above."""
    return any(not facts.accepts(entry) for entries in facts.baselines.get("doubted", {}).values() for entry in entries)


def _in_force(facts: Facts) -> list[FileRow]:
    """A file that is lost whole is a reason of its own."""
    return [file for file in facts.files if file.status == "read" and not file.is_lost]


def _unplaced_by_path(facts: Facts) -> Counter[str]:
    placed = {
        one for (one,) in facts.rows("restriction_segments", "SELECT DISTINCT restriction_id FROM restriction_segments")
    }
    restrictions = facts.rows("restrictions", "SELECT source_file, restriction_id FROM restrictions")
    paths = [path for path, one in restrictions if one not in placed]
    paths += [
        path
        for (path,) in facts.rows("damage_points", "SELECT source_file FROM damage_points WHERE segment_id IS NULL")
    ]
    # A zip file's records name their member.
    return Counter(path[: at + 4] if (at := path.lower().find(".zip/")) >= 0 else path for path in paths)


def _excesses(
    facts: Facts,
    code: str,
    counts: Mapping[FileRow, tuple[int, int]],
    limit_pct: float,
    sound: Mapping[tuple[str, str, int], int],
) -> list[_Excess]:
    """`counts` has the records of each file, and the bad ones among them; `sound` the other records of deliveries."""
    others = {accept_entry(code, *key): records for key, records in sound.items()}
    remembered = {file_id: _Tally(*tally) for file_id, tally in facts.baselines.get(code, {}).items()}
    names: dict[tuple[object, ...], str] = {}

    def delivery_of(file: FileRow) -> str:
        key = (file.source, file.file_date, facts.batch_of(file))
        return names.get(key) or names.setdefault(key, accept_entry(code, *key))

    deliveries: dict[str, dict[FileRow, _Tally]] = defaultdict(dict)
    for file, (records, bad) in counts.items():
        tally = _tally(facts, file, _Tally(delivery_of(file), records, bad), remembered)
        deliveries[tally.delivery][file] = tally
    # When a file is replaced, the others of its delivery do not become a larger share of it.
    outdated: Counter[str] = Counter()
    for delivery, files in deliveries.items():
        for file in (file for own in files for file in facts.earlier_editions.get(own.path, ())):
            outdated[delivery_of(file)] += file.records_replaced * (delivery_of(file) != delivery)

    excesses, kept = [], {}
    for delivery, files in deliveries.items():
        bad, new = sum(one.new_bad for one in files.values()), sum(one.new for one in files.values())
        new += others.get(delivery, 0)
        is_over = 100 * bad > limit_pct * (new + outdated[delivery])
        if is_over:
            excesses.append(_Excess(delivery, max(files, key=lambda file: files[file].new_bad), bad, new))
        for file, tally in files.items():
            if not file.path.lower().endswith(".xml"):  # XML has no editions
                kept[file.file_id] = tally._replace(doubted=is_over and tally.new_bad > 0)
    facts.baselines[code] = kept
    facts.baselines.setdefault("doubted", {})[code] = [excess.accept for excess in excesses]
    return excesses


def _tally(facts: Facts, file: FileRow, whole: _Tally, remembered: Mapping[str, _Tally]) -> _Tally:
    if own := remembered.get(file.file_id):
        return own._replace(records=whole.records, bad=whole.bad)
    earlier = [
        remembered[one.file_id] for one in facts.earlier_editions.get(file.path, ()) if one.file_id in remembered
    ]
    if not earlier:
        return whole
    last = earlier[-1]
    if last.doubted and not facts.accepts(last.delivery):
        return last._replace(records=whole.records, bad=whole.bad, most_new=last.new)
    return whole._replace(records_before=last.records, bad_before=last.bad)


def _values(excess: _Excess) -> dict[str, object]:
    file = excess.worst
    where = {"source": file.source, "day": file.file_date, "path": file.path}
    return where | {
        "bad": excess.bad,
        "new": excess.new,
        "withdraw": toml_value(file.withdrawal),
        "accept": excess.accept,
    }
