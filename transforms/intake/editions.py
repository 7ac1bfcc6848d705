"""A later table or map layer of the same name, or of the same feed, replaces the earlier one."""

import re
from collections.abc import Mapping

import pandas as pd

from transforms.base.findings import findings_for, join_findings
from transforms.base.frames import Tables, is_among, positions_among
from transforms.intake.captures import split_date
from transforms.intake.feeds import feeds_of, piling_up
from transforms.messages.message import say
from transforms.messages.stored import recognise
from transforms.settings.sources.section import SourceSettings
from transforms.sources.registry import SOURCES

_MOTION_SOURCES = [name for name, source in SOURCES.items() if "motion_records" in source.tables]
_STATUS_OF_ROLE = {"companion": "companion", "withdrawn": "withdrawn"}
_ALMOST_A_DATE = r"^[^/]+/\d{4}[-_.年]\d{1,2}[-_.月]\d{1,2}日?/|^[^/]+/(?:19|20)\d\d[01]\d[0-3]\d/"


def choose_editions(
    files: pd.DataFrame,
    readings: pd.DataFrame,
    reading_findings: pd.DataFrame,
    sources_settings: Mapping[str, SourceSettings],
) -> Tables:
    """Which files are in force. XML is never replaced by path: most deliveries reuse their names.

    `successions` and `motion_files` are the few rows of `editions` that other stages need, so most nights spare those.
    """
    own_readings = readings.drop(columns="file_id").set_axis(positions_among(readings["file_id"], files["file_id"]))
    files = files.join(own_readings.reindex(files.index)).assign(source_file=files["path"])
    files["records_read"] = files["records_read"].fillna(0)
    files["status"] = files["status"].fillna(files["role"].map(_STATUS_OF_ROLE)).fillna("rejected")
    zipped_xml = files["format"].str.contains("boring XML|soil-test XML", na=False)
    files["has_xml"] = files["path"].str.lower().str.endswith(".xml") | zipped_xml
    gave_rows = files.pop("gave_rows").fillna(False).astype(bool)
    # A table with headings and no rows is an edition too: every restriction may have been lifted.
    files["usable"] = (files["status"] == "read") & (gave_rows | (files["records_read"] == 0))
    appends = files["source"].isin([name for name, settings in sources_settings.items() if settings.append])
    files["feed"] = feeds_of(files, sources_settings)
    files["adds"] = (appends & files["feed"].isna()) | files["has_xml"]
    files["edition"] = _edition_names(files)
    # Nearly all files of a large study are alone in name and path, and so neither replace nor are replaced.
    has_namesake = files["edition"].duplicated(keep=False) | files["path"].duplicated(keep=False)
    files = files.join(_successors(_feeds_in_order(files[has_namesake])))

    replaced = files["replaced_by"].notna()
    files["records_replaced"] = files["records_read"].where(replaced, 0)
    files.loc[replaced, ["status", "records_read"]] = ["replaced", 0]
    outdated = files.loc[replaced, "file_id"]
    current = reading_findings[~reading_findings["file_id"].isin(outdated)]
    surveys = (files["source"] == "damage") & files["status"].isin(["read", "rejected"])
    return {
        "editions": files.drop(columns=["source_file", "edition"]),
        "successions": files[replaced | is_among(files["path"], files.loc[replaced, "replaced_by"])],
        "motion_files": files.loc[files["source"].isin(_MOTION_SOURCES), ["file_id", "path", "sha256"]],
        "files_in_force": files.loc[(files["role"] == "data") & ~replaced, ["file_id", "source"]],
        "survey_files": files.loc[surveys, ["file_id", "file_date", "status", "records_read"]].reset_index(drop=True),
        "findings": join_findings(
            [
                current,
                *_unread(files),
                _not_replacing(_feeds_in_order(files[has_namesake])),
                *_doubtful(files),
                *piling_up(files, sources_settings),
            ]
        ),
    }


def _feeds_in_order(files: pd.DataFrame) -> pd.DataFrame:
    """Within a day, a feed goes by its names with their numbers counted, so that 7-9 comes before 7-10."""
    feeds = files[files["feed"].notna()]
    if feeds.empty:
        return files
    names = [re.sub(r"\d+", lambda digits: digits[0].zfill(20), split_date(path)[1]) for path in feeds["path"]]
    ordered = feeds.assign(name=names).sort_values(["file_date", "name"], kind="stable")
    return files.loc[[*files.index.difference(feeds.index), *ordered.index]]


def _undated(paths: pd.Series) -> pd.Series:
    return pd.Series([split_date(path)[1] for path in paths.tolist()], paths.index, dtype="str")


def _edition_names(files: pd.DataFrame) -> pd.Series:
    """Where files add up only a correction replaces: new bytes at the same dated path, or after a rejection."""
    replacing = files.loc[~files["adds"], ["feed", "path"]]
    names = replacing["feed"].fillna(_undated(replacing["path"]))
    return files["path"].where(files["adds"], names.reindex(files.index))


def _successors(files: pd.DataFrame) -> pd.DataFrame:
    """For each file, the next usable edition of its name."""
    edition = files["edition"]
    stays = files["adds"] & files["usable"] & (files["has_xml"] | (_undated(files["path"]) == files["path"]))
    usable = files[["path", "records_read"]].where(files["usable"])
    successor = usable.groupby(edition).shift(-1).groupby(edition).bfill()
    # A zip file that could not be opened does not show that it holds XML, yet its mended copy replaces it.
    mended = usable.groupby(files["path"]).shift(-1).groupby(files["path"]).bfill()
    successor = successor.fillna(mended.where(~files["usable"]))
    successor = successor.where((files["role"] == "data") & ~stays)
    return successor.set_axis(["replaced_by", "successor_records"], axis=1)


def _not_replacing(files: pd.DataFrame) -> pd.DataFrame:
    in_force = files["usable"] & (files["status"] == "read")
    earlier_path = files["path"].where(in_force).groupby(files["edition"]).ffill()
    failed = ~files["usable"] & files["status"].isin(["read", "rejected"]) & ~files["has_xml"]
    return findings_for(files[failed & earlier_path.notna()], say("earlier_edition_kept"), earlier_path)


def _unread(files: pd.DataFrame) -> list[pd.DataFrame]:
    refused, orphan = (files[files["role"] == role] for role in ("refused", "orphan"))
    is_wal = orphan["path"].str.lower().str.endswith(".gpkg-wal")
    reasons = {stored: recognise("file_not_captured", stored) for stored in refused["refusal"].unique()}
    return [
        findings_for(refused, refused["refusal"].map(reasons), records=0),
        findings_for(orphan[~is_wal], say("shapefile_part_alone"), records=0),
        findings_for(orphan[is_wal], say("missing_companion.gpkg"), records=0),
    ]


def _doubtful(files: pd.DataFrame) -> list[pd.DataFrame]:
    is_read = files["status"] == "read"
    seemingly_dated = files[is_read & files["path"].str.contains(_ALMOST_A_DATE)]
    misdated = seemingly_dated[_undated(seemingly_dated["path"]) == seemingly_dated["path"]]
    tables = files[is_read & ~files["has_xml"]]
    with_rows = tables[tables["records_read"] > 0]
    # The attributes of a Shapefile are in its .dbf.
    companions = files[files["role"] == "companion"]
    dbf = companions[companions["path"].str.lower().str.endswith(".dbf")]
    dbf_sha256 = dbf["sha256"].groupby(dbf["path"].str[:-3].str.lower() + "shp").last()
    with_rows = with_rows.assign(dbf=dbf_sha256.reindex(with_rows["path"].str.lower(), fill_value="").to_numpy())
    content = ["source", "sha256", "dbf"]
    first_path = with_rows.groupby(content)["path"].transform("first")
    first_spelt = tables[["edition", "path"]].groupby(tables["edition"].str.lower()).transform("first")
    respelt = tables[tables["edition"] != first_spelt["edition"]]
    return [
        findings_for(respelt, say("name_differs_in_case"), first_spelt["path"]),
        findings_for(misdated, say("folder_not_a_date")),
        findings_for(with_rows[with_rows.duplicated(content)], say("file_repeated"), first_path),
    ]
