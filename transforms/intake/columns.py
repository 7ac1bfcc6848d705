"""Columns of `source_files` and `quality_issues`."""

from transforms.base.columns import Column
from transforms.base.provenance import FILE_ID, FINDING_COLUMNS, PATH, READING_COLUMNS

SOURCE = Column("source", "text", "Folder of the inbox; NULL for the study itself.", "データ種別（inbox のフォルダ名）")
_, _, _FORMAT, _ENCODING, _, _, _UNREAD_COLUMNS = READING_COLUMNS


def _count(name: str, description: str, description_ja: str) -> Column:
    return Column(name, "integer", description, description_ja, minimum=0, nullable=False)


SOURCE_FILE_COLUMNS = (
    SOURCE,
    PATH,
    Column("sha256", "text", "Checksum of the bytes; NULL if they could not be taken.", "ファイルのチェックサム"),
    Column("file_date", "date", "Its dated folder, else the day of capture.", "ファイルの日付", nullable=False),
    Column(
        "status",
        "text",
        "What became of the file. A companion is a part of a Shapefile or a GeoPackage, counted with its main file.",
        "ファイルの扱い（companion は Shapefile や GeoPackage の付属ファイル）",
        values=("read", "rejected", "replaced", "withdrawn", "companion", "passed_over"),
        nullable=False,
    ),
    _count("records_read", "Records read into this release: kept + rejected.", "読み込んだレコード数（採用＋除外）"),
    _count("records_kept", "Records that passed every check.", "採用したレコード数"),
    _count("records_rejected", "Records left out; see quality_issues.", "除外したレコード数"),
    _count(
        "records_replaced",
        "Records whose place a later edition, or a later log of the same boring, has taken.",
        "後の版または同一ボーリングの後の記録で置き換えられたレコード数",
    ),
    Column("replaced_by", "text", "Path of the edition that replaced this one.", "置き換えた版のパス"),
    _FORMAT,
    _ENCODING,
    Column("size_bytes", "integer", "Size of the file.", "ファイルサイズ", "byte", minimum=0),
    FILE_ID.not_null(),
    _UNREAD_COLUMNS,
)

QUALITY_ISSUE_COLUMNS = (SOURCE, *FINDING_COLUMNS[1:], FILE_ID)
