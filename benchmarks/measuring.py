"""What the benchmarks share: a run in a fresh process, and the peer that its time is set against."""

import json
import logging
import os
import subprocess
import sys
import time
import timeit
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from lxml import etree

DATA = Path(os.environ.get("EKIJO_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
SETTINGS = '[study]\nname = "benchmark"\n\n[[scenario]]\nname = "quake"\nmethod = "jra2012"\npga_gal = 300\n'


@dataclass(frozen=True)
class Run:
    import_s: float
    total_s: float
    """Beyond importing."""
    steps_s: dict[str, float]
    messages: list[str]
    peak_mb: float
    """Of all its processes together."""


def measure_run(study: Path) -> Run:
    """`ekijo run --direct`, in a process that has imported the libraries first."""
    process = psutil.Popen([sys.executable, "-m", "benchmarks.measuring", study], stdout=subprocess.PIPE)
    peak_bytes = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            peak_bytes = max(peak_bytes, sum(p.memory_info().rss for p in (process, *process.children(recursive=True))))
        time.sleep(0.2)
    if process.returncode:
        sys.exit(f"The run of {study} failed.")
    return Run(**json.loads(process.stdout.readline()), peak_mb=peak_bytes / 1e6)


def bare_parsing_s(files: Sequence[Path]) -> float:
    """One core, lxml, nothing kept. The quicker of two passes, since the first may have to wait for the disk."""
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False)  # most declare an encoding that they are not in

    def one_pass() -> None:
        for file in files:
            etree.fromstring(file.read_bytes(), parser)

    return min(timeit.repeat(one_pass, number=1, repeat=2))


def steps_table(runs: Mapping[str, Run]) -> str:
    """The profile of these runs. A step has a row of its own if it takes a thirtieth of any of them."""
    steps = dict.fromkeys(step for run in runs.values() for step in run.steps_s)
    shown = [step for step in steps if any(run.steps_s.get(step, 0) > run.total_s / 30 for run in runs.values())]
    rows = {step: [run.steps_s.get(step, 0) for run in runs.values()] for step in shown}
    rows["all else"] = [run.total_s - sum(run.steps_s.get(step, 0) for step in shown) for run in runs.values()]
    rows["total"] = [run.total_s for run in runs.values()]
    cells = {step: zip(runs, seconds, strict=True) for step, seconds in rows.items()}
    return markdown_table([{"step": step} | {name: f"{s:.2f}" for name, s in own} for step, own in cells.items()])


def markdown_table(rows: list[dict[str, object]]) -> str:
    lines = [list(rows[0]), ["---", *["---:"] * (len(rows[0]) - 1)], *(row.values() for row in rows)]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _run_here(study: str) -> None:
    started = time.perf_counter()
    import great_expectations  # noqa: F401

    import ekijo
    import flows.building.release
    import flows.launch  # noqa: F401

    imported = time.perf_counter()
    steps_s: Counter[str] = Counter()
    messages = []

    def note(record: logging.LogRecord) -> bool:
        if hasattr(record, "step"):
            steps_s[record.step] += record.seconds
        else:
            messages.append(record.getMessage())
        return False

    logging.getLogger("ekijo").setLevel(logging.INFO)
    logging.getLogger("ekijo").addFilter(note)
    ekijo.run(study, direct=True)
    total_s = time.perf_counter() - imported
    print(json.dumps({"import_s": imported - started, "total_s": total_s, "steps_s": steps_s, "messages": messages}))


if __name__ == "__main__":
    _run_here(sys.argv[1])
