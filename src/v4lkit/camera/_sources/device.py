"""Frames from a V4L2 device, through unplugging, faults and changes of mode or signal."""

import errno
import functools
import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from ..._errors import CorruptFrame, DeviceError, Disconnected, FormatError, Unsupported
from ..._kernel.handle import node_of
from ..._native._device import lib
from ...pixels import Format, Frame
from ...pixels._internal import FIELDS, buffers_of
from ...v4l2 import BufferFlag, Controls, Device, Size
from ...v4l2._internal import (
    START_OF_EXPOSURE,
    TIMECODE,
    DmaBuffers,
    EventPending,
    Queue,
    accepts,
    buffer_type_of,
    open_queue,
    plane_of,
    planes_of,
    timecode_of,
)
from .._discovery import describe, find_camera
from .._negotiation import Request
from . import modes
from .device_events import Watcher, follow_signal
from .source import Setup, Source

_log = logging.getLogger("v4lkit.camera")

_RETRY = 0.1
_AS_IT_IS = "The mode is the one that the device was set to while the camera was paused."
_ERROR = int(BufferFlag.ERROR)
_FIELDS = dict(enumerate(FIELDS, 1))
_flags = functools.lru_cache(maxsize=64)(BufferFlag)


@dataclass(frozen=True)
class _Run:
    """One stretch of streaming in one mode."""

    queue: Queue
    format: Format
    interval: float


class DeviceSource(Source):
    """While `_run` is None the stream is down, and the next `take` tries to bring it up."""

    device: Device

    def __init__(
        self,
        device: Device,
        io: str | None,
        buffers: int,
        dmabufs: DmaBuffers | None,
        reconnect: bool,
    ) -> None:
        info = describe(device)
        self.device, self.path, self.name, self.id = device, info.path, info.name, info.id
        self._kind = buffer_type_of(device, "video_capture", "VIDIOC_REQBUFS")
        self._options = (io, buffers, dmabufs)
        self._reconnect = reconnect
        self._lock = threading.RLock()
        self._pid = os.getpid()
        self._run: _Run | None = None
        # What the user asked for, and the same with exactly the mode that was granted.
        self._asked: Setup | None = None
        self._setup: Setup | None = None
        self._retry_at = 0.0
        self._gone = self._signal_changed = False
        self._trouble = ""
        self._dropped = self._skipped = 0
        self._watcher = Watcher(device, remember=reconnect)

    @property
    def controls(self) -> Controls:
        return self.device.controls

    def configure(self, setup: Setup) -> None:
        with self._lock:
            self._check_usable()
            self._stop()
            try:
                self._start(setup)
            except BaseException:
                if self._setup:
                    with suppress(DeviceError):
                        self._start(self._setup)
                raise
            self._asked, self._signal_changed = setup, False

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            self._check_usable()
            self._stop()
            try:
                yield
            finally:
                if not self.closed and not self._run:
                    self._start_as_it_is()

    def take(self, deadline: float, fresh_at: float) -> Frame | None:
        while run := self._run or self._bring_up(deadline):
            try:
                ticket = run.queue.take(deadline, fresh_at, run.interval)
            except (EventPending, DeviceError) as cause:
                self._recover(run, cause)
                if self._run is run and run.queue.closed and time.monotonic() >= deadline:
                    return None
            else:
                return None if ticket is None else _frame(ticket, run.format)
        return None

    def losses(self) -> tuple[int, int]:
        if not (run := self._run):
            return self._dropped, self._skipped
        counts = lib.vk_queue_counts(run.queue.pointer)
        return self._dropped + counts.dropped, self._skipped + counts.skipped

    def fileno(self) -> int:
        return self.device.fileno()

    def watched_fd(self) -> int | None:
        return self.fileno() if self._run else None

    def silence(self) -> DeviceError | str:
        if self._gone:
            return Disconnected(f"{self} is gone, and has not come back yet. {self._trouble}")
        return self._trouble or "Check its signal, its trigger mode and its exposure time."

    def export(self, frame: Frame) -> tuple[int, ...]:
        self._check_usable()
        run = self._run
        address = buffers_of(frame)[0].ctypes.data
        if not run or (index := lib.vk_queue_find(run.queue.pointer, address)) < 0:
            raise Unsupported(
                f"That frame is not in a buffer of {self}: it is a copy, or from an earlier "
                "stream. Frames are copied when too many are held; hold fewer, or raise `buffers`."
            )
        return run.queue.export(index)

    def close(self) -> None:
        # No lock: this must wake a reader at once, and work in a forked child.
        self.closed = True
        self.device.close()
        self._watcher.close()

    def _check_usable(self) -> None:
        if self.closed or self.device.closed:
            raise self.closed_error()
        if os.getpid() != self._pid:
            raise self.forked_error()

    def _start(self, setup: Setup, *, negotiate: bool = True) -> None:
        self._check_free()
        reason = modes.apply(self.device, setup.request).reason if negotiate else _AS_IT_IS
        fmt = setup.corrected(modes.current_format(self.device))
        fps = self.device.get_fps(self._kind)
        granted = Request(fmt.pixel_format, Size(*fmt.size), fps)
        if setup.exact:
            setup.request.insist(fmt, fps, self)
        self._watcher.open()
        queue = open_queue(self.device, self._kind, *self._options, watch=self._watcher.node)
        try:
            self._check_fit(fmt, queue, setup)
            queue.call(lib.vk_queue_start)
            self._check_usable()
        except BaseException:
            queue.close()
            raise
        self.format, self.fps, self.io, self.reason = fmt, fps, queue.io, reason
        self._setup = replace(setup, request=granted, exact=False)
        self._trouble = ""
        self._run = _Run(queue, fmt, float(1 / fps) if fps else 0.0)

    def _check_free(self) -> None:
        """Drivers would let us change the rate under another program's stream."""
        try:
            accepts(self.device, self._kind)
        except DeviceError as error:
            if error.errno != errno.EBUSY or not self._setup:
                raise
            # It may be our own: polling `fileno()` while the stream is down starts read().
            self._end_reading()
            accepts(self.device, self._kind)

    def _end_reading(self) -> None:
        """Only closing the device ends read()."""
        node_of(self.device).let_go()
        node_of(self.device).reopen(self.device.path)

    def _check_fit(self, fmt: Format, queue: Queue, setup: Setup) -> None:
        if setup.overrides and fmt.nbytes > sum(queue.sizes) > 0:
            raise FormatError(
                f"With {dict(setup.overrides)}, {fmt} needs {fmt.nbytes:,} bytes, but the buffers "
                f"of {self} hold {sum(queue.sizes):,}."
            )

    def _stop(self) -> None:
        if run := self._run:
            run.queue.close()
            self._dropped, self._skipped, self._run = *self.losses(), None
            if run.queue.io == "read" and not self._gone:
                self._end_reading()

    def _start_as_it_is(self) -> None:
        assert self._setup
        fmt = modes.current_format(self.device)
        setup = self._setup.for_request(Request(fmt.pixel_format, Size(*fmt.size)))
        self._start(setup, negotiate=False)
        self._asked = setup.for_request(Request(fmt.pixel_format))

    def _recover(self, run: _Run, cause: Exception) -> None:
        """Returns if it is worth trying again."""
        self._check_usable()
        if self._run is not run:
            return
        # Whoever has the lock is changing the mode, and will set `_run`.
        if not self._lock.acquire(timeout=_RETRY):
            return
        try:
            if self._run is not run:
                return
            if isinstance(cause, EventPending):
                if self._watcher.source_changed():
                    _log.info("The source of %s changed", self)
                    self._signal_changed = True
                    self._stop()
                return
            raise cause
        except Disconnected:
            self._lose()
            if not self._reconnect:
                raise
        except DeviceError as error:
            self._check_usable()
            # A queue that has failed stays so until it is stopped.
            self._stop()
            if not self._reconnect:
                raise
            _log.warning("%s Starting again.", error)
            self._trouble, self._retry_at = str(error), time.monotonic() + _RETRY
        finally:
            self._lock.release()

    def _lose(self) -> None:
        """Lets go of the device, so that it can come back, even under its old number."""
        self._gone = True
        self._stop()
        self._watcher.close()
        node_of(self.device).let_go()

    def _bring_up(self, deadline: float) -> _Run | None:
        while True:
            self._check_usable()
            if self._lock.acquire(blocking=False):
                try:
                    if not self._run and time.monotonic() >= self._retry_at:
                        self._try_to_start()
                finally:
                    self._lock.release()
            left = deadline - time.monotonic()
            if self._run or left <= 0:
                return self._run
            time.sleep(min(left, _RETRY))

    def _try_to_start(self) -> None:
        assert self._setup
        if self._gone and not self._reconnect:
            raise Disconnected(f"{self} is gone. Pass reconnect=True to wait for it to come back.")
        try:
            if self._gone:
                self._come_back()
            elif not self._signal_changed:
                self._start(self._setup)
            elif follow_signal(self.device):
                self._follow_source()
            else:
                self._trouble = "Its source changed, and there is no stable signal now."
        except DeviceError as error:
            self._check_usable()
            # A node that has just appeared may not have its permissions or its firmware yet.
            if self._gone or isinstance(error, Disconnected):
                self._lose()
            if not self._reconnect:
                raise
            self._trouble = str(error)

    def _follow_source(self) -> None:
        assert self._asked
        before = self.format
        self._start(self._asked)
        self._signal_changed = False
        if self.format != before:
            _log.warning("%s now delivers %s, as its source changed", self, self.format)

    def _come_back(self) -> None:
        assert self._setup
        node_of(self.device).reopen(find_camera(self.id).path)
        self._watcher.restore_input()
        follow_signal(self.device)
        # Some controls are locked while streaming, and others have ranges that follow the mode.
        modes.apply(self.device, self._setup.request)
        self._watcher.restore_controls()
        self._start(self._setup)
        self.path = self.device.path
        self._gone = self._signal_changed = False
        self.reconnects += 1
        _log.info("Reconnected to %s", self)


def _frame(ticket: Any, fmt: Format) -> Frame:
    flags = ticket.flags
    if flags & _ERROR:
        raise CorruptFrame("The driver flagged the frame as damaged.")
    if ticket.planes > 1:
        data: Any = planes_of(ticket)
    else:
        if ticket.size[0] > fmt.nbytes > 0:
            ticket.size[0] = fmt.nbytes
        data = plane_of(ticket, 0)
    if ticket.estimated:
        source = "estimated"
    else:
        source = "start_of_exposure" if flags & START_OF_EXPOSURE else "end_of_frame"
    return Frame(
        data,
        fmt,
        timestamp=ticket.time,
        sequence=ticket.sequence,
        field=_FIELDS.get(ticket.field) if fmt.field == "alternate" else None,
        flags=_flags(flags),
        timestamp_source=source,
        timecode=timecode_of(ticket) if flags & TIMECODE else None,
    )
