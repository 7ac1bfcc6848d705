"""Strong-motion records, and tables of PGA by mesh."""

from typing import TYPE_CHECKING

from transforms.shaking.columns import MESH_PGA, MOTION_COLUMNS
from transforms.sources.mesh_fields import MESH_CODE_FIELD
from transforms.sources.source import Field, Form, Source

if TYPE_CHECKING:
    from transforms.readers.files.opened import Opened

RECORD = Form("record", "motion_records", "record", tuple(Field(column) for column in MOTION_COLUMNS))


_PGA = Field(MESH_PGA, "最大加速度 地表面最大加速度 地表最大加速度 加速度 PGA")
MESH = Form("motions", "mesh_pga_records", "table", (MESH_CODE_FIELD, _PGA), ("mesh_code", "pga_gal"))


def _open(opened: "Opened") -> bool:
    from transforms.readers.motions import add_motion_block, looks_like_motion  # late: declarations import no pandas
    from transforms.readers.tables.formats import TABLE_READERS

    if opened.file.suffix in TABLE_READERS and not looks_like_motion(opened.file.data):
        return False
    add_motion_block(opened, RECORD)
    return True


MOTIONS = Source("motions", (RECORD, MESH), open=_open)
