"""Tables about the release itself: its files, its findings, its checks and its columns."""

from transforms.base.columns import Column, ColumnType
from transforms.intake.columns import QUALITY_ISSUE_COLUMNS, SOURCE_FILE_COLUMNS
from warehouse.tables.table import Reference, Table


def _always(name: str, type: ColumnType, description: str, description_ja: str) -> Column:
    return Column(name, type, description, description_ja, nullable=False)


_TABLE_NAME = _always("table_name", "text", "Name of the table.", "テーブル名")

TABLES = (
    Table(
        "source_files",
        "One row per captured version of a file, with what became of its records.",
        "取り込んだファイル（版ごと）とレコードの内訳",
        ("source", "path", "file_date", "file_id"),
        SOURCE_FILE_COLUMNS,
    ),
    Table(
        "quality_issues",
        "One row per finding: each rejection, assumption and warning.",
        "除外・仮定・警告の一覧",
        (),
        QUALITY_ISSUE_COLUMNS,
        (Reference(("file_id",), "source_files"),),
    ),
    Table(
        "validation_results",
        "One row per check of this release, built in or the study's own.",
        "Great Expectations による検証結果",
        (),
        (
            _always(
                "gate",
                "text",
                "inputs, results, or study for a suite in checks/.",
                "検証の段階（inputs は入力、results は結果、study は checks/ の独自の検証）",
            ),
            _TABLE_NAME.described("Table, or records, that were checked.", "検証したテーブル"),
            _always("check_name", "text", "What was checked.", "検証項目"),
            Column("column_name", "text", "Column or columns that were checked.", "検証した列"),
            _always("expectation", "text", "Type of the expectation.", "Expectation の種類"),
            _always("parameters", "text", "Its parameters, as JSON.", "検証条件（JSON）"),
            _always("success", "boolean", "Whether it was met.", "合否"),
            _always("rows_checked", "integer", "Rows that the verdict holds for.", "合否の対象となる行数"),
            Column("rows_failed", "integer", "Rows that failed; NULL for a check of a whole table.", "不合格の行数"),
            Column("observed", "text", "The first values that failed, or the figure seen, as JSON.", "観測値（JSON）"),
            _always(
                "rows_shown",
                "integer",
                "Rows that Great Expectations was shown. A built-in check shows it only those that can decide.",
                "Great Expectations に渡した行数（組み込みの検証では、合否を左右する値のみ）",
            ),
            Column(
                "severity",
                "text",
                "A failure blocks the release if critical, and degrades the night if warning. NULL at the inputs.",
                "不合格の影響（critical は公開停止、warning は要対応、info は記録のみ。入力の検証は NULL）",
                values=("critical", "warning", "info"),
            ),
            Column(
                "details",
                "text",
                "For a study's own check, as JSON: the first rows that failed, or why nothing was checked.",
                "独自の検証の詳細（JSON）。不合格の行の例、または検証できなかった理由",
            ),
        ),
    ),
    Table(
        "release_info",
        "One row: which release this is, and what it was built from.",
        "このリリースの識別情報",
        ("release_id",),
        (
            _always(
                "release_id", "text", "Digest of the release's files, settings, checks, models and code.", "リリースID"
            ),
            _always("study", "text", "Name of the study.", "スタディ名"),
            Column("note", "text", "The study's note.", "スタディの注記"),
            Column("data_date", "date", "Date of the latest file in the release.", "含まれる最新ファイルの日付"),
            _always("crs", "text", "Metric CRS in which distances were measured.", "距離の計算に用いた座標系"),
            _always("code_version", "text", "Ekijo's version, and a digest of its code and libraries.", "コードの版"),
            _always("settings", "text", "The settings, defaults included, as JSON.", "設定（JSON）"),
        ),
    ),
    Table(
        "data_dictionary",
        "One row per column of every table.",
        "全テーブルの列の説明",
        ("table_name", "position"),
        (
            _TABLE_NAME,
            _always("column_name", "text", "Name of the column.", "列名"),
            _always("type", "text", "Its DuckDB type.", "データ型"),
            Column("unit", "text", "Its unit; NULL for text, counts and ratios.", "単位"),
            _always("description", "text", "What it holds.", "説明（英語）"),
            _always("description_ja", "text", "What it holds, in Japanese.", "説明（日本語）"),
            Column("allowed", "text", "The values or the range that the audit holds it to.", "取り得る値・範囲"),
            _always("nullable", "boolean", "Whether it may be NULL.", "NULL を許すか"),
            _always("is_key", "boolean", "Whether it is part of the table's key.", "キーに含まれるか"),
            _always("position", "integer", "Its place in the table, from 1.", "列の順番"),
            _always("table_description", "text", "What the table holds.", "テーブルの説明（英語）"),
            _always("table_description_ja", "text", "What the table holds, in Japanese.", "テーブルの説明（日本語）"),
        ),
    ),
)
