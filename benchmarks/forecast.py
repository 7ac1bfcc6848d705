"""What a further scenario's forecast costs, beside a cold run: `python -m benchmarks.forecast [BORINGS]`."""

import argparse
import shutil
import tempfile
from pathlib import Path

from benchmarks.measuring import Run, markdown_table, measure_run
from benchmarks.synthetic import write_study
from flows.stages import STAGES

TARGET_SHARE = 0.2
FORECAST_STAGES = [stage.name for stage in STAGES if stage.function.__module__.startswith("transforms.forecast")]
HEAD = '[study]\nname = "benchmark"\n\n[forecast]\n'
SCENARIO = '\n[[scenario]]\nname = "{name}"\nmethod = "jra2012"\nmagnitude = 7.0\n{shaking}\n'
FIRST = SCENARIO.format(name="first", shaking="pga_gal = 300")
FURTHER = {
    "one PGA": "pga_gal = 400",
    "a fault": 'fault = { lon = 139.7, lat = 36.0, depth_km = 10, kind = "crustal" }',
}


def run_with(study: Path, scenarios: str) -> Run:
    (study / "study.toml").write_text(HEAD + scenarios)
    return measure_run(study)


def forecast_s(run: Run) -> float:
    return sum(run.steps_s[name] for name in FORECAST_STAGES)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("borings", nargs="?", type=int, default=10_000, help="in hundreds")
    borings = parser.parse_args().borings
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study")
        write_study(study, borings)
        cold = run_with(study, FIRST)
        shutil.copytree(study / "store", Path(folder, "store"))
        nights = {}
        for label, shaking in FURTHER.items():
            nights[label] = run_with(study, FIRST + SCENARIO.format(name="further", shaking=shaking))
            shutil.rmtree(study / "store")
            shutil.copytree(Path(folder, "store"), study / "store")

    def share(seconds: float) -> str:
        return f"{seconds:.2f} s, {seconds / cold.total_s:.0%}"

    rows: list[dict[str, object]] = [
        {"further scenario": label, "forecast's stages": share(forecast_s(run)), "whole night": share(run.total_s)}
        for label, run in nights.items()
    ]
    print(f"{borings:,} borings: a cold run takes {cold.total_s:.1f} s, and its forecast {forecast_s(cold):.2f} s.")
    print(f"The goal for a further scenario's forecast is {TARGET_SHARE:.0%} of that run.\n\n{markdown_table(rows)}")


if __name__ == "__main__":
    main()
