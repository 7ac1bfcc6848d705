"""Kill a night at random moments: python -m benchmarks.crashes [KILLS]. It stops at the first broken promise."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.mishaps import try_out


def main(kills: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        outcomes = Counter(try_out("kill_at_random", Path(folder), kills))
    print("| warehouse.duckdb | tables/ | ekijo.connect | kills |\n| --- | --- | --- | --- |")
    for seen, count in outcomes.most_common():
        print(f"| {' | '.join(seen.split())} | {count} |")
    print(f"\nAfter each of {outcomes.total()} kills, verify was right and the next run recovered.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
