"""The top-level folder flows/ under a name that no project has: `ekijo.flows`. Internal.

Many Prefect projects have a flows/ of their own, and the name `flows` is left to them. Ours has no `__init__.py`, which
would hide a folder without one, and is loaded from here with each `from flows...` read as `from ekijo.flows...`. Child
processes, pickles and deployments carry that name too, so they need no special path.
"""

import re
import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, ModuleType

_FOLDER = Path(__file__).parent.parent / "flows"
_IMPORT_OF_FLOWS = re.compile(rb"^([ \t]*(?:from|import) )(?=flows[. ])", re.MULTILINE)

__path__ = [str(_FOLDER)]


class FlowsFinder:
    """For `sys.meta_path`. It answers only for modules below `ekijo`."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name.startswith("ekijo.") else None
        if spec is None or not isinstance(spec.loader, SourceFileLoader):
            return None
        imports_flows = _IMPORT_OF_FLOWS.search(spec.loader.get_data(spec.loader.path))
        if imports_flows and (name.startswith(f"{__name__}.") or not _has_plain_name()):
            spec.loader = _RenamingLoader(name, spec.loader.path)
        return spec


class _RenamingLoader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        """Past __pycache__, which holds the module as it is written."""
        return self.source_to_code(_IMPORT_OF_FLOWS.sub(rb"\1ekijo.", self.get_data(self.path)), self.path)


def take_plain_name_if_free() -> None:
    """For the command, in whose process no user's code will want the name. It saves compiling at every start."""
    if _ours_comes_first():
        import_module("flows")


@cache
def _has_plain_name() -> bool:
    """Where the program has imported our `flows` itself, a second copy would have other classes and other state."""
    return "flows" in sys.modules and _ours_comes_first()


def _ours_comes_first() -> bool:
    spec = find_spec("flows")
    folders = list(spec.submodule_search_locations or ()) if spec else []
    return bool(folders) and Path(folders[0]).resolve() == _FOLDER.resolve()
