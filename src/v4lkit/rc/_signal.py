"""Infrared messages as pulses and spaces."""

import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from .._errors import FormatError

_MAX_COUNT = 1023
_MAX_MICROSECONDS = 500_000


@dataclass(frozen=True)
class Signal:
    """One received message. `durations` are microseconds: pulse, space, ..., pulse.

    `carrier` is in Hz, if it was measured. `overflowed` means that some of the message was lost.
    """

    durations: tuple[int, ...]
    carrier: int | None = None
    overflowed: bool = False

    def __str__(self) -> str:
        return format_durations(self.durations)


def format_durations(durations: Iterable[int]) -> str:
    return " ".join(f"{'+-'[index % 2]}{each}" for index, each in enumerate(durations))


def parse_durations(text: str) -> tuple[int, ...]:
    """Reads "+900 -450 +560", with or without the signs."""
    words = text.replace(",", " ").split()
    for index, word in enumerate(words):
        sign = "+-"[index % 2]
        if not re.fullmatch(f"[{sign}]?[0-9]{{1,9}}", word):
            kind = ("pulse", "space")[index % 2]
            raise FormatError(f"Value {index + 1}, {word[:40]!r}, is not a {kind} like {sign}560.")
    return check_durations(abs(int(word)) for word in words)


def check_durations(durations: Iterable[int]) -> tuple[int, ...]:
    """Applies the kernel's rules for a message that is to be sent."""
    try:
        # One more than the limit is enough to refuse an endless iterator.
        values = tuple(map(operator.index, islice(durations, _MAX_COUNT + 1)))
    except TypeError:
        raise FormatError("Durations must be whole numbers of microseconds.") from None
    if len(values) > _MAX_COUNT or sum(values) > _MAX_MICROSECONDS:
        raise FormatError(
            f"A message can have at most {_MAX_COUNT:,} durations, of {_MAX_MICROSECONDS:,} "
            "microseconds in all. Send it in parts."
        )
    if len(values) % 2 == 0:
        raise FormatError(
            "A message starts and ends with a pulse, so it has an odd number of durations, "
            f"not {len(values)}."
        )
    if min(values) <= 0:
        raise FormatError("Every duration must be above zero, those of spaces too.")
    return values
