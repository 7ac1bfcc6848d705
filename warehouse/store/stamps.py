"""Telling that a file has not changed, without reading it."""

import ctypes
import os
import sys

UNKNOWN_NS = 2**63 - 1
"""Later than any clock, so that the file never counts as older than a check of it."""
_TICKS_BEFORE_1970 = 116_444_736_000_000_000  # Windows counts 100 ns from 1601


def stamp_of(file: str | os.PathLike[str]) -> list[int]:
    """Size, and the times of the last change to content and to metadata. A program can set back only the first."""
    if sys.platform == "win32":
        status = os.stat(file)  # noqa: PTH116  # what a folder's listing says of a file may be out of date there
        # st_ctime is the time of creation there: it shows a copy put in the file's place, but no change within it.
        return [status.st_size, status.st_mtime_ns, max(status.st_ctime_ns, _change_time_ns(os.fspath(file)))]
    status = file.stat() if isinstance(file, os.DirEntry) else os.stat(file)  # noqa: PTH116
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def changed_ns(file: os.PathLike[str]) -> int:
    return stamp_of(file)[2]


if sys.platform == "win32":
    _kernel32 = ctypes.WinDLL("kernel32")
    _kernel32.CreateFileW.restype = ctypes.c_ssize_t
    _FILE_READ_ATTRIBUTES, _SHARE_ALL, _OPEN_EXISTING, _FILE_BASIC_INFO = 0x80, 0x7, 3, 0

    def _change_time_ns(path: str) -> int:
        """ChangeTime of FILE_BASIC_INFO, which Python does not give. FAT keeps none."""
        opened = _kernel32.CreateFileW(path, _FILE_READ_ATTRIBUTES, _SHARE_ALL, None, _OPEN_EXISTING, 0, None)
        if opened == -1:
            return UNKNOWN_NS
        handle, info = ctypes.c_void_p(opened), (ctypes.c_int64 * 5)()  # creation, access, write, change, attributes
        known = _kernel32.GetFileInformationByHandleEx(handle, _FILE_BASIC_INFO, info, ctypes.sizeof(info))
        _kernel32.CloseHandle(handle)
        return (info[3] - _TICKS_BEFORE_1970) * 100 if known and info[3] > _TICKS_BEFORE_1970 else UNKNOWN_NS
