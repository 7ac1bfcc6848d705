"""Child processes that end with their parent, however it ends, on every system.

A thread of the child watches the parent. It does not wait on standard input: on Windows a pending read there blocks
the loading of libraries. This module is also the program that starts that thread, and then the child's own module.
"""

import atexit
import os
import runpy
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

WATCH_EVERY_S = 0.2
STOP_TIMEOUT_S = 20

if sys.platform == "win32":
    from transforms.base.windows_processes import join_new_job, kill_tree, life_of

    OWN_GROUP: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    OWN_GROUP: dict[str, Any] = {"start_new_session": True}
"""For `Popen`: Ctrl-C does not reach this child, and `kill_group` ends it."""


def child_command(module: str, *arguments: str, stop_file: Path | None = None) -> list[str]:
    """As `python -m`. With a `stop_file` the child may stop in order: its handler of SIGTERM is called when that file
    appears or the parent ends, and it has STOP_TIMEOUT_S from then."""
    # -P keeps the working folder, which may have a flows/ of its own, off the child's path.
    return [
        sys.executable,
        "-P",
        "-X",
        "utf8",
        "-m",
        __name__,
        str(os.getpid()),
        str(stop_file or ""),
        module,
        *arguments,
    ]


def end_with_parent(parent_pid: int, stop_file: Path | None = None) -> None:
    """Call in the child, first of all. What the child has started ends with it."""
    parent_lives: Callable[[], bool]
    if sys.platform == "win32":
        join_new_job()
        parent_lives = life_of(parent_pid)  # there, os.getppid() never changes
    else:
        parent_lives = lambda: os.getppid() == parent_pid  # noqa: E731

    def watch() -> None:
        while parent_lives() and not (stop_file and stop_file.exists()):
            time.sleep(WATCH_EVERY_S)
        if stop_file:
            _call_sigterm_handler()
            time.sleep(STOP_TIMEOUT_S)
        _end_now()

    atexit.register(lambda: parent_lives() or _end_now())  # nobody is left to call `kill_group`
    threading.Thread(target=watch, daemon=True).start()


def kill_group(process: "subprocess.Popen[bytes]") -> None:
    """Ends a child that was started with OWN_GROUP, and all that it started."""
    if sys.platform == "win32":
        if process.poll() is None:  # else its job has ended the rest
            kill_tree(process.pid)
    else:
        with suppress(ProcessLookupError, PermissionError):  # macOS gives the second for a group of zombies
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _end_now() -> NoReturn:
    if sys.platform == "win32":
        os.kill(os.getpid(), signal.SIGTERM)  # TerminateProcess: os._exit lets each library tidy up, which can hang
    elif os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


def _call_sigterm_handler() -> None:
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGTERM)  # os.kill would end the process there, with no handler
    else:
        os.kill(os.getpid(), signal.SIGTERM)  # which also wakes the main thread


if __name__ == "__main__":
    _, parent, stop, *sys.argv = sys.argv
    end_with_parent(int(parent), Path(stop) if stop else None)
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
