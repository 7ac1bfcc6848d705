"""A later table or map layer of the same name replaces the earlier one."""

from collections.abc import Mapping

import pandas as pd

from transforms.findings import findings_for, join_findings
from transforms.frames import Tables, look_up
from transforms.intake.captures import split_date
from transforms.settings.sources import SourceSettings

_STATUS_OF_ROLE = {"companion": "companion", "withdrawn": "withdrawn"}
_ALMOST_A_DATE = r"^[^/]+/\d{4}[-_.年]\d{1,2}[-_.月]\d{1,2}日?/|^[^/]+/(?:19|20)\d\d[01]\d[0-3]\d/"


def choose_editions(
    files: pd.DataFrame,
    readings: pd.DataFrame,
    reading_findings: pd.DataFrame,
    sources_settings: Mapping[str, SourceSettings],
    **records: pd.DataFrame,
) -> Tables:
    """Keep the records of the editions in force. XML is never replaced by path: most deliveries reuse their names."""
    files = files.merge(readings, on="file_id", how="left").assign(source_file=files["path"])
    files["records_read"] = files["records_read"].fillna(0)
    files["status"] = files["status"].fillna(files["role"].map(_STATUS_OF_ROLE)).fillna("rejected")
    files = files.join(_successors(files, sources_settings))

    xml_ids = [table.loc[table["from_xml"], "file_id"] for table in records.values() if "from_xml" in table]
    files["has_xml"] = files["file_id"].isin(pd.concat(xml_ids).unique())
    superseded = files["replaced_by"].notna()
    replaced = superseded & ~files["has_xml"]
    files["records_replaced"] = files["records_read"].where(replaced, 0)
    files.loc[replaced, ["status", "records_read"]] = ["replaced", 0]

    kept: Tables = {}
    superseded_ids = files.loc[superseded, "file_id"]
    for name, table in records.items():
        if superseded_ids.empty:
            kept[name] = table
            continue
        outdated = table["file_id"].isin(superseded_ids) & ~table.get("from_xml", pd.Series(False, table.index))
        kept[name] = table[~outdated].reset_index(drop=True)
        # An archive may hold both: its XML stays while its tables go.
        gone = look_up(files["file_id"], table.loc[outdated, "file_id"].value_counts()).fillna(0).where(~replaced, 0)
        files["records_read"] -= gone.astype("Int64")
        files["records_replaced"] += gone.astype("Int64")
    files.loc[~replaced, ["replaced_by", "successor_records"]] = None

    current = reading_findings[~reading_findings["file_id"].isin(files.loc[replaced, "file_id"])]
    surveys = files["source"].isin(["damage", "restrictions"]) & (files["status"] == "read")
    return kept | {
        "editions": files,
        "survey_files": files.loc[surveys, ["path"]].reset_index(drop=True),
        "findings": join_findings([current, *_unread(files), *_doubtful(files)]),
    }


def _successors(files: pd.DataFrame, sources_settings: Mapping[str, SourceSettings]) -> pd.DataFrame:
    """For each file, the next edition that could be read. An edition that was rejected whole replaces nothing."""
    undated_path = pd.Series([split_date(path)[1] for path in files["path"]], files.index, dtype="str")
    appends = files["source"].isin([name for name, settings in sources_settings.items() if settings.append])
    # Under `append` only a correction replaces: new bytes at the same place in a dated folder, or after a rejection.
    edition = undated_path.where(~appends, files["path"])
    adds = appends & (undated_path == files["path"]) & (files["status"] == "read")
    readable = files[["path", "records_read"]].where(files["status"].isin(["read", "passed_over"]))
    successor = readable.groupby(edition).shift(-1).groupby(edition).bfill()
    successor = successor.where((files["role"] == "data") & ~adds)
    return successor.set_axis(["replaced_by", "successor_records"], axis=1)


def _unread(files: pd.DataFrame) -> list[pd.DataFrame]:
    refused, orphan = (files[files["role"] == role] for role in ("refused", "orphan"))
    alone = "This is one part of a Shapefile whose .shp is missing; put all its parts in one folder."
    return [
        findings_for(refused, "rejected", "file_not_captured", refused["refusal"], records=0),
        findings_for(orphan, "rejected", "shapefile_part_alone", alone, records=0),
    ]


def _doubtful(files: pd.DataFrame) -> list[pd.DataFrame]:
    read = files[files["status"] == "read"]
    undated = pd.Series([split_date(path)[0] is None for path in read["path"]], read.index, dtype=bool)
    misdated = read[undated & read["path"].str.contains(_ALMOST_A_DATE)]
    with_rows = read[~read["has_xml"] & (read["records_read"] > 0) & ~read["path"].str.lower().str.endswith(".shp")]
    first_path = with_rows.groupby(["source", "sha256"])["path"].transform("first")
    return [
        findings_for(
            misdated,
            "warning",
            "folder_not_a_date",
            "The folder is not a valid YYYY-MM-DD, so the file is dated by the day of its capture; "
            "to date it, rename the folder and withdraw this path.",
        ),
        findings_for(
            with_rows[with_rows.duplicated(["source", "sha256"])],
            "warning",
            "file_repeated",
            "The file has the same bytes as the one in `value`, and both are in the study; "
            "if it was renamed or copied, list one of them in the source's `withdraw`.",
            first_path,
        ),
    ]
