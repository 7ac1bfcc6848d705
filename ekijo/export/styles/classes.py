"""What each layer can be coloured by, in the report's classes and colours."""

from itertools import pairwise
from pathlib import Path

from ekijo import report
from ekijo.export.styles.qml import Class
from ekijo.report.scales import (
    DAMAGE_COLOURS,
    FORECAST_SCALES,
    GROUND_COLOURS,
    GROUND_SCALES,
    RANKS,
    UNKNOWN_COLOUR,
    UNRANKED_COLOUR,
)
from ekijo.words import Words, load_words

STYLED = {
    "segment_overlay": ("traffic_rank", "vertical_rank", "pl"),
    "segment_forecast": ("p_damage", "p_large", "p_pl_over_15"),
    "next_borings": ("priority",),
    "liquefaction_borings": ("pl", "land_rank"),
    "mesh_hazard": ("pl",),
}
"""A style for each of these columns."""
CHANCE_LIMITS = FORECAST_SCALES["p_damage"].limits
_ASSUMED_COLOUR = "#c4b98f"
_LAND_RANKS = {"C": 3, "B3": 2, "B2": 2, "B1": 1, "A": 0}
_NEXT_BORING_COLOUR = "#c2185b"
_B2_COLOUR = "#4a8fbc"


def style_words(lang: str) -> Words:
    of_report = load_words(Path(report.__file__).parent / "assets" / "words.toml", lang)
    return of_report | load_words(Path(__file__).with_name("words.toml"), lang)


def classes_of(column: str, columns: list[str], words: Words) -> list[Class]:
    """From the gravest down, and last what is unknown. `columns` are the layer's, which an old release has fewer of."""
    if column == "priority":
        return [Class(words["next_boring"], None, _NEXT_BORING_COLOUR, numbered_by=column)]
    if column in words["rank_meanings"]:
        known, unknown = _ranks(column, columns, words["rank_meanings"][column]), words["not_surveyed"]
    elif column == "pl":
        known, unknown = _pl(columns, words), words["unknown_ground"]
    elif column == "land_rank":
        known, unknown = _land_ranks(), words["unknown_ground"]
    else:
        known, unknown = _chances(column, words), words["not_assessed"]
    return [*known, Class(unknown, None, UNKNOWN_COLOUR, is_doubtful=True)]


def _ranks(column: str, columns: list[str], meanings: Words) -> list[Class]:
    none, *damaged = (
        Class(meanings[rank], f"{column} = '{rank}'", DAMAGE_COLOURS[grade], grade) for grade, rank in enumerate(RANKS)
    )
    unranked = Class(meanings["unranked"], f"{column} IS NULL AND surveyed", UNRANKED_COLOUR, 2)
    if "surveyed_source" not in columns:  # the first version took every road as surveyed
        return [*damaged[::-1], unranked, Class(meanings["assumed"], none.condition, _ASSUMED_COLOUR, is_doubtful=True)]
    assumed = Class(meanings["assumed"], f"{none.condition} AND surveyed_source = 'reach'", _ASSUMED_COLOUR)
    return [
        *damaged[::-1],
        unranked,
        assumed,
        none._replace(condition=f"{none.condition} AND surveyed_source <> 'reach'"),
    ]


def _land_ranks() -> list[Class]:
    return [
        Class(rank, f"land_rank = '{rank}'", _B2_COLOUR if rank == "B2" else GROUND_COLOURS[grade], grade)
        for rank, grade in _LAND_RANKS.items()
    ]


def _pl(columns: list[str], words: Words) -> list[Class]:
    limits, labels = GROUND_SCALES["pl"].limits, words["pl_classes"].values()
    conditions = [
        f"pl <= {limits[0]}",
        *(f"pl > {low} AND pl <= {high}" for low, high in pairwise(limits)),
        f"pl > {limits[-1]}",
    ]
    classes = [Class(*one, grade) for grade, one in enumerate(zip(labels, conditions, GROUND_COLOURS, strict=True))]
    if "pl_is_lower_bound" not in columns:
        return classes[::-1]
    whole = [one._replace(condition=f"{one.condition} AND NOT pl_is_lower_bound") for one in classes[:-1]]
    bounds = [
        Class(
            words["or_worse"].format(label=one.label),
            f"{one.condition} AND pl_is_lower_bound",
            one.colour,
            one.gravity,
            True,
        )
        for one in classes[:-1]
    ]
    return [classes[-1], *whole[::-1], *bounds[::-1]]


def _chances(column: str, words: Words) -> list[Class]:
    least, most = CHANCE_LIMITS[0], CHANCE_LIMITS[-1]
    bands = [
        (words["chance_under"].format(high=least), f"{column} < {least}"),
        *(
            (words["chance_between"].format(low=low, high=high), f"{column} >= {low} AND {column} < {high}")
            for low, high in pairwise(CHANCE_LIMITS)
        ),
        (words["chance_at_least"].format(low=most), f"{column} >= {most}"),
    ]
    return [Class(label, condition, GROUND_COLOURS[grade], grade) for grade, (label, condition) in enumerate(bands)][
        ::-1
    ]
