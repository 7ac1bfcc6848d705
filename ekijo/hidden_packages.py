"""Saying so where a user's module has the name of one of our packages. Nothing here may import those."""

from collections.abc import Iterable
from importlib.machinery import SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

_ROOT = Path(__file__).parent.parent

FOR_READING = ("transforms", "warehouse")
FOR_RUNNING = (*FOR_READING, "expectations")


def why_hidden(packages: Iterable[str]) -> str | None:
    """None where each of these names leads to Ekijo's package. The user's module is not run."""
    for name in packages:
        spec = find_spec(name)
        if spec and spec.origin and (path := Path(spec.origin)).parent.resolve() != (_ROOT / name).resolve():
            return say("package_hidden", path=path.parent if path.stem == "__init__" else path, name=name)
    return None


def say(key: str, /, **values: object) -> str:
    """From the catalogue by way of its files, since `transforms` may be the package that is hidden."""
    template: str = _from_file("catalogue").entry(key).template(_from_file("language").language())
    return template.format_map(values)


def _from_file(name: str) -> ModuleType:
    module = ModuleType(name)
    module.__file__ = str(_ROOT / "transforms" / "messages" / f"{name}.py")
    SourceFileLoader(name, module.__file__).exec_module(module)
    return module
