"""How much of the records and of the road a scenario's figures rest on, and the sentences that say so."""

from dataclasses import dataclass

from ekijo.report.wording import km, number, percent
from ekijo.words import Words


@dataclass(frozen=True)
class Coverage:
    """A row of `survey_coverage`."""

    event: str | None
    damage_matched: int
    damage_unmatched: int
    damage_rejected: int
    damage_files_rejected: int
    restrictions_matched: int
    restrictions_unmatched: int
    restrictions_rejected: int
    restriction_files_rejected: int
    records_without_event: int
    road_m: float
    surveyed_m: float
    assumed_surveyed_m: float
    ground_known_m: float
    surveyed_with_ground_m: float

    @property
    def left_out(self) -> dict[str, int]:
        """What is in no segment's figures."""
        counts = {
            "unmatched": self.damage_unmatched + self.restrictions_unmatched,
            "rejected": self.damage_rejected + self.restrictions_rejected,
            "files": self.damage_files_rejected + self.restriction_files_rejected,
            "without_event": self.records_without_event,
        }
        return {name: count for name, count in counts.items() if count}

    def lengths(self) -> dict[str, str]:
        """For a sentence's fields."""
        parts = {
            "surveyed": self.surveyed_m,
            "assumed": self.assumed_surveyed_m,
            "unsurveyed": self.road_m - self.surveyed_m,
            "ground": self.ground_known_m,
            "no_ground": self.road_m - self.ground_known_m,
            "both": self.surveyed_with_ground_m,
        }
        shares = {f"{name}_share": percent(part, self.road_m) for name, part in parts.items() if self.road_m}
        return {name: km(part) for name, part in parts.items()} | shares | {"road": km(self.road_m)}


def opening_lines(coverage: Coverage, first_version: bool, words: Words) -> list[tuple[str, str]]:
    """Each with its heading."""
    said, lengths, c = words["coverage"], coverage.lengths(), coverage
    records = {
        "damage": (c.damage_matched, c.damage_unmatched, c.damage_rejected, c.damage_files_rejected),
        "restrictions": (
            *(c.restrictions_matched, c.restrictions_unmatched),
            *(c.restrictions_rejected, c.restriction_files_rejected),
        ),
    }
    lines = {name: [said["records"].format(*map(number, counts))] for name, counts in records.items()}
    if c.event is not None:
        lines["event"] = [said["event"].format(event=c.event)]
        lines["event"] += [said["without_event"].format(count=number(c.records_without_event))] * bool(
            c.records_without_event
        )
    if c.road_m:
        lines["survey"] = [survey_extent(c, first_version, words)]
        lines["survey"] += [said["unsurveyed"].format(**lengths)] * (c.surveyed_m < c.road_m)
        lines["ground"] = [said["ground"].format(**lengths)]
        lines["ground"] += [said["both"].format(**lengths)] * bool(c.surveyed_m and c.ground_known_m)
        lines["ground"] += [said["no_ground"].format(**lengths)] * (c.ground_known_m < c.road_m)
    else:
        lines["survey"] = [said["no_roads"]]
    return [(words["coverage_headings"][name], words["space"].join(parts)) for name, parts in lines.items()]


def survey_extent(coverage: Coverage, first_version: bool, words: Words) -> str:
    name = "surveyed" if not coverage.assumed_surveyed_m else "taken" if first_version else "partly_assumed"
    return str(words["coverage"][name].format(**coverage.lengths()))


def shortfall(coverage: Coverage, words: Words) -> str:
    """Empty where every record is in the figures."""
    counts = [words["left_out"][name].format(number(count)) for name, count in coverage.left_out.items()]
    return str(words["coverage"]["shortfall"].format(counts=words["comma"].join(counts))) if counts else ""


def damage_basis(coverage: Coverage, first_version: bool, words: Words) -> str:
    """For the head of a section that shows damage. Empty where it rests on every record and every road."""
    whole = coverage.surveyed_m == coverage.road_m and not coverage.assumed_surveyed_m
    sentences = ["" if whole else survey_extent(coverage, first_version, words), shortfall(coverage, words)]
    return str(words["space"].join(filter(None, sentences)))
