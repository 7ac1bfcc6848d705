"""The formulas of each method that the settings name."""

from importlib import import_module

from transforms.liquefaction.methods.method import Method
from transforms.settings.choices.methods import METHOD_SETTINGS

METHODS: dict[str, Method] = {name: import_module(f"{__package__}.{name}").METHOD for name in METHOD_SETTINGS}
