"""Each stage's time on the two real studies: `python -m benchmarks.stages`."""

import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import DATA, SETTINGS, bare_parsing_s, measure_run

STUDIES = {
    "Ishikawa": ("ishikawa", "inbox", '[sources.roads]\ncolumns = { route = "N10_004" }\n'),
    "Fukui plain": ("fukui_plain", "inbox/borings", ""),
}


def main() -> None:
    if not DATA.is_dir():
        sys.exit("The real files are not here: set EKIJO_TEST_DATA.")
    columns = []
    for folder, target, settings in STUDIES.values():
        with tempfile.TemporaryDirectory() as temporary:
            study = Path(temporary)
            shutil.copytree(DATA / folder, study / target, copy_function=shutil.copyfile)
            (study / "study.toml").write_text(SETTINGS + settings)
            run = measure_run(study)
            parsing_s = bare_parsing_s((study / "inbox" / "borings").iterdir())
        columns.append(
            {f"{step}, s": f"{seconds:.2f}" for step, seconds in run.steps_s.items()}
            | {
                "**whole run, s**": f"**{run.total_s:.1f}**",
                "importing the libraries beforehand, s": f"{run.import_s:.1f}",
                "whole run / parsing its XML with lxml": f"{run.total_s / parsing_s:.0f}",
                "peak memory, MB": f"{run.peak_mb:.0f}",
            }
        )
    print(f"| | {' | '.join(STUDIES)} |\n| --- |{' ---: |' * len(STUDIES)}")
    for row in columns[0]:
        print(f"| {row} | {' | '.join(column[row] for column in columns)} |")


if __name__ == "__main__":
    main()
