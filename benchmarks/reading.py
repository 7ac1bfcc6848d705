"""CPU time of reading boring XML against merely parsing it: `python -m benchmarks.reading`."""

import time
from collections.abc import Callable
from statistics import median

from lxml import etree

from benchmarks.measuring import DATA
from flows.building.read_files import BATCH_FILES
from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.sources.section import SourceSettings
from transforms.sources.ground.borings import BORINGS

ROUNDS = 5
LARGEST_RATIO = 2.5
FOLDERS = ("fukui_plain", "ishikawa/borings", "deliveries")


def cpu_s(work: Callable[[list[InputFile]], None], files: list[InputFile]) -> float:
    started = time.process_time()
    work(files)
    return time.process_time() - started


def parse(files: list[InputFile]) -> None:
    """Nothing is kept. These files are in UTF-8, whatever they declare."""
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False)
    for file in files:
        etree.fromstring(file.data, parser)


def read(files: list[InputFile]) -> None:
    for start in range(0, len(files), BATCH_FILES):
        read_files(BORINGS, files[start : start + BATCH_FILES], SourceSettings())


def main() -> None:
    paths = [path for folder in FOLDERS for path in sorted((DATA / folder).rglob("*.[xX][mM][lL]"))]
    if not paths:
        raise SystemExit("The real files are not here: set EKIJO_TEST_DATA.")
    files = [InputFile(str(path), str(path), path.read_bytes()) for path in paths]
    rounds = [(cpu_s(parse, files), cpu_s(read, files)) for _ in range(ROUNDS)]
    parsing_s, reading_s = map(median, zip(*rounds, strict=True))
    ratio = median(reading / parsing for parsing, reading in rounds)
    print(f"{len(files):,} files, {sum(len(file.data) for file in files) / 1e6:.0f} MB in memory, {ROUNDS} rounds")
    print(f"median CPU time: lxml {parsing_s:.2f} s, reading {reading_s:.2f} s, ratio {ratio:.2f}")
    if ratio > LARGEST_RATIO:
        raise SystemExit(f"Reading takes more than {LARGEST_RATIO} times as long as parsing.")


if __name__ == "__main__":
    main()
