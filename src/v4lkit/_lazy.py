"""Names that load on first use, so that a program pays only for the parts that it uses."""

import importlib
from typing import Any


def load_on_use(namespace: dict[str, Any], names_by_module: dict[str, str]) -> None:
    """Makes a module take names from other modules when they are first asked for.

    The keys are relative module names, and each value is that module's names, with spaces between.
    A module's own name stands for the module. Type checkers need the same imports, so the caller
    repeats them under TYPE_CHECKING.
    """
    homes = {name: module for module, names in names_by_module.items() for name in names.split()}

    def load(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        module = importlib.import_module(homes[name], namespace["__package__"])
        namespace[name] = module if homes[name] == f".{name}" else getattr(module, name)
        return namespace[name]

    namespace.update(__getattr__=load, __dir__=lambda: sorted({*homes, *namespace}))
