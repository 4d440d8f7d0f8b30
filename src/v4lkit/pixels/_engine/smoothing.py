"""Lets what is measured in each frame of a stream, such as a gain, change smoothly."""

import threading
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Each frame closes this share of the way to what it measures: half of it in five frames.
_SHARE = 1 / 8
_MOST_KEYS = 16

Measured = NDArray[np.float64]


class History:
    """The latest values of one stream, for each kind of measurement that is made on it."""

    def __init__(self) -> None:
        self._latest: dict[Hashable, tuple[int | None, Measured]] = {}
        self._lock = threading.Lock()

    def follow(self, key: Hashable, sequence: int | None, measured: Measured) -> Measured:
        """Frames that were skipped count too, so a program that rarely looks sees no old values."""
        with self._lock:
            last, values = self._latest.pop(key, (None, measured))
            frames = 1 if sequence is None or last is None else max(sequence - last, 1)
            values = measured + (values - measured) * (1 - _SHARE) ** frames
            if len(self._latest) == _MOST_KEYS:
                del self._latest[next(iter(self._latest))]
            self._latest[key] = sequence, values
        return values

    def __reduce__(self) -> tuple[Any, ...]:
        return History, ()


class Moment:
    """One frame's place in a stream. However often it is converted, it is measured only once."""

    __slots__ = ("_history", "_sequence", "_values")

    def __init__(self, history: History, sequence: int | None) -> None:
        self._history, self._sequence = history, sequence
        self._values: dict[Hashable, Measured] = {}

    def smoothed(self, key: Hashable, measure: Callable[[], Measured]) -> Measured:
        if key not in self._values:
            self._values[key] = self._history.follow(key, self._sequence, measure())
        return self._values[key]


converting: ContextVar[Moment | None] = ContextVar("converting", default=None)
"""That of the frame which is being converted. The engine sees only planes, and finds it here."""
