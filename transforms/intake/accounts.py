"""What became of every record. Kept and rejected are counted apart, so that the audit can hold them against read."""

import numpy as np
import pandas as pd

from transforms.base.findings import findings_for, join_findings
from transforms.base.frames import DTYPES, Tables, is_among, positions_among
from transforms.messages.message import say


def count_log_records(**logs: pd.DataFrame) -> Tables:
    return {"kept_log_records": _counts(logs)}


def account_for_records(
    editions: pd.DataFrame,
    sites: pd.DataFrame,
    kept_log_records: pd.DataFrame,
    absorbed_records: pd.DataFrame,
    findings: pd.DataFrame,
    **records: pd.DataFrame,
) -> Tables:
    def total(rows: pd.DataFrame) -> pd.Series:
        places = positions_among(rows["file_id"], editions["file_id"]) + 1  # 0 takes the rows of no file
        sums = np.bincount(places, rows["records"].to_numpy(float, na_value=0), len(editions) + 1)
        return pd.Series(sums[1:].astype(np.int64), editions.index, "Int64")

    source_files = editions.assign(
        source=editions["source"].where(editions["source"] != ""),
        file_date=editions["file_date"].astype(DTYPES["date"]),
        records_kept=total(pd.concat([kept_log_records, _counts(records), absorbed_records])),
        records_rejected=total(findings[findings["severity"] == "rejected"]),
        records_replaced=editions["records_replaced"] + total(absorbed_records[absorbed_records["replaced"]]),
    )
    # What a stage says of the study, it says in each part of the borings.
    of_study = findings[findings["path"] == "study.toml"]
    findings = findings.drop(of_study.index[of_study.duplicated()])
    issues = join_findings([findings, _overwritten_logs(editions, sites)])
    issues["source"] = issues["path"].str.extract(r"^([^/]+)/", expand=False)
    return {"source_files": source_files, "quality_issues": issues.sort_values("path", kind="stable")}


def _counts(records: Tables) -> pd.DataFrame:
    file_ids = pd.concat([table["file_id"] for table in records.values()])
    return file_ids.value_counts(sort=False).reset_index(name="records")


def _overwritten_logs(editions: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """A log corrected in its name or position is another boring, and the earlier one would stay unnoticed."""
    read = editions[editions["status"] == "read"]
    overwritten = read[read["path"].duplicated(keep="last") & read["has_xml"]]
    lingering = overwritten[is_among(overwritten["file_id"], sites["file_id"])]
    return findings_for(
        lingering.assign(source_file=lingering["path"]),
        say("overwritten_log_kept"),
        lingering["path"].str.replace(r"^[^/]+/", "", regex=True) + "@" + lingering["sha256"].str[:12],
    )
