"""start.py, short of an installation, which `make lint` and `make test` themselves try."""

import subprocess
import sys
import tomllib

import pytest

import start


def test_it_asks_for_the_pythons_that_are_declared(monkeypatch):
    declared = tomllib.loads((start.ROOT / "pyproject.toml").read_text("utf-8"))["project"]["requires-python"]
    assert declared == f">=3.{start.OLDEST[1]},<3.{start.NEWEST[1] + 1}"
    monkeypatch.setattr(sys, "version_info", (3, 9, 0))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 to .*this is 3\.9"):
        start.main("demo")


def test_it_needs_only_the_standard_library_and_lists_its_jobs():
    done = subprocess.run([sys.executable, "-I", "-S", start.__file__, "dmeo"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (2, "")
    assert "python start.py demo" in done.stdout


def test_a_clone_in_a_japanese_folder_is_found_whatever_the_encoding(tmp_path, monkeypatch):
    (root := tmp_path / "液状 化").mkdir()
    (root / "in_the_clone.py").write_text("print('found')")
    (packages := tmp_path / "Lib/site-packages").mkdir(parents=True)
    (link := packages / "_editable_impl_ekijo.pth").write_text(str(root), "utf-8")
    monkeypatch.setattr(start, "ROOT", root)
    monkeypatch.setattr(start, "VENV", tmp_path)
    start.spell_root_in_ascii()
    script = "import site, sys; site.addsitedir(sys.argv[1]); import in_the_clone"
    assert link.read_bytes().isascii()
    assert subprocess.check_output([sys.executable, "-I", "-S", "-c", script, packages], text=True) == "found\n"
