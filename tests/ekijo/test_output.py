"""What reaches a file or a console where the locale is not UTF-8."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.systems import ON_WINDOWS, OWN_CONSOLE

EKIJO = Path(sys.executable).with_name("ekijo")
BEYOND_CP932 = "𠮷田 m² ≥"

# Runs a command at this process's console, and prints what the screen then shows.
AT_A_CONSOLE = """
import ctypes, msvcrt, os, subprocess, sys
kernel = ctypes.windll.kernel32
assert kernel.SetConsoleOutputCP(932)
console = os.open("CONOUT$", os.O_RDWR)
subprocess.run(sys.argv[1:], stdout=console, stderr=console, check=True)
screen, count = ctypes.create_unicode_buffer(2000), ctypes.c_ulong()
handle = ctypes.c_void_p(msvcrt.get_osfhandle(console))
assert kernel.ReadConsoleOutputCharacterW(handle, screen, 1999, 0, ctypes.byref(count))
sys.stdout.buffer.write(screen.value.encode())
"""


def redirected(*arguments):
    japanese_windows = {"PYTHONIOENCODING": "cp932", "EKIJO_LANG": "ja"}
    return subprocess.run([EKIJO, *arguments], capture_output=True, env=os.environ | japanese_windows)


def test_redirected_output_is_utf8_and_keeps_its_line_ends(built_study):
    query = f"SELECT route, '{BEYOND_CP932}' || chr(13) || chr(10) AS note FROM routes"
    done = redirected("sql", built_study, query, "--format", "csv")
    assert done.stdout == f'route,note\n幹線9号,"{BEYOND_CP932}\r\n"\n'.encode()


def test_so_are_errors(tmp_path):
    done = redirected("status", tmp_path / BEYOND_CP932)
    assert done.returncode == 2
    assert BEYOND_CP932 in done.stderr.decode() and "してください" in done.stderr.decode()


@pytest.mark.skipif(not ON_WINDOWS, reason="needs Windows: its console")
def test_a_cp932_console_shows_japanese_and_what_cp932_lacks(built_study):
    command = [
        sys.executable,
        "-c",
        AT_A_CONSOLE,
        EKIJO,
        "sql",
        built_study,
        "SELECT route || 'm²' AS 路線 FROM routes",
    ]
    screen = subprocess.run(command, stdout=subprocess.PIPE, check=True, **OWN_CONSOLE).stdout.decode()
    assert "路線" in screen and "幹線9号m²" in screen
