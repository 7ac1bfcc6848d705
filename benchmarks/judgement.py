"""The judgement against liquepy: `python -m benchmarks.judgement`."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import liquepy
import numpy as np
import pandas as pd

import ekijo
from benchmarks.measuring import markdown_table
from benchmarks.synthetic import write_log
from ekijo.loose.judging import BoringLogs
from transforms.ground.stage import describe_ground
from transforms.liquefaction.methods.registry import METHODS
from transforms.liquefaction.stage import judge_borings
from transforms.settings.ground import GroundSettings

DISTINCT_LOGS, COPIES = 200, 300
TURNS = 3


def best_s(work: Callable[[], object], rounds: int = 3) -> float:
    def once_s() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return min(once_s() for _ in range(rounds))


def liquepy_depths_per_s() -> float:
    depth_m = np.linspace(0.02, 20, 2000)
    cone_kpa = np.random.default_rng(0).uniform(2000, 12000, len(depth_m))
    cpt = liquepy.field.CPT(depth_m, cone_kpa, cone_kpa / 100, np.zeros_like(depth_m), gwl=1, a_ratio=0.8)
    return len(depth_m) / best_s(lambda: liquepy.trigger.run_bi2014(cpt, pga=0.3, m_w=7.5, gwl=1))


def stage_rows(logs: BoringLogs) -> list[dict[str, str]]:
    parts = (logs.sites, logs.layers, logs.tests, logs.samples)
    many = (pd.concat([part.assign(boring_id=part["boring_id"] + f"{n}") for n in range(COPIES)]) for part in parts)
    ground = describe_ground(*many, GroundSettings())
    del ground["findings"]
    depths = (ground["spt_tests"]["depth_m"] <= 20).sum()
    rates, peer = dict.fromkeys(METHODS, 0.0), 0.0
    for method in [*METHODS] * TURNS:  # the best of each, so that a busy moment flatters neither
        scenarios = (ekijo.Scenario(method=method, pga_gal=300, magnitude=7.5),)
        work = partial(judge_borings, **ground, ground_settings=GroundSettings(), scenario_settings=scenarios)
        rates[method], peer = max(rates[method], depths / best_s(work)), max(peer, liquepy_depths_per_s())
    return [
        {"method": f"`{method}`", "depths a second": f"{rate:,.0f}", "× liquepy": f"{rate / peer:.0f}"}
        for method, rate in rates.items()
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name) / "inbox" / "borings").mkdir(parents=True)
        for number in range(DISTINCT_LOGS):
            write_log(Path(name), number, 139.9 + number / 1e4, 35.6)
        print(markdown_table(stage_rows(ekijo.read_borings(folder))))


if __name__ == "__main__":
    main()
