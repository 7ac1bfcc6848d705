"""A study's cold run, and the nights that follow it."""

import os
import shutil
import time
from pathlib import Path

from benchmarks.measuring import Run, measure_run
from benchmarks.synthetic import write_log
from warehouse.intake.capture import SETTLED_NS

FIRST_NEW_LOG = 999_000
NEW_DAMAGE = "inbox/damage/new.csv"
DELIVERY = 20


def xml_logs(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix.lower() == ".xml")


def cold_run(study: Path) -> Run:
    _reset(study)
    return _night(study)


def measure_nights(study: Path, position: tuple[float, float]) -> dict[str, Run]:
    """Each adds to the one before, near this longitude and latitude."""
    lon, lat = position
    nights = {"nothing new": _night(study)}
    (study / NEW_DAMAGE).write_text(f"kind,displacement_cm,lon,lat\nstep,12,{lon},{lat}\n")
    nights["one damage record"] = _night(study)
    write_log(study, FIRST_NEW_LOG, lon, lat)
    nights["one boring"] = _night(study)
    for number in range(1, DELIVERY + 1):
        write_log(study, FIRST_NEW_LOG + number, lon + number / 2000, lat)
    nights[f"{DELIVERY} borings"] = _night(study)
    _reset(study)
    return nights


def _night(study: Path) -> Run:
    if hasattr(os, "sync"):
        os.sync()  # or the run's first flush would wait for all that was written before it
    time.sleep(SETTLED_NS / 1e9)
    return measure_run(study)


def _reset(study: Path) -> None:
    """Back to the inbox as it was generated."""
    for folder in ("store", "tables", f"inbox/borings/{FIRST_NEW_LOG // 1000}"):
        shutil.rmtree(study / folder, ignore_errors=True)
    for file in ("warehouse.duckdb", NEW_DAMAGE):
        (study / file).unlink(missing_ok=True)
