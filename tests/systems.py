"""What a test must do differently on Windows."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

ON_WINDOWS = sys.platform == "win32"
OWN_CONSOLE = {"creationflags": subprocess.CREATE_NO_WINDOW} if ON_WINDOWS else {"start_new_session": True}
"""For `Popen`, so that `press_ctrl_c` reaches that process and its children, and not the tests."""

_PRESS_CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1])) and kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent(0, 0)
"""


def needs_unix(what):
    return pytest.mark.skipif(ON_WINDOWS, reason=f"needs Unix: {what}")


def press_ctrl_c(process):
    """As a terminal does: to every process in the foreground."""
    if ON_WINDOWS:
        subprocess.run([sys.executable, "-c", _PRESS_CTRL_C, str(process.pid)], check=True)
    else:
        os.killpg(process.pid, signal.SIGINT)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def survivors(processes, patience_s=30):
    """Those that have not ended after so long. They are then killed."""
    deadline = time.monotonic() + patience_s
    while any(map(is_alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.1)
    left = [*filter(is_alive, processes)]
    for process in left:
        process.kill()
    return left
