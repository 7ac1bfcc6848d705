"""The `ekijo` command, and `python -m ekijo`."""

import sys
from importlib import import_module
from pathlib import Path

from ekijo.hidden_packages import FOR_RUNNING, say, why_hidden


def main() -> None:
    if cause := why_hidden(FOR_RUNNING):
        print(say("cli_error", message=cause), file=sys.stderr)
        sys.exit(2)
    import_module("ekijo.cli").main()  # which needs those packages


if __name__ == "__main__":
    # Python puts the working folder first on the path, and it may have modules with the names of ours.
    if not sys.flags.safe_path and Path(sys.path[0]).resolve() != Path(__file__).parent.parent.resolve():
        del sys.path[0]
    main()
