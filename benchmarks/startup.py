"""What a command costs before its work, each beside a peer: `python -m benchmarks.startup`."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.measuring import markdown_table
from benchmarks.synthetic import write_study
from flows.prefect_environment import quiet_prefect

BORINGS = 100
EKIJO = Path(sys.executable).with_name("ekijo")
EMPTY_FLOW = """
import duckdb, great_expectations, lxml.etree, pandas, pyarrow.parquet, pyproj, scipy.spatial, shapely
from prefect import flow
flow(lambda: None, name="empty")()
"""

Command = Sequence[str | Path]


def wall_s(command: Command) -> float:
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def compare(
    name: str,
    ours: Command,
    peer_name: str,
    peer: str,
    goal: float,
    rounds: int,
    reset: Callable[[], None] = lambda: None,
) -> dict[str, object]:
    """The best wall time of each. They take turns, so that a busy moment hits both."""
    times_s = []
    for _ in range(rounds):
        reset()
        times_s.append((wall_s([EKIJO, *ours]), wall_s([sys.executable, "-c", peer])))
    ours_s, peer_s = map(min, zip(*times_s, strict=True))
    figures = {"s": f"{ours_s:.2f}", "peer": peer_name, "peer, s": f"{peer_s:.2f}", "ratio": f"{ours_s / peer_s:.2f}"}
    return {"command": name, **figures, "goal": goal}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        study, home = Path(name) / "study", Path(name) / "prefect"
        write_study(study, BORINGS)
        for variable in ("PYTHONDONTWRITEBYTECODE", "PREFECT_API_URL"):
            os.environ.pop(variable, None)
        quiet_prefect()
        # The peer's server is set up as Ekijo's is: on a new database, and with no blocks registered.
        os.environ.update(
            PREFECT_HOME=str(home),
            PREFECT_SERVER_EPHEMERAL_ENABLED="true",
            PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS="300",
            PREFECT_API_BLOCKS_REGISTER_ON_START="false",
        )

        def go_cold() -> None:
            for folder in (study / "store", home):
                shutil.rmtree(folder, ignore_errors=True)

        run = f"`ekijo run`, cold, {BORINGS} borings, under Prefect"
        query = ["sql", study, "SELECT pl_class, count(*) FROM liquefaction_borings GROUP BY ALL"]
        judge = ["judge", min(study.rglob("*.XML")), "--method", "jra2012", "--pga", "200"]
        rows = [
            compare(run, ["run", study], "an empty flow with the same libraries", EMPTY_FLOW, 1.3, 3, go_cold),
            compare("`ekijo sql`", query, "importing duckdb", "import duckdb", 3, 9),
            compare("`ekijo judge`, one file", judge, "importing pandas and lxml", "import pandas, lxml.etree", 1.5, 9),
        ]
    print(markdown_table(rows))


if __name__ == "__main__":
    main()
