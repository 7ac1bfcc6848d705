"""In words, all that a boring's figures rest on and its log does not say."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ekijo.sheets.logs import Case, Log, Row
from ekijo.words import Words
from transforms.messages.places import place_in

_MOST_PLACES = 12
_SETTINGS = ("n_factor", "overridden_tests", "skip_ages", "skip_strata", "h2_stratum")


def assumption_lines(log: Log, words: Words) -> list[str]:
    """What holds for some scenarios only names them."""
    holds_for = defaultdict(list)
    for case in log.cases:
        for line in _assumed(log, case, words["assumed"]):
            holds_for[line].append(case.result["scenario"])
    return [
        line if len(names) == len(log.cases) else f"[{', '.join(names)}] {line}" for line, names in holds_for.items()
    ]


def finding_lines(findings: Iterable[Row], words: Words, own_file: str = "") -> list[str]:
    """One for each message, with its places. A place in `own_file` goes without the path."""
    places = defaultdict(list)
    for finding in findings:
        message = finding["message_ja" if words["lang"] == "ja" else "message"]
        value = finding["value"] and f"({finding['value']})"
        parts = (
            "" if finding["path"] in (own_file, "study.toml") else finding["path"],
            place_in(words["lang"], finding["place"]),
            value,
        )
        places[f"{words['severity'][finding['severity']]}: {message}"].append(" ".join(filter(None, parts)))
    lines = []
    for said, cases in places.items():
        more = [words["more"].format(count=len(cases) - _MOST_PLACES)] * (len(cases) > _MOST_PLACES)
        where = "; ".join(filter(None, [*cases[:_MOST_PLACES], *more]))
        lines.append(f"{said} [{where}]" if where else said)
    return lines


def _assumed(log: Log, case: Case, words: Words) -> Iterator[str]:
    result = case.result
    judged = [row for row in case.depths if row["fl"] is not None]
    if result["water_table_source"] == "default":
        yield words["water"]
    if result["water_table_source"] == "setting" or result["water_table_change_m"]:
        yield words["own_water"].format_map(result)
    if result["design_motion"]:
        yield words["second_hand"]
    if result["ground_type_source"] == "assumed":
        yield words["ground_type"]
    for name, column, source in (
        ("default_fines", "property_source", "default"),
        ("regression", "property_source", "regression"),
        ("default_d50", "d50_source", "default"),
    ):
        if count := sum(row[column] == source for row in judged):
            yield words[name].format(count=count, judged=len(judged), fines_from_n1=result["fines_from_n1"])
    if count := sum(layer["unit_weight_source"] == "default" for layer in log.layers):
        yield words["weights"].format(count=count, layers=len(log.layers))
    if result["untested_m"]:
        yield words["untested"].format_map(result)
    if result["pl_is_lower_bound"] and result["judged_depth_m"] < 20 and not result["ends_in_firm_ground"]:
        yield words["short_log"].format_map(result)
    if soft := [f"{row['depth_m']:.2f}" for row in case.depths if row["is_soft_fill"]]:
        yield words["soft_fill"].format(depths=", ".join(soft))
    yield words["silt" if result["judge_silt"] else "no_silt"]
    yield from (words[name].format_map(result) for name in _SETTINGS if result[name])
    yield words["rules"].format_map(result)
