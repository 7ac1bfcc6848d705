import ast
import os
import sys
from pathlib import Path

from warehouse.store import durable

ENDS_IN_CTRL_Z = b"PAR1\r\n\x1a"


def as_on_windows(patch):
    """Its C library cuts a last byte of 0x1A off a file that it opens as text, for reading and writing."""
    binary, open_here = 1 << 30, os.open

    def open_there(path, flags):
        if flags & os.O_RDWR and not flags & binary:
            path.write_bytes(path.read_bytes().removesuffix(b"\x1a"))
        return open_here(path, flags & ~binary)

    patch.setattr(sys, "platform", "win32")
    patch.setattr(os, "O_BINARY", binary, raising=False)
    patch.setattr(os, "open", open_there)


def test_flushing_changes_no_byte_on_windows(tmp_path, monkeypatch):
    one, other = tmp_path / "one", tmp_path / "other"
    other.write_bytes(ENDS_IN_CTRL_Z)
    with monkeypatch.context() as patch:
        if sys.platform != "win32":
            as_on_windows(patch)
        durable.write_atomically(one, ENDS_IN_CTRL_Z, tmp_path)
        durable.flush_many([other], tmp_path)
    assert one.read_bytes() == other.read_bytes() == ENDS_IN_CTRL_Z


def test_no_other_module_opens_a_descriptor_which_would_be_text_on_windows():
    root = Path(durable.__file__).parents[2]
    packages = ("ekijo", "flows", "expectations", "warehouse", "transforms")
    openers = {
        path.relative_to(root).as_posix()
        for package in packages
        for path in (root / package).rglob("*.py")
        if "os.open" in (source := path.read_text("utf-8"))
        and any(
            isinstance(node, ast.Call) and ast.unparse(node.func) == "os.open" for node in ast.walk(ast.parse(source))
        )
    }
    assert openers == {"warehouse/store/durable.py"}
