"""Checks on what users pass in, and the limits."""

import operator
from collections.abc import Collection, Mapping, Set
from typing import Any, TypeVar

from ..._errors import FormatError

MAX_SIDE = 32_768
MAX_STRIDE = 1 << 20
MAX_FRAME_BYTES = 1 << 33

T = TypeVar("T")


def whole(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise FormatError(f"{name} must be a whole number, not {value!r:.60}.")
    try:
        number = operator.index(value)
    except TypeError:
        raise FormatError(f"{name} must be one whole number, not {value!r:.60}.") from None
    if not low <= number <= high:
        shown = f"{number:,}" if abs(number) < 1 << 80 else "a number that large"
        raise FormatError(f"{name} must be from {low:,} to {high:,}, not {shown}.")
    return number


def wholes(name: str, values: Any, count: int, low: int, high: int) -> tuple[int, ...]:
    try:
        fits = not isinstance(values, str | bytes | Set | Mapping) and len(values) == count
    except TypeError:
        fits = False
    if not fits:
        raise FormatError(f"{name} must be {count} whole numbers, not {values!r:.60}.")
    return tuple(whole(name, value, low, high) for value in values)


def choice(name: str, value: Any, allowed: Collection[T]) -> T:
    """The allowed value that equals `value`, in any letter case."""
    wanted = value.lower() if isinstance(value, str) else value
    if isinstance(wanted, str) or (hasattr(wanted, "__index__") and not hasattr(wanted, "__len__")):
        for each in allowed:
            if each == wanted:
                return each
    raise FormatError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r:.60}.")
