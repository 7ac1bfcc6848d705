"""What Windows has in place of process groups and resource limits. Import it only there."""

import ctypes
import sys
from collections.abc import Callable
from contextlib import suppress
from ctypes import wintypes

import psutil

assert sys.platform == "win32"

# From winnt.h.
_EXTENDED_LIMIT_INFORMATION = 9
_LIMIT_PROCESS_TIME, _LIMIT_PROCESS_MEMORY = 0x2, 0x100
_DIE_ON_UNHANDLED_EXCEPTION, _KILL_ON_JOB_CLOSE = 0x400, 0x2000
_SYNCHRONIZE, _WAIT_TIMEOUT = 0x100000, 0x102
_TICKS_PER_S = 10_000_000

_kernel = ctypes.WinDLL("kernel32")
for _function in (_kernel.CreateJobObjectW, _kernel.GetCurrentProcess, _kernel.OpenProcess):
    _function.restype = wintypes.HANDLE


class _BasicLimits(ctypes.Structure):
    _fields_ = (
        ("PerProcessUserTimeLimit", ctypes.c_int64),
        ("PerJobUserTimeLimit", ctypes.c_int64),
        ("LimitFlags", wintypes.DWORD),
        ("MinimumWorkingSetSize", ctypes.c_size_t),
        ("MaximumWorkingSetSize", ctypes.c_size_t),
        ("ActiveProcessLimit", wintypes.DWORD),
        ("Affinity", ctypes.c_size_t),
        ("PriorityClass", wintypes.DWORD),
        ("SchedulingClass", wintypes.DWORD),
    )


class _ExtendedLimits(ctypes.Structure):
    _fields_ = (
        ("BasicLimitInformation", _BasicLimits),
        ("IoInfo", ctypes.c_uint64 * 6),
        ("ProcessMemoryLimit", ctypes.c_size_t),
        ("JobMemoryLimit", ctypes.c_size_t),
        ("PeakProcessMemoryUsed", ctypes.c_size_t),
        ("PeakJobMemoryUsed", ctypes.c_size_t),
    )


def join_new_job(memory_bytes: int = 0, cpu_seconds: int = 0) -> None:
    """All that this process starts from here on ends when it does, and a crash opens no dialog. 0 is no limit.

    The job's one handle is left open: Windows closes it with the process. Where Windows refuses a job, the process
    goes on without, since its parent also has a time limit for it, or ends it.
    """
    flags = _KILL_ON_JOB_CLOSE | _DIE_ON_UNHANDLED_EXCEPTION
    flags |= (_LIMIT_PROCESS_MEMORY if memory_bytes else 0) | (_LIMIT_PROCESS_TIME if cpu_seconds else 0)
    basic = _BasicLimits(PerProcessUserTimeLimit=cpu_seconds * _TICKS_PER_S, LimitFlags=flags)
    limits = _ExtendedLimits(basic, ProcessMemoryLimit=memory_bytes)
    job = wintypes.HANDLE(_kernel.CreateJobObjectW(None, None))
    if _kernel.SetInformationJobObject(job, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)):
        _kernel.AssignProcessToJobObject(job, wintypes.HANDLE(_kernel.GetCurrentProcess()))


def life_of(pid: int) -> Callable[[], bool]:
    """Tells whether that process still runs. The open handle keeps its id from going to another."""
    process = wintypes.HANDLE(_kernel.OpenProcess(_SYNCHRONIZE, False, pid))
    return lambda: _kernel.WaitForSingleObject(process, 0) == _WAIT_TIMEOUT


def kill_tree(pid: int) -> None:
    """Returns when all have let go of their files. A virtual environment's python.exe is the parent of the real one."""
    tree = []
    with suppress(psutil.NoSuchProcess):
        tree = [root := psutil.Process(pid), *root.children(recursive=True)]
    for process in tree:
        with suppress(psutil.Error):  # access to one that is ending is denied
            process.kill()
    psutil.wait_procs(tree, timeout=10)
