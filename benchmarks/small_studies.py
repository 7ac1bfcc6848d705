"""The fixed cost of a run, what real logs add to it, and nights on real roads: `python -m benchmarks.small_studies`."""

import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import DATA, Run, bare_parsing_s, steps_table
from benchmarks.nights import cold_run, measure_nights, xml_logs
from benchmarks.reading import FOLDERS
from benchmarks.synthetic import write_study

ROUNDS = 3
TINY = 100
IN_KANAZAWA = (136.65, 36.60)
NOTO_ROADS = '\n[sources.roads]\ncolumns = { route = "N10_004" }\n'


def main() -> None:
    if not DATA.is_dir():
        sys.exit("The real files are not here: set EKIJO_TEST_DATA.")
    with tempfile.TemporaryDirectory() as temporary:
        tiny, real = Path(temporary, "tiny"), Path(temporary, "real")
        write_study(tiny, TINY)
        shutil.copytree(tiny, real)
        for folder in FOLDERS:
            _copy(folder, real / "inbox" / "borings" / "real" / folder)
        logs = xml_logs(real / "inbox" / "borings" / "real")
        parsing_s = bare_parsing_s(logs)
        without, with_logs = map(
            _quickest, zip(*((cold_run(tiny), cold_run(real)) for _ in range(ROUNDS)), strict=True)
        )

        for source in ("roads", "damage"):
            shutil.rmtree(real / "inbox" / source)
            _copy(f"noto2024/{source}", real / "inbox" / source)
        shutil.rmtree(real / "inbox" / "borings" / "000")
        with (real / "study.toml").open("a") as settings:
            settings.write(NOTO_ROADS)
        on_roads = {"cold run": cold_run(real)} | measure_nights(real, IN_KANAZAWA)

    added_s = with_logs.total_s - without.total_s
    print(steps_table({f"{TINY} synthetic borings": without, f"and {len(logs):,} real logs": with_logs}))
    print(f"\nThe tiny study takes {without.total_s / without.import_s:.2f} of the imports' {without.import_s:.1f} s.")
    print(f"The real logs add {added_s:.2f} s, {added_s / parsing_s:.1f} times their parsing, {parsing_s:.2f} s.")
    print(f"\nThe real logs with the roads and the damage of Noto:\n\n{steps_table(on_roads)}")


def _copy(folder: str, target: Path) -> None:
    shutil.copytree(DATA / folder, target, copy_function=shutil.copyfile)
    for own in (target, *target.rglob("*/")):
        own.chmod(0o755)  # the data may be read-only


def _quickest(runs: tuple[Run, ...]) -> Run:
    return min(runs, key=lambda run: run.total_s)


if __name__ == "__main__":
    main()
