"""The iterator behind `Camera.frames()`."""

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Protocol

from .._errors import FormatError
from ..pixels import Frame
from ..v4l2._internal import check_timeout
from ._conversions import check_whole
from ._sources.source import Ended


class _Reader(Protocol):
    """What `Frames` needs of a camera."""

    @property
    def fps(self) -> Fraction | None: ...

    @property
    def measured_fps(self) -> float | None: ...

    def _get(
        self, finish: Callable[[Frame], Frame], fresh: bool, timeout: float | None
    ) -> Frame: ...

    async def _aget(
        self, finish: Callable[[Frame], Frame], fresh: bool, timeout: float | None
    ) -> Frame: ...


def check_count(count: int | None) -> float:
    if count is not None and (not isinstance(count, numbers.Integral) or count < 0):
        raise FormatError(f"count must be None or a whole number from 0 up, not {count!r}.")
    return math.inf if count is None else count


class Frames:
    """A camera's frames in order. It holds none of them, and can go on after a Timeout."""

    def __init__(self, camera: _Reader, count: int | None, timeout: float | None) -> None:
        check_timeout(timeout)
        self._camera, self._left, self._timeout = camera, check_count(count), timeout

    @property
    def fps(self) -> Fraction | None:
        """The camera's rate: the one that was granted, unless it is measured to be over 5% off."""
        granted, measured = self._camera.fps, self._camera.measured_fps
        if not measured or (granted and abs(measured / granted - 1) <= 0.05):
            return granted
        return Fraction(measured).limit_denominator(100)

    def __iter__(self) -> "Frames":
        return self

    def __aiter__(self) -> "Frames":
        return self

    def __next__(self) -> Frame:
        if not self._left:
            raise StopIteration
        try:
            frame = self._camera._get(check_whole, False, self._timeout)
        except Ended:
            raise StopIteration from None
        self._left -= 1
        return frame

    async def __anext__(self) -> Frame:
        if not self._left:
            raise StopAsyncIteration
        try:
            frame = await self._camera._aget(check_whole, False, self._timeout)
        except Ended:
            raise StopAsyncIteration from None
        self._left -= 1
        return frame
