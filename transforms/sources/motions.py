"""Strong-motion records."""

from typing import TYPE_CHECKING

from transforms.motions.columns import MOTION_COLUMNS
from transforms.sources.source import Field, Form, Source

if TYPE_CHECKING:
    from transforms.readers.files import Opened

RECORD = Form("record", "motion_records", "record", tuple(Field(column) for column in MOTION_COLUMNS))


def _open(opened: "Opened") -> None:
    from transforms.readers.motions import add_motion_block  # late: declarations import no pandas

    add_motion_block(opened, RECORD)


MOTIONS = Source("motions", (RECORD,), open=_open)
