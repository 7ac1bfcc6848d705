"""What a compound file holds. Excel 97-2003, Word and encrypted workbooks all come in one."""

import io
import struct
from contextlib import suppress

import olefile


def streams_of(data: bytes) -> dict[str, bytes]:
    """The names at the top of a compound file, each with its start if it is a workbook. None of a damaged one."""
    damage = (OSError, ValueError, LookupError, ArithmeticError, RecursionError, struct.error)
    with suppress(*damage), olefile.OleFileIO(io.BytesIO(data)) as container:
        names = [path[0] for path in container.listdir() if len(path) == 1]
        return {name: container.openstream(name).read(64) if name in ("Workbook", "Book") else b"" for name in names}
    return {}
