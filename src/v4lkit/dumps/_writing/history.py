"""When a recorder's frames were taken, and the last seconds of them, kept for a trigger."""

import math
import time
from collections import deque
from typing import NamedTuple

from ..._warn import warn
from ...pixels import Frame
from ...pixels._internal import NalUnits, details_of, is_video


class Taken(NamedTuple):
    frame: Frame
    nbytes: int
    time: float
    """Seconds on a clock that never goes back."""
    date: float
    opener: Frame | None
    """The frame as the first of a file. None if it depends on earlier ones, as most of H.264 do."""


class Stamper:
    """Goes by the frames' timestamps, and by their arrival where those are missing or go back."""

    def __init__(self) -> None:
        self._time, self._stamp, self._arrival = 0.0, math.nan, math.nan
        self._parameter_sets = b""

    def __call__(self, frame: Frame, nbytes: int) -> Taken:
        now, stamp = time.monotonic(), math.nan if frame.timestamp is None else frame.timestamp
        steps = (stamp - self._stamp, now - self._arrival, 0.0)
        self._time += next(step for step in steps if 0 <= step < math.inf)
        self._stamp, self._arrival = stamp, now
        return Taken(frame, nbytes, self._time, time.time(), self._opener(frame))

    def _opener(self, frame: Frame) -> Frame | None:
        if not is_video(frame.format.pixel_format):
            return frame
        units, data = NalUnits(frame.format.pixel_format), frame.tobytes()
        if units.starts_a_stream(data):
            self._parameter_sets = units.parameter_sets(data)
            return frame if units.is_key_frame(data) else None
        # Some cameras send the parameter sets only once.
        if units.is_key_frame(data):
            return Frame(self._parameter_sets + data, frame.format, **details_of(frame))
        return None


class History:
    """Holds at least `seconds` of frames if they fit, from one that can open a file."""

    def __init__(self, seconds: float, most_bytes: int) -> None:
        self._seconds, self._most_bytes = seconds, most_bytes
        # Each group starts with such a frame.
        self._groups: deque[list[Taken]] = deque()
        self._has_warned = False
        self.nbytes = 0

    def add(self, taken: Taken, room: int) -> None:
        """`room` is the memory that is free of frames on their way to the disk."""
        groups = self._groups
        if taken.opener:
            groups.append([])
        elif not groups:
            return
        groups[-1].append(taken)
        self.nbytes += taken.nbytes
        while len(groups) > 1 and groups[1][0].time <= taken.time - self._seconds + 1e-6:
            self._drop_oldest()
        if self.nbytes > self._most_bytes and not self._has_warned:
            self._has_warned = True
            warn(
                f"Only {taken.time - groups[0][0].time:.2g} s of the {self._seconds:g} s before a "
                "trigger fit in memory. Raise queue_bytes, or record MJPEG or a smaller size."
            )
        while groups and self.nbytes > min(room, self._most_bytes):
            self._drop_oldest()

    def take_all(self) -> list[Taken]:
        held = [taken for group in self._groups for taken in group]
        self._groups.clear()
        self.nbytes = 0
        return held

    def _drop_oldest(self) -> None:
        self.nbytes -= sum(taken.nbytes for taken in self._groups.popleft())
