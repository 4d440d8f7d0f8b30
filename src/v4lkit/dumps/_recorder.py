"""`Recorder`: live frames to disk, without ever holding up the camera."""

import math
import numbers
import os
import threading
import weakref
from pathlib import Path
from typing import IO

from .._assignments import Guarded
from .._errors import FormatError
from .._options import Unpack, shows_options
from ..pixels import Format
from ..pixels._internal import Buffer, whole
from ._shared.arrays import as_frame
from ._writing.history import History, Stamper, Taken
from ._writing.saver import destination_of, name_of
from ._writing.segments import Segments
from ._writing.settings import SaveOptions, Settings

DEFAULT_QUEUE_BYTES = 1 << 28
_MOST_BYTES = 1 << 60
# The rest of the queue is for the frames that come while those before a trigger are written.
_SHARE_FOR_HISTORY = 3 / 4


def _finish(segments: Segments, owner: int) -> None:
    # A forked child has none of the writing threads, and the file is not its to finish.
    if os.getpid() == owner:
        segments.finish()


def _seconds(name: str, value: float | None, unset: float, *, may_be_zero: bool = True) -> float:
    if value is None:
        return unset
    if not (isinstance(value, numbers.Real) and value >= 0 and (value or may_be_zero)):
        least = "from 0 up" if may_be_zero else "above 0"
        raise FormatError(f"{name} must be a number of seconds {least}, not {value!r:.60}.")
    return float(value)


class Recorder(Guarded):
    """Writes frames in the background. Whatever ends it, the file holds every whole frame so far.

    It takes the arguments of `save`, and these:

    - `queue_bytes`: the memory for frames that wait for a slow disk. Beyond that, new frames are
      dropped and counted. With `block`, `write` waits instead.
    - `before` and `after`: record only around each call of `trigger`. The last `before` seconds are
      kept in memory, in up to three quarters of `queue_bytes`, and recording goes on for `after`
      seconds. If the name has a date or a number in it, each event gets a file of its own.
    - `split_seconds` and `split_bytes`: start a new file after that long, or at that size. The date
      and time are added to a name that has neither a date nor a number.
    """

    @shows_options
    def __init__(
        self,
        target: "str | os.PathLike[str] | IO[bytes]",
        to: Format | str | None = None,
        *,
        queue_bytes: int = DEFAULT_QUEUE_BYTES,
        block: bool = False,
        before: float | None = None,
        after: float | None = None,
        split_seconds: float | None = None,
        split_bytes: int | None = None,
        **options: Unpack[SaveOptions],
    ) -> None:
        destination = destination_of(target)
        settings = Settings.of(name_of(destination), to, **options)
        self._queue_bytes, self._block = whole("queue_bytes", queue_bytes, 0, _MOST_BYTES), block
        self._is_triggered = before is not None or after is not None
        most_history = int(self._queue_bytes * _SHARE_FOR_HISTORY)
        self._history = History(_seconds("before", before, 0), most_history)
        self._after = _seconds("after", after, 0)
        # The time of the last frame, and that up to which frames are written.
        self._now, self._until = 0.0, -math.inf if self._is_triggered else math.inf
        self._segments = Segments(
            destination,
            settings,
            seconds=_seconds("split_seconds", split_seconds, math.inf, may_be_zero=False),
            nbytes=math.inf
            if split_bytes is None
            else whole("split_bytes", split_bytes, 1, _MOST_BYTES),
            is_triggered=self._is_triggered,
        )
        self._stamp = Stamper()
        self._lock = threading.Lock()
        self._owner, self._dropped = os.getpid(), 0
        self._finish = weakref.finalize(self, _finish, self._segments, self._owner)

    @property
    def frames(self) -> int:
        """How many have been written."""
        return self._segments.written

    @property
    def dropped(self) -> int:
        """How many found the queue full."""
        return self._dropped

    @property
    def corrupt(self) -> int:
        """How many could not be decoded."""
        return self._segments.corrupt

    @property
    def queued_bytes(self) -> int:
        """The memory in use for frames that wait for the disk or for a trigger."""
        return self._segments.pending_bytes + self._history.nbytes

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that have been started, oldest first. Numbered frames are not listed."""
        return self._segments.files

    def write(self, frame: Buffer) -> bool:
        """Queues a copy of a Frame or an array, and returns False if it had to drop it.

        An error in the background, such as a full disk, is raised by the next call or by `close`.
        """
        frame = as_frame(frame)
        nbytes = frame.format.nbytes or frame.data.nbytes
        room = max(self._queue_bytes - nbytes, 0)
        with self._lock:
            self._check_open()
            taken = self._stamp(frame.copy(), nbytes)
            self._now = taken.time
            if taken.time > self._until + 1e-6:
                self._hold(taken)
                return True
            if self._block:
                self._segments.wait_for_room(room)
            elif self._segments.pending_bytes > room:
                self._dropped += 1
                return False
            self._segments.put(taken)
        return True

    def trigger(self) -> None:
        """Writes the frames in memory, and those of the next `after` seconds.

        A trigger during that time makes the same recording longer. Any thread may call this.
        """
        if not self._is_triggered:
            raise FormatError(
                "This Recorder writes every frame, so it has no trigger. Pass before= or after= "
                "to record only around events."
            )
        with self._lock:
            self._check_open()
            self._until = self._now + self._after
            for number, taken in enumerate(self._history.take_all()):
                self._segments.put(
                    taken if number else taken._replace(frame=taken.opener or taken.frame)
                )

    def close(self) -> None:
        """Writes what is queued, and finishes the file. Frames that await a trigger are let go."""
        self._history.take_all()
        self._finish()

    def __enter__(self) -> "Recorder":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Recorder to {self._segments.name}: {self.frames} frames, {self.dropped} dropped>"

    def _check_open(self) -> None:
        if not self._finish.alive or os.getpid() != self._owner:
            raise FormatError(f"The recording to {self._segments.name} is closed.")
        self._segments.check()

    def _hold(self, taken: Taken) -> None:
        if not self._segments.saver.taken:
            self._segments.saver.prepare(taken.frame.format)  # Not only at the first event.
        self._segments.cut()
        self._history.add(taken, self._queue_bytes - self._segments.pending_bytes)


def saver_of(recorder: Recorder) -> Segments:
    return recorder._segments
