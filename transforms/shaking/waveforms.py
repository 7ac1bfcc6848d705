"""The samples of a record in a study. They are in no table: few are ever needed, and they are many."""

from collections.abc import Callable

import pandas as pd

from transforms.readers.files.opened import InputFile
from transforms.readers.files.zips import unpack
from transforms.readers.motions import Motion, read_motion

ReadRaw = Callable[[str], bytes]
"""The bytes of a captured file, by their checksum."""


def load_motion(record: pd.Series, motion_files: pd.DataFrame, read_raw: ReadRaw) -> Motion:
    """`record` is a row of `motion_records`."""
    file = motion_files[motion_files["file_id"] == record["file_id"]].iloc[0]
    data = read_raw(file["sha256"])
    if file["path"] != record["source_file"]:
        members = unpack(InputFile(file["file_id"], file["path"], data))
        data = next(member.data for member, _ in members if member.path == record["source_file"])
    return read_motion(data, record["source_file"])
