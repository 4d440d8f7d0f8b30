"""Replays a dump as a camera."""

import time
from fractions import Fraction

from ...dumps import _internal as dumps
from ...pixels import Frame
from ...pixels._internal import buffers_of
from ...v4l2 import Controls
from .._negotiation import USUAL_FPS, as_rate
from .paced import PacedSource
from .soft_controls import SoftControls
from .source import Ended, Setup


class ReplaySource(PacedSource):
    """A late reader delays the replay and skips nothing, so that every run sees the same frames."""

    reason = "A replay has the mode of its file."

    def __init__(self, dump: "dumps.Dump", loop: bool) -> None:
        self.path = dump.path
        self.name = dump.path.name if dump.path else "Replay"
        self.id = f"replay:{dump.path or ''}"
        super().__init__()
        self._dump, self._loop = dump, loop
        self._controls = SoftControls(self._alarm)
        self._index = 0

    @property
    def controls(self) -> Controls:
        return self._controls

    def configure(self, setup: Setup) -> None:
        self._check_usable()
        fmt = setup.corrected(self._dump.format)
        fps = Fraction(setup.request.fps or as_rate(self._dump.fps) or USUAL_FPS)
        if setup.exact:
            setup.request.insist(fmt, fps, self)
        with self._lock:
            self.format, self.fps, self._setup = fmt, fps, setup
            self._schedule(time.monotonic())

    def _catch_up(self, intervals: int) -> None:
        pass

    def _frame(self, number: int, timestamp: float) -> Frame:
        stored = self._next_stored()
        self.format = self._setup.corrected(stored.format)
        return Frame(
            buffers_of(stored),
            self.format,
            timestamp=timestamp,
            sequence=number,
            field=stored.field if self.format.field == "alternate" else None,
            flags=stored.flags,
            timestamp_source="end_of_frame",
            timecode=stored.timecode,
        )

    def _next_stored(self) -> Frame:
        index, self._index = self._index, self._index + 1
        for _, frame in dumps.numbered_frames(self._dump, slice(index, None)):
            return frame
        self._index = 0 if self._loop else index
        if self._loop and index:
            return self._next_stored()
        raise Ended(f"The replay of {self} has ended. Pass loop=True to repeat it.")
