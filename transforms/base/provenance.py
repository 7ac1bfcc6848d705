"""Columns that say where a record or a finding came from."""

from transforms.base.columns import Column

FILE_ID = Column("file_id", "text", "Id of one version of one captured file.", "取り込んだファイル（版ごと）のID")
SOURCE_FILE = Column(
    "source_file",
    "text",
    "File that the record came from, below inbox/.",
    "元ファイル（inbox/ 以下のパス）",
    nullable=False,
)
SOURCE_PLACE = Column("source_place", "text", "Place of the record in its file.", "元ファイル内の位置")
RECORD_COLUMNS = (FILE_ID, SOURCE_FILE, SOURCE_PLACE)

PATH = Column("path", "text", "Path of the file below inbox/.", "ファイルのパス（inbox/ 以下）", nullable=False)
FINDING_COLUMNS = (
    FILE_ID,
    PATH.described("Path of the file below inbox/, or study.toml.", "ファイルのパス（inbox/ 以下）または study.toml"),
    Column("place", "text", "Place in the file; NULL for the whole file.", "ファイル内の位置（NULL はファイル全体）"),
    Column(
        "severity",
        "text",
        "rejected: left out. assumed: a gap was filled. warning: kept, and worth a look.",
        "rejected は除外、assumed は仮定、warning は要確認",
        values=("rejected", "assumed", "warning"),
        nullable=False,
    ),
    Column("code", "text", "Stable name of the kind of finding.", "指摘の種類を表すコード", nullable=False),
    Column("value", "text", "The value in question.", "対象の値"),
    Column("message", "text", "What was found and how to mend it.", "指摘内容と対処方法（英語）", nullable=False),
    Column("message_ja", "text", "The same in Japanese.", "指摘内容と対処方法", nullable=False),
    Column("records", "integer", "Records left out for this finding.", "この指摘で除外したレコード数", minimum=0),
)

# What reading one file came to: one row for each file given to a reader.
READING_COLUMNS = (
    FILE_ID,
    Column("status", "text", "Outcome of reading.", "読み込み結果", values=("read", "rejected", "passed_over")),
    Column("format", "text", "What the file was taken for.", "判別したファイル形式"),
    Column("encoding", "text", "Character encoding that the bytes were read in.", "判別した文字コード"),
    Column("records_read", "integer", "Records found in the file.", "読み込んだレコード数", minimum=0, nullable=False),
    Column("gave_rows", "boolean", "Whether any of them could be used.", "使えるレコードの有無", nullable=False),
    Column(
        "unread_columns",
        "text",
        "Headings of the filled columns that were neither read nor kept; D:D for a column with no heading.",
        "値があるのに読み込まなかった列の見出し（見出しのない列は D:D の形式）",
    ),
)
