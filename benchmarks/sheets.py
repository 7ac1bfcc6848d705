"""Calculation sheets for the real electronic deliveries, by the whole command: `python -m benchmarks.sheets`."""

import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import DATA, markdown_table

SHAKINGS = {
    "one PGA": ["--pga", "300"],
    "three design motions": ["--design-motion", "1,2-I,2-II", "--zone", "A2"],
}


def measure(name: str, out: Path) -> dict[str, object]:
    """CPU time, from starting Python to the written file."""
    call = ["judge", DATA / "deliveries", "--method", "jra2017", *SHAKINGS[name], "--lang", "ja", "--sheet", out]
    before_s = _children_cpu_s()
    done = subprocess.run([sys.executable, "-m", "ekijo", *call], check=True, capture_output=True, text=True)
    cpu_s = _children_cpu_s() - before_s
    count = int(re.findall(r"(?:pages|worksheets): ([\d,]+)", done.stderr)[-1].replace(",", ""))
    figures = {"pages or worksheets": count, "CPU s": f"{cpu_s:.1f}", "a second": f"{count / cpu_s:.0f}"}
    return {"file": f"`{out.suffix}`, {name}", **figures, "MB": f"{out.stat().st_size / 1e6:.1f}"}


def _children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        outs = [Path(folder) / f"sheets.{kind}" for kind in ("pdf", "xlsx")]
        print(markdown_table([measure(name, out) for out in outs for name in SHAKINGS]))


if __name__ == "__main__":
    main()
