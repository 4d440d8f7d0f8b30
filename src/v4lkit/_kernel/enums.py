"""Bases for the enumerations that mirror the kernel's constants."""

import enum
import operator
from typing import TypeVar

from .._errors import FormatError
from .._text import suggestion

_E = TypeVar("_E", bound=enum.Enum)


class OpenEnum(enum.IntEnum):
    """An enumeration that also holds numbers which a newer kernel may add."""

    @classmethod
    def _missing_(cls, value: object) -> "OpenEnum | None":
        if not isinstance(value, int):
            return None
        member = int.__new__(cls, value)
        member._name_, member._value_ = f"UNKNOWN_{value:#x}", value
        return member


def member(kind: type[_E], value: _E | int | str) -> _E:
    """The member that a caller gave as itself, by number, or by name in any letter case."""
    if isinstance(value, str):
        found = kind.__members__.get(value.strip().upper().replace("-", "_").replace(" ", "_"))
        if found is not None:
            return found
    else:
        try:
            return kind(operator.index(value))  # type: ignore[arg-type]
        except (TypeError, ValueError):
            pass
    names = [name.lower() for name in kind.__members__]
    hint = suggestion(str(value), names) or f" Choose from {', '.join(names)}."
    raise FormatError(f"{value!r} is no {kind.__name__}.{hint}")


def flag_names(flags: enum.IntFlag) -> list[str]:
    """The lower-case names of the single bits that are set; unknown bits in hexadecimal."""
    members = [*type(flags).__members__.items()]
    known = {each.value: name.lower() for name, each in reversed(members)}
    bits = (1 << shift for shift in range(flags.value.bit_length()))
    return [known.get(bit, hex(bit)) for bit in bits if flags.value & bit]
