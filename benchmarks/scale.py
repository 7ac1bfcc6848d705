"""Whole runs and nights at any size: `python -m benchmarks.scale [SIZES...] [--keep FOLDER]`."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import Run, bare_parsing_s, markdown_table, steps_table
from benchmarks.nights import FIRST_NEW_LOG, cold_run, measure_nights, xml_logs
from benchmarks.synthetic import write_study

AMONG_THE_BORINGS = (139.84, 36.02)
# A larger study does not fit the disk's cache, so to parse it would time the disk.
MOST_PARSED = 100_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[1000, 10_000, 100_000], help="borings, in hundreds")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the generated studies here, and reuse them")
    arguments = parser.parse_args()
    if any(size < 100 or size % 100 or size > FIRST_NEW_LOG for size in arguments.sizes):
        parser.error("a size is a multiple of 100 below a million")

    columns: dict[str, dict[str, str]] = {}
    earlier: Run | None = None
    with tempfile.TemporaryDirectory() as temporary:
        for size in sorted(arguments.sizes):
            study = _synthetic_study(arguments.keep or Path(temporary), size)
            print(f"Measuring {study}", file=sys.stderr)
            parsing_s = bare_parsing_s(xml_logs(study / "inbox")) if size <= MOST_PARSED else None
            cold = cold_run(study)
            nights = measure_nights(study, AMONG_THE_BORINGS)
            columns[f"{size:,}"], earlier = _figures(parsing_s, cold, earlier, nights), cold
            print(f"Seconds at {size:,} borings:\n\n{steps_table({'cold run': cold} | nights)}\n", flush=True)
    labels = next(iter(columns.values()))
    print(markdown_table([{"borings": row} | {name: own[row] for name, own in columns.items()} for row in labels]))


def _synthetic_study(folder: Path, borings: int) -> Path:
    study = folder / str(borings)
    if not study.exists():
        print(f"Generating {borings:,} borings", file=sys.stderr)
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as aside:  # so that half a study is never reused
            write_study(Path(aside, "study"), borings)
            Path(aside, "study").rename(study)
    return study


def _figures(parsing_s: float | None, cold: Run, earlier: Run | None, nights: dict[str, Run]) -> dict[str, str]:
    return {
        "cold run, s": f"{cold.total_s:.1f}",
        "peak memory of all processes, MB": f"{max(run.peak_mb for run in (cold, *nights.values())):,.0f}",
        "bare parsing, s": f"{parsing_s:.2f}" if parsing_s else "",
        "cold run / bare parsing": f"{cold.total_s / parsing_s:.1f}" if parsing_s else "",
        "cold run / that of the size before": f"{cold.total_s / earlier.total_s:.1f}" if earlier else "",
    } | {f"{name}, s": f"{run.total_s:.1f} ({run.total_s / cold.total_s:.1%})" for name, run in nights.items()}


if __name__ == "__main__":
    main()
