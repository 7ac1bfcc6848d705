"""The gate on inputs. A row that fails goes to `quality_issues`, and the rest goes on."""

import pandas as pd

from expectations.check import Check
from expectations.declared import between, column_checks, no_orphans, orphans, unique
from expectations.verdicts import Verdict, results_table, validate
from transforms.base.findings import findings_for, join_findings
from transforms.base.frames import Tables, look_up
from transforms.intake.remoteness import km_from_rest
from transforms.messages.message import Message, say
from transforms.roads.network.names import best_routes, fitting_routes
from transforms.roads.network.routes import named_lines
from transforms.settings.roads import RoadSettings
from transforms.sources.records import RECORD_TABLES

FAR_KM = 30
LEAST_SHARE_KEPT = 0.8
KEYS = {"sites": ("boring_id",), "layers": ("boring_id", "bottom_m"), "tests": ("boring_id", "depth_m")}
# A district or a river may be so large that its representative point says little.
PLACED = ("sites", "road_lines", "damage_records", "restriction_records", "pipe_lines", "landfill_polygons")
CHECK_TABLES = ("log_checks", "record_checks", "nearness_checks", "edition_checks")


def validate_logs(**logs: pd.DataFrame) -> Tables:
    return _validate(logs, RoadSettings(), "log_checks")


def validate_records(roads_settings: RoadSettings, **records: pd.DataFrame) -> Tables:
    return _validate(records, roads_settings, "record_checks")


def check_nearness(**placed: pd.DataFrame) -> Tables:
    """A record far from the rest is named, and kept."""
    verdicts, findings = [], []
    for name, km in km_from_rest(placed, FAR_KM).items():
        frame = placed[name].assign(km_from_rest=km.round(1))
        [verdict] = validate(name, frame, [between("near_the_rest", "km_from_rest", 0, FAR_KM)])
        far = frame.loc[verdict.failed_rows]
        verdicts.append(verdict)
        findings.append(findings_for(far, say("far_from_rest"), far["km_from_rest"]))
    return {"nearness_checks": results_table("inputs", verdicts), "findings": join_findings(findings)}


def check_editions(successions: pd.DataFrame) -> Tables:
    verdicts, findings = _shrinkage(successions)
    return {"edition_checks": results_table("inputs", verdicts), "findings": join_findings(findings)}


def _validate(records: Tables, roads: RoadSettings, checks_name: str) -> Tables:
    kept: Tables = {}
    verdicts: list[Verdict] = []
    findings: list[pd.DataFrame] = []
    for name in filter(records.__contains__, RECORD_TABLES):  # sites and roads come before the rows that refer to them
        rows = kept[name] = records[name]
        if rows.empty:
            continue
        frame, checks = _suite(name, rows, kept, roads)
        table_verdicts = validate(name, frame, checks)
        passed, table_findings = _apply(frame, table_verdicts)
        kept[name] = rows if passed.all() else rows[passed].reset_index(drop=True)
        verdicts += table_verdicts
        findings += table_findings
    return kept | {checks_name: results_table("inputs", verdicts), "findings": join_findings(findings)}


def _suite(name: str, rows: pd.DataFrame, kept: Tables, roads: RoadSettings) -> tuple[pd.DataFrame, list[Check]]:
    frame = rows.drop(columns="geometry", errors="ignore")
    checks = list(column_checks(column for column in RECORD_TABLES[name] if column.type != "geometry"))
    if name in KEYS:
        checks.append(unique(KEYS[name]))
    if "boring_id" in rows and name != "sites":
        frame["unknown_boring"] = orphans(rows, kept["sites"], ["boring_id"])
        checks.append(no_orphans("known_boring", "unknown_boring"))
    if name in ("pavement_records", "restriction_records") and len(kept["road_lines"]):
        names = rows["route"].where(rows["geometry"].isna())  # a position outranks a name
        fits = best_routes(fitting_routes(names, named_lines(kept["road_lines"])["route"], roads.aliases))
        frame["unknown_route"] = names.where(~names.isin(fits["name"]))
        routes = fits.groupby("name")["route"].agg(" / ".join)[fits["name"].value_counts() > 1].astype("str")
        frame["ambiguous_route"] = names + ": " + routes.reindex(names).set_axis(names.index)
        checks += [no_orphans("known_route", "unknown_route"), no_orphans("one_route", "ambiguous_route")]
    return frame, checks


def _apply(frame: pd.DataFrame, verdicts: list[Verdict]) -> tuple[pd.Series, list[pd.DataFrame]]:
    """Which rows pass, and the findings. A row is rejected once, for its first fault."""
    passed = pd.Series(True, frame.index)
    findings = []
    for verdict in verdicts:
        if verdict.success:
            continue
        check = verdict.check
        failed = frame[frame.index.isin(verdict.failed_rows) & passed]
        columns = check.columns
        if check.name == "unique_key":
            failed = failed[failed.duplicated(columns)]
        findings.append(findings_for(failed, _rejection(check), failed[columns[-1]]))
        passed[failed.index] = False
    return passed, findings


def _rejection(check: Check) -> Message:
    """Readers reject most of these first; this is the second line."""
    return {
        "not_null": say("missing_value.at_gate", column=check.column),
        "known_value": say("unknown_code", column=check.column),
        "in_range": say("out_of_range.at_gate", column=check.column),
        "unique_key": say("repeated_key", column=check.column),
        "known_boring": say("boring_rejected"),
        "known_route": say("unknown_route"),
        "one_route": say("ambiguous_route"),
    }[check.name]


def _shrinkage(editions: pd.DataFrame) -> tuple[list[Verdict], list[pd.DataFrame]]:
    """An edition much shorter than the one it replaces is often a cut export, or new rows under an old name."""
    replaced = editions[editions["replaced_by"].notna() & (editions["records_replaced"] > 0)]
    in_force = editions[editions["status"].isin(["read", "passed_over"])].drop_duplicates("path", keep="last")
    last = replaced.sort_values("usable", kind="stable").drop_duplicates("replaced_by", keep="last")
    before = last.set_index("replaced_by")["records_replaced"]
    frame = in_force.assign(before=look_up(in_force["path"], before)).dropna(subset="before")
    if frame.empty:
        return [], []
    frame["share_of_last_edition"] = (frame["records_read"] / frame["before"]).astype(float)
    verdicts = validate("editions", frame, [between("did_not_shrink", "share_of_last_edition", LEAST_SHARE_KEPT, None)])
    shrunk = frame.loc[verdicts[0].failed_rows]
    counts = shrunk["before"].astype("Int64").astype("str") + " to " + shrunk["records_read"].astype("str")
    return verdicts, [findings_for(shrunk, say("source_shrank"), counts)]
