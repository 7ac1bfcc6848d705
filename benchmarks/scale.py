"""Whole runs at any size, and on the real studies: `python -m benchmarks.scale [SIZES...] [--keep FOLDER]`."""

import argparse
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import DATA, SETTINGS, Run, bare_parsing_s, markdown_table, measure_run
from benchmarks.synthetic import write_log, write_study
from warehouse.intake.capture import SETTLED_NS

REAL_STUDIES = {
    "Ishikawa": ("ishikawa", "inbox", '[sources.roads]\ncolumns = { route = "N10_004" }\n', (136.65, 36.60)),
    "Fukui plain": ("fukui_plain", "inbox/borings", "", (136.22, 36.08)),
}
SYNTHETIC_NEW_BORING = (139.84, 36.02)
NEW_LOG_NUMBER = 999_999

Position = tuple[float, float]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[1000, 10_000, 100_000], help="borings, in hundreds")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the generated studies here, and reuse them")
    arguments = parser.parse_args()
    if any(size < 100 or size % 100 or size > NEW_LOG_NUMBER for size in arguments.sizes):
        parser.error("a size is a multiple of 100 below a million")

    columns, cold_s = {}, {}
    with tempfile.TemporaryDirectory() as temporary:
        for size in sorted(arguments.sizes):
            study = _synthetic_study(arguments.keep or Path(temporary), size)
            columns[f"{size:,} synthetic"], cold_s[size] = _measure(study, SYNTHETIC_NEW_BORING)
            if tenth_s := cold_s.get(size // 10):
                columns[f"{size:,} synthetic"]["cold run / that of a tenth the size"] = f"{cold_s[size] / tenth_s:.1f}"
        for name, study, new_boring in _real_studies(Path(temporary)):
            columns[name], _ = _measure(study, new_boring)
    labels = dict.fromkeys(label for column in columns.values() for label in column)
    print(markdown_table([{"": row} | {name: cells.get(row, "") for name, cells in columns.items()} for row in labels]))


def _synthetic_study(folder: Path, borings: int) -> Path:
    study = folder / str(borings)
    if not study.exists():
        print(f"Generating {borings:,} borings", file=sys.stderr)
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as aside:  # so that half a study is never reused
            write_study(Path(aside, "study"), borings)
            Path(aside, "study").rename(study)
    return study


def _real_studies(folder: Path) -> Iterator[tuple[str, Path, Position]]:
    if not DATA.is_dir():
        print("The real studies are left out: set EKIJO_TEST_DATA.", file=sys.stderr)
        return
    for name, (source, target, settings, new_boring) in REAL_STUDIES.items():
        shutil.copytree(DATA / source, folder / source / target, copy_function=shutil.copyfile)
        (folder / source / "study.toml").write_text(SETTINGS + settings)
        yield name, folder / source, new_boring


def _measure(study: Path, new_boring: Position) -> tuple[dict[str, str], float]:
    """The study's column of the table, and the seconds of its cold run."""
    print(f"Measuring {study}", file=sys.stderr)
    _reset(study)
    logs = sorted(path for path in (study / "inbox" / "borings").rglob("*") if path.suffix.lower() == ".xml")
    # The quicker of two, since the first may have to fetch the files from the disk.
    parsing_s = min(bare_parsing_s(logs), bare_parsing_s(logs))
    time.sleep(SETTLED_NS / 1e9)
    cold, quiet = measure_run(study), measure_run(study)
    write_log(study, NEW_LOG_NUMBER, *new_boring)
    one_new = measure_run(study)
    _reset(study)
    return {"XML logs": f"{len(logs):,}"} | _figures(parsing_s, cold, quiet, one_new), cold.total_s


def _figures(parsing_s: float, cold: Run, quiet: Run, one_new: Run) -> dict[str, str]:
    return {f"{step}, s": f"{seconds:.2f}" for step, seconds in cold.steps_s.items()} | {
        "**cold run, s**": f"**{cold.total_s:.1f}**",
        "importing the libraries beforehand, s": f"{cold.import_s:.1f}",
        "peak memory of all processes, MB": f"{cold.peak_mb:,.0f}",
        "bare parsing, s": f"{parsing_s:.2f}",
        "cold run / bare parsing": f"{cold.total_s / parsing_s:.1f}",
        "cold run / that of a tenth the size": "",
        "a night with nothing new, s": f"{quiet.total_s:.2f} ({quiet.total_s / cold.total_s:.1%})",
        "a night with one new boring, s": f"{one_new.total_s:.1f} ({one_new.total_s / cold.total_s:.0%})",
    }


def _reset(study: Path) -> None:
    """Back to the inbox as it was generated."""
    for folder in ("store", "tables", f"inbox/borings/{NEW_LOG_NUMBER // 1000}"):
        shutil.rmtree(study / folder, ignore_errors=True)
    (study / "warehouse.duckdb").unlink(missing_ok=True)
    if hasattr(os, "sync"):
        os.sync()  # or the run's first flush would wait for all that was written before it


if __name__ == "__main__":
    main()
