"""Rewrites docs/validation.md: `python -m benchmarks.validation [PART...]`, by default every part."""

import re
import sys
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
PARTS = ("field_cases", "surfaces", "mesh", "probability", "forecast", "site_response", "grid_walls", "blocks")
"""Modules of this package. Each has `section()`, which gives its Markdown."""
HEAD = """\
# Validation

How far can a result be trusted? Each section tests one method against real earthquakes, borings that it has not seen,
or published results, and says where it falls short.

`python -m benchmarks.validation` writes this page from the public files in `EKIJO_TEST_DATA`.
"""


def main(wanted: list[str]) -> None:
    if unknown := set(wanted) - set(PARTS):
        raise SystemExit(f"{', '.join(unknown)} is no part of the page: name some of {', '.join(PARTS)}.")
    fresh = {part: import_module(f"benchmarks.validation.{part}").section() for part in wanted or PARTS}
    _, *pieces = re.split(r"<!-- (\w+) -->", PAGE.read_text("utf-8") if PAGE.exists() else "")
    sections = dict(zip(pieces[::2], pieces[1::2], strict=True)) | fresh
    texts = [f"<!-- {part} -->\n\n{sections[part].strip()}\n" for part in PARTS if part in sections]
    PAGE.write_text("\n".join([HEAD, *texts]), "utf-8")
    print(*fresh.values(), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
