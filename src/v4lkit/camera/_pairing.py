"""Frames from several cameras that were taken at the same time."""

import time
from collections.abc import Sequence

from .._errors import FormatError, Timeout
from ..pixels import Frame
from ..v4l2._internal import check_timeout
from ._camera import Camera
from ._frames import check_count
from ._negotiation import USUAL_FPS


class Pairs:
    """Tuples with one frame from each camera, for `for` and `async for`."""

    def __init__(
        self, cameras: Sequence[Camera], count: int | None, tolerance: float | None
    ) -> None:
        self._streams = [camera.frames() for camera in cameras]
        self._heads: dict[int, Frame] = {}
        self._left, self._tolerance = check_count(count), tolerance
        self._patience = max(check_timeout(camera.timeout) for camera in cameras)
        self._unpaired = 0

    @property
    def unpaired(self) -> int:
        """How many frames were left out for want of a partner."""
        return self._unpaired

    def __iter__(self) -> "Pairs":
        return self

    def __aiter__(self) -> "Pairs":
        return self

    def __next__(self) -> tuple[Frame, ...]:
        if not self._left:
            raise StopIteration
        deadline = time.monotonic() + self._patience
        while (index := self._behind(deadline)) is not None:
            self._heads[index] = next(self._streams[index])
        return self._matched()

    async def __anext__(self) -> tuple[Frame, ...]:
        if not self._left:
            raise StopAsyncIteration
        deadline = time.monotonic() + self._patience
        while (index := self._behind(deadline)) is not None:
            self._heads[index] = await anext(self._streams[index])
        return self._matched()

    def _behind(self, deadline: float) -> int | None:
        """The camera whose next frame is needed, or None if the frames in hand match."""
        for index in range(len(self._streams)):
            if index not in self._heads:
                return index
        times = {index: frame.timestamp or 0.0 for index, frame in self._heads.items()}
        oldest = min(times, key=times.__getitem__)
        spread = max(times.values()) - times[oldest]
        tolerance = self._least_tolerance() if self._tolerance is None else self._tolerance
        if spread <= tolerance:
            return None
        del self._heads[oldest]
        self._unpaired += 1
        if time.monotonic() > deadline:
            raise Timeout(
                f"No frames came within {tolerance * 1000:.3g} ms of each other in "
                f"{self._patience:g} s; the last were {spread * 1000:.3g} ms apart. Raise "
                "`tolerance`, or trigger the cameras together."
            )
        return oldest

    def _least_tolerance(self) -> float:
        """By the rates of the moment, since webcams slow down in dim light."""
        intervals = sorted(float(1 / (each.fps or USUAL_FPS)) for each in self._streams)
        return intervals[-2] / (2 if len(intervals) == 2 else 1)

    def _matched(self) -> tuple[Frame, ...]:
        self._left -= 1
        return tuple(self._heads.pop(index) for index in range(len(self._streams)))


def pair_frames(
    *cameras: Camera, count: int | None = None, tolerance: float | None = None
) -> Pairs:
    """Matches the cameras' frames by timestamp, to within `tolerance` seconds.

    The default is the least that cameras running freely can always meet: half a frame interval of
    the faster of two, and for more a whole interval of the second slowest.
    """
    distinct = len({id(camera) for camera in cameras}) == len(cameras)
    if len(cameras) < 2 or not distinct or not all(isinstance(c, Camera) for c in cameras):
        raise FormatError("pair_frames takes two or more different Cameras.")
    if tolerance is not None and not (isinstance(tolerance, int | float) and tolerance >= 0):
        raise FormatError(f"tolerance must be seconds from 0 up, not {tolerance!r}.")
    return Pairs(cameras, count, tolerance)
