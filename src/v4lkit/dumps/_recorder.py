"""`Recorder`: live frames to disk, without ever holding up the camera."""

import os
import threading
import weakref
from typing import IO

from .._assignments import Guarded
from .._errors import FormatError
from .._options import Unpack, shows_options
from ..pixels import Format
from ..pixels._internal import Buffer, whole
from ._shared.arrays import as_frame
from ._writing.saver import Saver, destination_of, name_of
from ._writing.settings import SaveOptions, Settings

DEFAULT_QUEUE_BYTES = 1 << 28


def _finish(saver: Saver, owner: int) -> None:
    # A forked child has none of the writing threads, and the file is not its to finish.
    if os.getpid() == owner:
        saver.finish()


class Recorder(Guarded):
    """Writes frames in the background. Whatever ends it, the file holds every whole frame so far.

    It takes the arguments of `save`. Up to `queue_bytes` of frames wait for a slow disk. Beyond
    that new frames are dropped and counted or, with `block`, `write` waits.
    """

    @shows_options
    def __init__(
        self,
        target: "str | os.PathLike[str] | IO[bytes]",
        to: Format | str | None = None,
        *,
        queue_bytes: int = DEFAULT_QUEUE_BYTES,
        block: bool = False,
        **options: Unpack[SaveOptions],
    ) -> None:
        destination = destination_of(target)
        settings = Settings.of(name_of(destination), to, **options)
        self._queue_bytes, self._block = whole("queue_bytes", queue_bytes, 0, 1 << 60), block
        self._saver = Saver(destination, settings, growing=True)
        self._lock = threading.Lock()
        self._owner, self._dropped = os.getpid(), 0
        self._finish = weakref.finalize(self, _finish, self._saver, self._owner)

    @property
    def frames(self) -> int:
        """How many have been written."""
        return self._saver.written

    @property
    def dropped(self) -> int:
        """How many found the queue full."""
        return self._dropped

    @property
    def corrupt(self) -> int:
        """How many could not be decoded."""
        return self._saver.corrupt

    @property
    def queued_bytes(self) -> int:
        return self._saver.pending_bytes

    def write(self, frame: Buffer) -> bool:
        """Queues a copy of a Frame or an array, and returns False if it had to drop it.

        An error in the background, such as a full disk, is raised by the next call or by `close`.
        """
        frame = as_frame(frame)
        nbytes = frame.format.nbytes or frame.data.nbytes
        room = max(self._queue_bytes - nbytes, 0)
        with self._lock:
            if not self._finish.alive or os.getpid() != self._owner:
                raise FormatError(f"The recording to {self._saver.name} is closed.")
            if self._block:
                self._saver.wait_for_room(room)
            elif self._saver.pending_bytes > room:
                self._dropped += 1
                return False
            self._saver.put(frame.copy(), nbytes)
        return True

    def close(self) -> None:
        """Writes what is queued, and finishes the file."""
        self._finish()

    def __enter__(self) -> "Recorder":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Recorder to {self._saver.name}: {self.frames} frames, {self.dropped} dropped>"


def saver_of(recorder: Recorder) -> Saver:
    return recorder._saver
