"""Sets of keyword options that are declared once, as a TypedDict, and shared by many calls."""

import inspect
import sys
from collections.abc import Callable
from typing import TypeVar, get_args

if sys.version_info >= (3, 11):
    from typing import Unpack
else:
    from typing_extensions import Unpack

__all__ = ["Unpack", "option_names", "shows_options"]

_Function = TypeVar("_Function", bound=Callable[..., object])


def option_names(options: type) -> tuple[str, ...]:
    return tuple(options.__annotations__)


def shows_options(function: _Function) -> _Function:
    """Spells out `**options: Unpack[...]` in the signature that `help` and notebooks show.

    Each option's default is None, which stands for leaving it out.
    """
    signature = inspect.signature(function)
    *named, rest = signature.parameters.values()
    (options,) = get_args(rest.annotation)
    named += [
        inspect.Parameter(name, rest.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in options.__annotations__.items()
    ]
    function.__signature__ = signature.replace(parameters=named)  # type: ignore[attr-defined]
    return function
