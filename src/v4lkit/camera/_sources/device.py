"""Frames from a V4L2 device, through unplugging, faults and changes of mode or signal."""

import errno
import logging
import os
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from ..._errors import DeviceError, Disconnected, FormatError, Timeout, Unsupported
from ..._kernel.handle import new, node_of
from ..._keywords import spell
from ..._native._device import lib
from ...pixels import Format, Frame
from ...pixels._internal import buffers_of, is_video
from ...v4l2 import Controls, Device, Size, UvcMetadata
from ...v4l2._internal import (
    DEFAULT_BUFFERS,
    ControlValues,
    EventPending,
    Queue,
    UsbInterface,
    accepts,
    bank_of,
    buffer_type_of,
    open_queue,
)
from .._boards.upstream import Upstream
from .._discovery import describe
from .._negotiation import Request
from . import modes
from .control_keeping import ControlKeeper
from .device_events import Watcher, follow_standard
from .finding_again import Whereabouts
from .metadata import MetadataReader
from .source import DeviceOptions, Setup, Source
from .tickets import frame_of
from .usb_faults import CHECK_LINK, Activity, with_bus_advice

_log = logging.getLogger("v4lkit.camera")

_RETRY = 0.1
# How often a wait for a USB camera looks whether its stream has died.
_USB_CHECK = 0.25
# A lost packet of H.264 or HEVC spoils all up to the next key frame, so more of them may wait.
_VIDEO_BUFFERS = 32
_FORCE_KEY_FRAME = 0x9909E5


@dataclass(frozen=True)
class _Run:
    """One stretch of streaming in one mode."""

    queue: Queue
    format: Format
    interval: float


class DeviceSource(Source):
    """While `_run` is None the stream is down, and the next `take` tries to bring it up."""

    device: Device

    def __init__(self, device: Device, options: DeviceOptions, name: object) -> None:
        info = describe(device)
        self.device, self.path, self.name, self.id = device, info.path, info.name, info.id
        self._kind = buffer_type_of(device, "video_capture", "VIDIOC_REQBUFS")
        self._options, self._reconnect = options, options.reconnect
        self._is_uvc = info.driver == "uvcvideo"
        self._whereabouts = Whereabouts(info, name)
        self._metadata = MetadataReader() if options.metadata else None
        self._seen_at = time.monotonic()
        self._changing: int | None = None  # The thread that holds the lock.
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
        self._upstream = Upstream(device)
        self._watcher = Watcher(device)
        self._keeper = ControlKeeper(device, everything=options.reconnect)
        if options.reconnect or self._is_uvc:
            self._listen_to_controls()

    @property
    def controls(self) -> Controls:
        return self._upstream.controls

    @property
    def measured_fps(self) -> float | None:
        interval = lib.vk_queue_interval(run.queue.pointer) if (run := self._run) else 0
        return 1 / interval if interval else None

    def start(self, setup: Setup, controls: ControlValues | None) -> None:
        self._keeper.at_opening = controls
        self.configure(setup)

    def configure(self, setup: Setup) -> None:
        with self._locked():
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
        with self._locked():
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
                if (frame := self._take_from(run, deadline, fresh_at)) is not None:
                    return frame
                if time.monotonic() >= deadline:
                    return None
            except (EventPending, DeviceError) as cause:
                self._recover(run, cause)
                if self._run is run and run.queue.closed and time.monotonic() >= deadline:
                    return None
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

    def silence(self, damaged: bool) -> DeviceError | str:
        if self._gone:
            return self._absence()
        run = self._run
        if self._is_uvc and run:
            with suppress(DeviceError):
                activity = Activity(run.queue, run.interval)
                if activity.stalled:
                    self._restart(run)
                if activity.failed or not damaged:
                    return activity.advice(self._reconnect)
        if damaged:
            return CHECK_LINK if self._is_uvc else ""
        trouble = self._trouble or self._upstream.trouble()
        return trouble or "Check its signal, its trigger mode and its exposure time."

    def request_key_frame(self) -> None:
        if not self._is_uvc:
            with suppress(DeviceError):
                if control := self.controls.get(_FORCE_KEY_FRAME):
                    control.press()
        elif run := self._run:
            # uvcvideo has no such control, but a camera starts each stream with a key frame.
            self._restart(run)

    def metadata(self, frame: Frame) -> UvcMetadata | None:
        return self._metadata.of(frame) if self._metadata else super().metadata(frame)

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
        self._upstream.close()
        if self._metadata:
            self._metadata.close()

    @contextmanager
    def _locked(self, timeout: float = -1) -> Iterator[bool]:
        """Says whether it got the lock."""
        if not self._lock.acquire(timeout=timeout):
            yield False
            return
        outer, self._changing = self._changing, threading.get_ident()
        try:
            yield True
        finally:
            self._changing = outer
            self._lock.release()

    def _listen_to_controls(self) -> None:
        """Through a weak reference, so that a camera that is dropped closes at once."""
        bank, reference = bank_of(self.device.controls), weakref.ref(self)

        def on_write(values: dict[int, Any]) -> None:
            if source := reference():
                source._keeper.memory.note(values)

        def on_gone(wait: bool) -> bool:
            source = reference()
            return source is not None and source._reconnect_for_controls(wait)

        bank.on_write, bank.on_gone = on_write, on_gone

    def _reconnect_for_controls(self, wait: bool) -> bool:
        if not self._reconnect or self._changing == threading.get_ident():
            return False
        self._check_usable()
        deadline = time.monotonic() + (self.timeout if wait else 0)
        with self._locked():
            try:
                node_of(self.device).ioctl("VIDIOC_QUERYCAP", new("v4l2_capability"))
            except Disconnected:
                self._lose()
        if self._gone and not self._bring_up(deadline):
            raise self._absence()
        return True

    def _absence(self) -> Disconnected:
        return Disconnected(f"{self} is gone, and has not come back yet. {self._trouble}")

    def _take_from(self, run: _Run, deadline: float, fresh_at: float) -> Frame | None:
        """May give None before the deadline."""
        if self._is_uvc:
            deadline = min(deadline, time.monotonic() + _USB_CHECK)
        if self._metadata:
            self._metadata.collect(None)
        ticket = run.queue.take(deadline, fresh_at, run.interval)
        if self._reconnect:
            self._whereabouts.look_for_twins()
        if self._is_uvc and (not ticket or ticket.cancelled):
            del ticket
            self._check_transfers(run)
            return None
        if not ticket:
            return None
        self._seen_at = ticket.time
        try:
            frame = frame_of(ticket, run.format)
        finally:
            del ticket  # Or a traceback would keep the buffer.
        if self._metadata:
            self._metadata.collect(frame)
        if self._keeper.owed:
            with self._locked():
                self._keeper.settle()
        return frame

    def _check_transfers(self, run: _Run) -> None:
        activity = Activity(run.queue, run.interval)
        # Without proof, and without `reconnect`, the silence may be a trigger's: wait it out.
        if activity.stalled and (activity.failed or self._reconnect):
            advice = activity.advice(self._reconnect)
            raise Timeout(f"No frame came from {self} in {activity.quiet_for:.1f} s. {advice}")

    def _restart(self, run: _Run) -> None:
        """The next `take` starts the stream again."""
        with self._locked():
            if self._run is run:
                self._stop()

    def _check_usable(self) -> None:
        if self.closed or self.device.closed:
            raise self.closed_error()
        if os.getpid() != self._pid:
            raise self.forked_error()

    def _start(self, setup: Setup, *, negotiate: bool = True) -> None:
        self._check_free()
        # Listening comes first, so that no change of the signal falls in between.
        self._watcher.open(self._upstream.signal_path, self._keeper.watched)
        with (
            self._upstream.mode(setup.request if negotiate else None) as reason,
            ExitStack() as undo,
        ):
            with self._keeper.starting(self.controls, replugged=self._gone):
                fmt, fps = setup.corrected(modes.current_format(self.device)), self._upstream.fps
                if setup.exact:
                    setup.request.insist(fmt, fps, self)
                if self._metadata:
                    undo.callback(self._metadata.close)
                    self._metadata.open(self.device)
                queue = self._open_queue(fmt)
                undo.callback(queue.close)
                self._check_fit(fmt, queue, setup)
                self._stream_on(queue)
            self._check_usable()
            undo.pop_all()
        granted = Request(fmt.pixel_format, Size(*fmt.size), fps)
        self.format, self.fps, self.io, self.reason = fmt, fps, queue.io, reason
        self._setup = replace(setup, request=granted, exact=False)
        self._trouble = ""
        self._run = _Run(queue, fmt, float(1 / fps) if fps else 0.0)

    def _open_queue(self, fmt: Format) -> Queue:
        options = self._options
        usual = _VIDEO_BUFFERS if is_video(fmt.pixel_format) else DEFAULT_BUFFERS
        buffers, watch = options.buffers or usual, self._watcher.node
        return open_queue(
            self.device,
            self._kind,
            options.io,
            buffers,
            options.dmabufs,
            watch,
            arrays=options.arrays,
        )

    def _stream_on(self, queue: Queue) -> None:
        try:
            queue.call(lib.vk_queue_start)
        except DeviceError as error:
            raise with_bus_advice(error, UsbInterface.of(self.device.path)) from None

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
            if not self._gone:
                self._keeper.before_stopping()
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
        with self._locked(_RETRY) as locked:
            if locked and self._run is run:
                self._handle(cause)

    def _handle(self, cause: Exception) -> None:
        try:
            if not isinstance(cause, EventPending):
                raise cause
            source_changed, controls = self._watcher.news()
            self._keeper.note_changes(controls)
            if source_changed:
                _log.info("The source of %s changed", self)
                self._signal_changed = True
                self._stop()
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

    def _lose(self) -> None:
        """Lets go of the device, so that it can come back, even under its old number."""
        self._gone = True
        self._whereabouts.note_leaving(self.device.fileno(), self._seen_at)
        self._stop()
        self._watcher.close()
        if self._metadata:
            self._metadata.close()
        node_of(self.device).let_go()

    def _bring_up(self, deadline: float) -> _Run | None:
        while True:
            self._check_usable()
            with self._locked(0) as locked:
                if locked and not self._run and time.monotonic() >= self._retry_at:
                    self._try_to_start()
            left = deadline - time.monotonic()
            if self._run or left <= 0:
                return self._run
            time.sleep(min(left, _RETRY))

    def _try_to_start(self) -> None:
        assert self._setup
        if self._gone and not self._reconnect:
            raise Disconnected(
                f"{self} is gone. Pass {spell(reconnect=True)} to wait for it to come back."
            )
        try:
            if self._gone:
                self._come_back()
            elif not self._signal_changed:
                self._start(self._setup)
            elif not (trouble := self._upstream.trouble()) and follow_standard(self.device):
                self._follow_source()
            else:
                self._trouble = f"Its source changed, and there is no stable signal now. {trouble}"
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
        node_of(self.device).reopen(self._whereabouts.find())
        self._watcher.restore_input()
        follow_standard(self.device)
        self._start(self._setup)
        self.path, self._seen_at = self.device.path, time.monotonic()
        self._whereabouts.note_return(self.path)
        self._gone = self._signal_changed = False
        self.reconnects += 1
        _log.info("Reconnected to %s", self)
