"""What a night costs beside a cold run, on 10,000 synthetic borings: `python -m benchmarks.nights`."""

import tempfile
import time
from pathlib import Path

from benchmarks.measuring import measure_run
from benchmarks.synthetic import write_log, write_study
from warehouse.capture import SETTLED_NS

BORINGS = 10_000


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        study = Path(temporary)
        write_study(study, BORINGS)
        time.sleep(SETTLED_NS / 1e9)
        runs = {"cold": measure_run(study), "nothing new": measure_run(study)}
        write_log(study, BORINGS, 139.84, 36.02)
        runs["one new boring"] = measure_run(study)
    print("| run | files read | seconds | share of the cold run | slowest steps |\n| --- | ---: | ---: | ---: | --- |")
    for name, run in runs.items():
        files = next((line.split()[0] for line in reversed(run.messages) if "new files read" in line), "0")
        slowest = sorted(run.steps_s.items(), key=lambda step: -step[1])[:4]
        steps = ", ".join(f"{step} {seconds:.1f}" for step, seconds in slowest)
        print(f"| {name} | {files} | {run.total_s:.2f} | {run.total_s / runs['cold'].total_s:.1%} | {steps} |")


if __name__ == "__main__":
    main()
