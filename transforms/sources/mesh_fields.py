"""The mesh code, by which landforms and shaking are given."""

from transforms.base.columns import Column
from transforms.messages.message import say
from transforms.sources.source import Field

MESH_CODE = Column("mesh_code", "text", "JIS X 0410 code of the cell.", "地域メッシュコード", nullable=False)
MESH_CODE_FIELD = Field(
    MESH_CODE,
    "CODE #CODE mesh メッシュコード メッシュ メッシュ番号 地域メッシュコード 250mメッシュコード 500mメッシュコード",
    # J-SHIS ends some codes in N.
    spelling=(r"([1-9]\d[0-7]\d[0-7]{2}\d{2}[1-4]{0,2})(?:n|\.0)?", say("expected_mesh_code")),
)
