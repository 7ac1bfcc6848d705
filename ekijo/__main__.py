"""`python -m ekijo`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # Python puts the working folder first on the path, and it may have a flows/ of its own.
    sys.path.insert(0, str(Path(__file__).parent.parent))
    from ekijo.cli import main

    main()
