"""Gives every frame of one source to several readers."""

import copy
import errno
import math
import os
import threading
import time
import weakref
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from .._errors import CorruptFrame, DeviceError
from ..pixels import Format, Frame
from ..pixels._internal import buffers_of, details_of, is_video
from ._negotiation import USUAL_FPS
from ._sources.source import Source

# How soon the thread notices that its last reader has gone.
_PATIENCE = 0.1
_BACKLOG = 8
# A lost packet of H.264 or HEVC spoils all up to the next key frame, and packets are small.
_VIDEO_BACKLOG = 128


@dataclass
class _Waiting:
    item: Frame | Exception
    is_copy: bool = False

    @property
    def is_failure(self) -> bool:
        """Whether it stands for no frame, not even a damaged one."""
        return not isinstance(self.item, Frame | CorruptFrame)


# Asking for the process's number at each read would be one more system call for each frame.
_HUBS: "weakref.WeakSet[Hub]" = weakref.WeakSet()


def _mark_inherited() -> None:
    for hub in _HUBS:
        hub.is_inherited = True


os.register_at_fork(after_in_child=_mark_inherited)


class Hub:
    """While there are readers, one thread takes each frame and puts it into every tap.

    The thread starts with the first read, so readers that are made together see the same frames.
    Taps are held weakly, so a reader that is forgotten is closed.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.is_running = self.is_inherited = False
        self._lock = threading.Lock()
        self._taps: tuple[weakref.ref[Tap], ...] = ()
        self._shared_since = 0.0
        _HUBS.add(self)

    def add(self, tap: "Tap") -> None:
        with self._lock:
            if not self.is_shared:
                self._shared_since = time.monotonic()
            self._taps = tuple(map(weakref.ref, [*self.taps(), tap]))

    def taps(self) -> "list[Tap]":
        return [tap for each in self._taps if (tap := each()) and not tap.closed]

    @property
    def is_shared(self) -> bool:
        return len(self._taps) > 1 and not all(isinstance(tap, OwnTap) for tap in self.taps())

    def start(self) -> bool:
        """Starts the thread if there are readers, and says whether it runs."""
        with self._lock:
            if not self.is_running and self.is_shared:
                threading.Thread(target=self._run, name="v4lkit readers", daemon=True).start()
                self.is_running = True
            return self.is_running

    def deliver(self, item: Frame | Exception, but: "Tap | None" = None) -> None:
        taps = [tap for tap in self.taps() if tap is not but]
        # Copying for those who lag comes last, so that it delays no one.
        for waiting in [tap.put(item) for tap in taps]:
            if waiting and not waiting.is_copy and isinstance(waiting.item, Frame):
                waiting.item, waiting.is_copy = waiting.item.copy(), True

    def _run(self) -> None:
        while self._pass_one_on():
            pass
        for tap in self.taps():
            tap.wake()

    def _pass_one_on(self) -> bool:
        """Says whether to go on. After a failure, the next read starts the thread again."""
        failure = None
        try:
            if frame := self.source.take(time.monotonic() + _PATIENCE, self._fresh_at()):
                self._shared_since = 0.0
                self.deliver(frame)
        except CorruptFrame as error:
            self.deliver(copy.copy(error))  # A copy has no traceback, which could hold a buffer.
        except Exception as error:
            failure = copy.copy(error)
        with self._lock:
            if failure:
                self.deliver(failure)
            self.is_running = not failure and self.is_shared
            return self.is_running

    def _fresh_at(self) -> float:
        """Frames that no one wants are passed over, as are those from before the first reader."""
        if is_video(self.source.format.pixel_format):
            return 0.0
        if any(tap.wants_all for tap in self.taps()):
            return self._shared_since
        return time.monotonic()


class Tap:
    """One reader's feed. The frames that it has not taken yet wait here."""

    def __init__(self, hub: Hub, backlog: int | None) -> None:
        self._hub, self._source, self._backlog = hub, hub.source, backlog
        self._ready = threading.Condition()
        self._waiting: deque[_Waiting] = deque()
        self._event: int | None = None
        # The source's counts so far are not this reader's.
        self._dropped, self._skipped = (-count for count in self._source.losses())
        self._reconnects = self._source.reconnects
        self._timeout = math.inf
        # False after a fresh read: the next is likely to be one too, and needs only the newest.
        self.wants_all = True
        self.closed = False
        hub.add(self)

    @property
    def timeout(self) -> float:
        return self._timeout

    @timeout.setter
    def timeout(self, timeout: float) -> None:
        self._timeout = timeout

    @property
    def format(self) -> Format:
        return self._source.format

    @property
    def fps(self) -> Fraction | None:
        return self._source.fps

    @property
    def measured_fps(self) -> float | None:
        return self._source.measured_fps

    @property
    def reconnects(self) -> int:
        return self._source.reconnects - self._reconnects

    def losses(self) -> tuple[int, int]:
        dropped, skipped = self._source.losses()
        return dropped + self._dropped, skipped + self._skipped

    def silence(self, damaged: bool) -> DeviceError | str:
        return self._source.silence(damaged)

    def request_key_frame(self) -> None:
        self._source.request_key_frame()

    def take(self, deadline: float, fresh_at: float) -> Frame | None:
        self.wants_all = not fresh_at
        while True:
            self.check_usable()
            with self._ready:
                if waiting := self._next(fresh_at):
                    break
            if not self._hub.start():
                return self._take_alone(deadline, fresh_at)
            with self._ready:
                if not self._waiting and self._hub.is_running and not self.closed:
                    if (left := deadline - time.monotonic()) <= 0:
                        return None
                    self._ready.wait(min(left, threading.TIMEOUT_MAX))
        if isinstance(waiting.item, Exception):
            raise copy.copy(waiting.item)
        return _read_only(waiting.item)

    def watched_fd(self) -> int | None:
        """Readable while a frame waits."""
        with self._ready:
            if self._event is None:
                self._event = os.eventfd(len(self._waiting), os.EFD_CLOEXEC | os.EFD_NONBLOCK)
                # Not in close(), since an event loop may be watching it then.
                weakref.finalize(self, os.close, self._event).atexit = False
        self._hub.start()
        return self._event

    def put(self, item: Frame | Exception) -> _Waiting | None:
        """Returns a frame that has waited so long that it should leave the driver's buffer."""
        new, queue = _Waiting(item), self._waiting
        usual = _VIDEO_BACKLOG if is_video(self.format.pixel_format) else _BACKLOG
        with self._ready:
            if self.closed:
                return None
            if isinstance(item, Frame) and not self.wants_all:
                self._skipped += sum(not each.is_failure for each in queue)
                queue.clear()
            elif new.is_failure and queue and queue[-1].is_failure:
                queue.pop()
            # Replacing the last keeps the newest at hand, and a full backlog costs no more copies.
            elif not new.is_failure and len(queue) >= (self._backlog or usual):
                self._dropped += not queue.pop().is_failure
                queue.append(new)
                self.wake()
                return queue[-2] if len(queue) > 1 else None
            queue.append(new)
            self.wake()
            return queue[-3] if len(queue) > 2 else None

    def wake(self) -> None:
        with self._ready:
            self._ready.notify_all()
            if self._event is not None:
                os.eventfd_write(self._event, 1)

    def close(self) -> None:
        self.closed = True
        if not self._hub.is_inherited:
            with self._ready:
                self._waiting.clear()
                self.wake()

    def check_usable(self) -> None:
        if self._source.closed:
            raise self._source.closed_error()
        if self.closed:
            raise DeviceError(f"This reader of {self} has been closed.", errno.EBADF)
        if self._hub.is_inherited:
            raise self._source.forked_error()

    def _take_alone(self, deadline: float, fresh_at: float) -> Frame | None:
        """Without readers no thread runs. One may be made during the wait, and gets the frame."""
        self.check_usable()
        frame = self._source.take(deadline, fresh_at)
        if frame and self._hub.is_shared:
            self._hub.deliver(frame, but=self)
            return _read_only(frame)
        return frame

    def _next(self, fresh_at: float) -> _Waiting | None:
        queue = self._waiting
        if fresh_at and queue:
            rates = [float(rate) for rate in (self.fps, self.measured_fps) if rate]
            oldest = fresh_at - 2 / min(rates, default=USUAL_FPS)
            frames = {i: x.item for i, x in enumerate(queue) if isinstance(x.item, Frame)}
            if frames:
                newest = max(frames)
                for _ in range(newest + ((frames[newest].timestamp or 0) < oldest)):
                    self._skipped += not queue.popleft().is_failure
        waiting = queue.popleft() if queue else None
        if not queue and self._event is not None:
            with suppress(BlockingIOError):
                os.eventfd_read(self._event)
        return waiting

    def __str__(self) -> str:
        return str(self._source)


class OwnTap(Tap):
    """The camera's own feed. While there are no readers, it takes straight from the source."""

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub, None)
        self.wants_all = False

    @property
    def timeout(self) -> float:
        return self._source.timeout

    @timeout.setter
    def timeout(self, timeout: float) -> None:
        self._source.timeout = timeout

    def take(self, deadline: float, fresh_at: float) -> Frame | None:
        if self._waiting or self._hub.is_running or self._hub.is_shared:
            return super().take(deadline, fresh_at)
        self.wants_all = not fresh_at
        return self._take_alone(deadline, fresh_at)

    def watched_fd(self) -> int | None:
        if self._waiting or self._hub.start():
            return super().watched_fd()
        return self._source.watched_fd()


def _read_only(frame: Frame) -> Frame:
    """The readers share the bytes, so none of them may draw on them."""
    views = [buffer.view() for buffer in buffers_of(frame)]
    for view in views:
        view.flags.writeable = False
    return Frame(views, frame.format, **details_of(frame))
