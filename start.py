"""Starts Ekijo from a clone, on any system. What a job needs is first installed in .venv, once.

python start.py demo                     write and run the synthetic example in ./ekijo-demo
python start.py ekijo ARGS               any command, such as: python start.py ekijo run my-study
python start.py test [ARGS]              the tests; ARGS go to pytest
python start.py install [EXTRAS]         only install, with extras of pyproject.toml such as: dask fetch
python start.py wheelhouse [EXTRAS]      fill ./wheelhouse; where that folder is, no job uses the network
python start.py lint | docs | benchmark  see docs/contributing.md

EKIJO_VENV names another folder than .venv.
"""

# Only the standard library, and only what an older Python can read far enough to say that it is too old.
from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

OLDEST, NEWEST = (3, 11), (3, 14)  # as `requires-python` in pyproject.toml
ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("EKIJO_VENV") or ROOT / ".venv").absolute()
BIN = VENV / ("Scripts" if sys.platform == "win32" else "bin")
WHEELHOUSE = ROOT / "wheelhouse"
CONSTRAINTS = "infra/constraints.txt"
TO_BUILD = ("hatchling", "editables")
OLD_DUCKDB = ("--no-deps", "--only-binary", ":all:", "duckdb==1.1.3")


def call(*command: str | Path, cwd: Path | None = ROOT, **variables: str) -> int:
    with subprocess.Popen([str(part) for part in command], cwd=cwd, env={**os.environ, **variables}) as child:
        while True:
            with suppress(KeyboardInterrupt):  # the child has had the same Ctrl-C, and ends in its own time
                return child.wait()


def must(status: int) -> None:
    if status:
        sys.exit(status if status > 0 else 128 - status)


def pip(verb: str, *arguments: str | Path) -> int:
    offline = ("--no-index", "--find-links", WHEELHOUSE.name) if verb == "install" and WHEELHOUSE.is_dir() else ()
    return call(BIN / "python", "-m", "pip", verb, "--quiet", "--disable-pip-version-check", *offline, *arguments)


def make_venv() -> None:
    if not any(BIN.glob("pip*")):  # it comes last, so a half-made one is made again
        must(call(sys.executable, "-m", "venv", VENV))


def with_extras(extras: tuple[str, ...]) -> str:
    return f".[{','.join(extras)}]" if extras else "."


def install(*extras: str) -> None:
    """Again only when the declared versions have changed, or the clone has moved."""
    declared = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", CONSTRAINTS))
    state = hashlib.sha256(declared + bytes(ROOT)).hexdigest()
    marks = [VENV / f".installed-{name}" for name in ("ekijo", *extras)]
    if all(mark.exists() and mark.read_text("ascii") == state for mark in marks):
        return
    print(f"Installing in {VENV}{' from wheelhouse' * WHEELHOUSE.is_dir()}. This takes some minutes.", file=sys.stderr)
    make_venv()
    status = pip("install", "-c", CONSTRAINTS, "-e", with_extras(extras))
    spell_root_in_ascii()
    if status:
        sys.exit("The installation failed. See docs/how-to/install.md, also for a machine with no network.")
    for mark in marks:
        mark.write_text(state, "ascii")


def spell_root_in_ascii() -> None:
    """The installer names the clone in UTF-8, and Python 3.11 reads that in the system's encoding, such as cp932."""
    for folder in ("Lib/site-packages", "lib/*/site-packages"):
        for link in VENV.glob(f"{folder}/*ekijo.pth"):
            if not link.read_bytes().isascii():
                link.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n", "ascii")


def wheelhouse(*extras: str) -> None:
    make_venv()
    draft = VENV / "wheelhouse"  # half a wheelhouse would stop every installation
    shutil.rmtree(draft, ignore_errors=True)
    must(pip("wheel", "--wheel-dir", draft, "-c", CONSTRAINTS, with_extras(extras), *TO_BUILD))
    if "dev" in extras:
        pip("wheel", "--wheel-dir", draft, *OLD_DUCKDB)
    shutil.rmtree(WHEELHOUSE, ignore_errors=True)
    shutil.copytree(draft, WHEELHOUSE, dirs_exist_ok=True)
    shutil.rmtree(draft)
    print(f"Copy {ROOT}, without .venv, to a machine with the same system and Python {dotted(sys.version_info[:2])}.")


def ekijo(*arguments: str) -> None:
    install()
    must(call(BIN / "ekijo", *arguments, cwd=None))


def demo(*arguments: str) -> None:
    ekijo("demo", *arguments)
    print(f"\nFor `ekijo`, type `python start.py ekijo`, or put {BIN} on the PATH.")


def test(*arguments: str) -> None:
    install("dev")
    # The warehouse must open in DuckDB 1.x. Where this Python has no wheel of it, those tests say that they skip.
    old_duckdb = VENV / "old-duckdb"
    if not (old_duckdb / "duckdb").is_dir():
        pip("install", "--target", old_duckdb, *OLD_DUCKDB)
    # Without cached bytecode, every process that a test starts would compile Ekijo again.
    must(call(BIN / "pytest", "-n", "2", *arguments, PYTHONDONTWRITEBYTECODE="", EKIJO_OLD_DUCKDB=str(old_duckdb)))


def lint() -> None:
    install("dev")
    for program, *arguments in (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"]):
        must(call(BIN / program, *arguments))


def docs() -> None:
    install()
    must(call(BIN / "python", "docs/generate.py"))


def benchmark(*arguments: str) -> None:
    install("dev")
    must(call(BIN / "python", "-m", "benchmarks.scale", *arguments))


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def main(name: str = "", *arguments: str) -> None:
    jobs = {job.__name__: job for job in (demo, ekijo, test, install, wheelhouse, lint, docs, benchmark)}
    if name not in jobs or (arguments and name in ("lint", "docs")):
        print(__doc__)
        sys.exit(0 if name in ("-h", "--help") else 2)
    if not OLDEST <= sys.version_info[:2] <= NEWEST:
        sys.exit(
            f"Ekijo needs Python {dotted(OLDEST)} to {dotted(NEWEST)}, and this is {dotted(sys.version_info[:2])}. "
            f"Start it with one of those, such as python{dotted(NEWEST)}, or on Windows py -{dotted(NEWEST)}."
        )
    jobs[name](*arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
