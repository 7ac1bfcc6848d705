"""A night's publish step against the first one: `python -m benchmarks.renewal [BORINGS]`."""

import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import markdown_table, measure_run
from benchmarks.synthetic import write_log, write_study

# A boring's place in the tables follows from its id, and decides how many rows are loaded again.
NEW_BORINGS = 4


def main(borings: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_study(study := Path(folder, "study"), borings)
        nights: list[tuple[str, float, int]] = []

        def night(label: str) -> None:
            seconds = measure_run(study).steps_s["publish"]
            nights.append((label, seconds, (study / "warehouse.duckdb").stat().st_size))

        night("the first")
        headings, record = (study / "inbox/damage/damage.csv").read_text("utf-8").splitlines()[:2]
        (study / "inbox/damage/new.csv").write_text(f"{headings}\ncrack,7,{record.split(',', 2)[2]}\n", "utf-8")
        night("a damage record")
        for number in range(NEW_BORINGS):
            write_log(study, 999_000 + number, 139.84 + number / 1000, 36.02)
            night("a boring")
    rows: list[dict[str, object]] = [
        {"night": label, "publish, s": f"{seconds:.2f}", "of the first": f"{seconds / nights[0][1]:.0%}"}
        | {"warehouse.duckdb, MB": size_bytes // 10**6}
        for label, seconds, size_bytes in nights
    ]
    print(markdown_table(rows))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
