"""Names that load on first use, so that a program pays only for the parts that it uses."""

import dis
import functools
import importlib
import sys
from types import CodeType


def _imports(code: CodeType) -> dict[str, str]:
    """The module of each name that `code` takes with `from .module import name`."""
    homes, module = {}, ""
    for instruction in dis.get_instructions(code):
        if instruction.opname == "IMPORT_NAME":
            module = instruction.argval
        elif instruction.opname == "IMPORT_FROM":
            homes[instruction.argval] = module
    return homes


def load_on_use() -> None:
    """Makes the calling module do the imports under its `if TYPE_CHECKING` when they are needed.

    Editors and the running program so read one list. It is taken from the compiled module, since
    an application may ship no source. Each import must have one leading dot, and rename nothing.
    """
    caller = sys._getframe(1)
    namespace = caller.f_globals
    homes = functools.cache(functools.partial(_imports, caller.f_code))

    def load(name: str) -> object:
        if name.startswith("__") or name not in homes():
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        home = homes()[name]
        module = importlib.import_module(f".{home or name}", namespace["__package__"])
        namespace[name] = getattr(module, name) if home else module
        return namespace[name]

    namespace.update(__getattr__=load, __dir__=lambda: sorted({*homes(), *namespace}))
