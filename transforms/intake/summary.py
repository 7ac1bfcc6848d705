"""The figures of a release that a run prints. They are kept in its manifest, as plain JSON values."""

import json
from typing import Any

import pandas as pd

from transforms.base.frames import is_among

MOST_LISTED = 200
SUMMARISED_TABLES = {
    "source_files": (
        "file_id",
        "source",
        "status",
        "records_read",
        "records_kept",
        "records_rejected",
        "records_replaced",
    ),
    "quality_issues": None,
    "successions": None,
    "survey_coverage": None,
}
"""With the columns that are needed, if not all."""


def summarise(
    source_files: pd.DataFrame, quality_issues: pd.DataFrame, successions: pd.DataFrame, coverage: pd.DataFrame
) -> dict[str, Any]:
    counted = source_files[source_files["status"].isin(["read", "rejected"])]
    sources = counted.groupby(counted["source"].fillna("-")).agg(
        files=("status", "size"),
        read=("records_read", "sum"),
        kept=("records_kept", "sum"),
        rejected=("records_rejected", "sum"),
        replaced=("records_replaced", "sum"),
    )
    rejections = quality_issues[quality_issues["severity"] == "rejected"]
    rejected_ids = source_files.loc[source_files["status"] == "rejected", "file_id"]
    whole_files = rejections[rejections["file_id"].isin(rejected_ids)].drop_duplicates("file_id")
    codes = quality_issues.groupby(["severity", "code"]).size().rename("count")
    # Of the editions that gave way together, the one to name is the one that had been in force.
    replaced = successions[successions["replaced_by"].notna()].sort_values("usable", kind="stable")
    replaced = replaced.drop_duplicates("replaced_by", keep="last")
    read_paths = successions.loc[successions["status"] == "read", "path"]
    latest = replaced[is_among(replaced["replaced_by"], read_paths)].sort_index()
    return {
        "coverage": _plain(coverage),
        "sources": _plain(sources.reset_index()),
        "findings": _plain(codes.reset_index().sort_values("count", ascending=False, kind="stable")),
        "rejected_file_count": len(rejected_ids),
        "rejected_files": _plain(whole_files[["path", "place", "message", "message_ja"]].head(MOST_LISTED)),
        "rejected_rows": _plain(
            rejections.loc[
                ~rejections["file_id"].isin(rejected_ids), ["path", "place", "value", "message", "message_ja"]
            ].head(MOST_LISTED)
        ),
        "editions": _plain(latest[["path", "records_replaced", "replaced_by", "successor_records"]].tail(MOST_LISTED)),
    }


def _plain(frame: pd.DataFrame) -> list[dict[str, Any]]:
    return json.loads(frame.to_json(orient="records"))
