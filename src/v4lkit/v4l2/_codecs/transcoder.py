"""Memory-to-memory devices: scalers and converters, and stateful encoders and decoders."""

import errno
import logging
import os
import select
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from ..._errors import CorruptFrame, DeviceError, FormatError, Timeout, Unsupported
from ..._native._device import lib
from ...pixels import Format, Frame, PixelFormat
from .._controls.mapping import Controls
from .._core.capabilities import BufferType
from .._core.event_types import SourceChangeEvent
from .._core.formats import Field, FormatFlag
from .._device import Device
from .._streaming.buffer import BufferFlag, Bytes, planes_of, timecode_of
from .._streaming.output_buffers import Feeder, timecode_in, visible_part
from .._streaming.queue import (
    DEFAULT_BUFFERS,
    RESERVE,
    Queue,
    check_io,
    check_timeout,
    is_m2m,
    open_queue,
)
from .._streaming.stream import stamp_ticket
from .codec_formats import IN, OUT, pixel_format_of, set_source, set_target

_log = logging.getLogger("v4lkit")

_STATELESS = ("_STATELESS", "_SLICE", "_FRAME")
# Poll reports an error, at once, whenever the driver has no work.
_PAUSE = 0.002


class Transcoder:
    """Runs frames through a memory-to-memory device.

    `source` is the format of what is sent and `target` that of the results; either may be only a
    pixel format where the size follows from the other, or from the stream. Results are frames that
    carry the timestamp and timecode of their input. Use it from one thread; any thread may close
    it.

    `buffer_size` is the room for one coded packet, in bytes; the default is generous. A decoder's
    frames are copies, which you may draw on. With `copy=False` they are read-only views of the
    driver's buffers instead.
    """

    def __init__(
        self,
        path: str | os.PathLike[str] | int,
        source: Format | PixelFormat | str,
        target: Format | PixelFormat | str | None = None,
        *,
        fps: float | Fraction | None = None,
        controls: Mapping[Any, Any] | None = None,
        io: str | None = None,
        buffers: int = DEFAULT_BUFFERS,
        buffer_size: int | None = None,
        copy: bool = True,
        timeout: float | None = 5.0,
    ) -> None:
        check_io(io, buffers)
        self._io, self._buffers, self._timeout = io, buffers, check_timeout(timeout)
        if buffer_size is not None and not (
            isinstance(buffer_size, int) and 0 < buffer_size < 2**31
        ):
            raise FormatError(f"buffer_size must be bytes from 1 to 2**31, not {buffer_size!r}.")
        self._wanted, self._room, self._copy = target, buffer_size, copy
        self._target: Format | None = None
        self._results: Queue | None = None
        self._ready: list[Frame] = []
        self._owed = self._sent = self._corrupt = 0
        self._changed = self._stopped = self._draining = False
        self._device = Device(path)
        try:
            self._set_up(_as_format(source, target), fps, controls or {})
        except BaseException:
            self._device.close()
            raise

    @property
    def device(self) -> Device:
        return self._device

    @property
    def controls(self) -> Controls:
        return self._device.controls

    @property
    def source(self) -> Format:
        """What the driver takes. Anything else is converted to it first."""
        return self._feeder.target

    @property
    def target(self) -> Format | None:
        """The format of the latest results. None until a decoder has seen a header."""
        return self._target

    @property
    def corrupt(self) -> int:
        """How many results the driver flagged as damaged. They are left out."""
        return self._corrupt

    def send(self, data: Any, timestamp: float | None = None) -> list[Frame]:
        """Queues an array, a frame or coded bytes, and returns the results that are ready so far.

        `timestamp` defaults to the frame's, or else to now.
        """
        if timestamp is None:
            timestamp = getattr(data, "timestamp", None)
        timestamp = time.monotonic() if timestamp is None else timestamp
        for planes in self._pieces(self._feeder.planes(data)):
            ticket = self._until(lambda: self._inputs.take(0.0), select.POLLOUT, "take more input")
            try:
                self._feeder.fill(self._inputs, ticket, planes)
                stamp_ticket(ticket, timestamp, timecode_in(data))
                ticket.field = Field.NONE if self.source.field == "none" else Field.ANY
                self._inputs.wait(lib.vk_ticket_send, ticket, -1, 0.0)
            finally:
                del ticket  # Or a traceback would keep the buffer.
        self._owed += 1
        self._sent += 1
        self._collect()
        return self._hand_over()

    def drain(self) -> list[Frame]:
        """Waits for the results of all that was sent. More may be sent afterwards."""
        if self._sent and not self._results:
            self._until(lambda: self._results or self._inputs.drain(0.0), select.POLLOUT, "start")
            if not self._results:
                self._sent = 0
                raise CorruptFrame(
                    f"{self._device.path} found no {self.source.pixel_format} header in the data."
                )
        if self._sent and self._command("stop"):
            self._draining = True
            try:
                self._until(lambda: self._stopped, 0, "finish")
            finally:
                self._draining = False
            self._resume()
        elif self._sent:
            self._until(lambda: self._owed <= 0, 0, "finish")
        self._owed = self._sent = 0
        return self._hand_over()

    def process(self, inputs: Iterable[Any]) -> Iterator[Frame]:
        """Sends every input and drains, yielding the results as they come."""
        for data in inputs:
            yield from self.send(data)
        yield from self.drain()

    def __call__(self, data: Any) -> Frame:
        """The result for one input, on a device that gives one for each."""
        results = self.send(data) + self.drain()
        if len(results) != 1:
            raise CorruptFrame(
                f"{self._device.path} gave {len(results)} whole frames for one input. If that is "
                "to be expected, use process()."
            )
        return results[0]

    def close(self) -> None:
        """Discards what has not been drained. Results that are held stay valid."""
        self._device.close()

    def __enter__(self) -> "Transcoder":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Transcoder {self._device.path}: {self.source} to {self._target or '?'}>"

    def _set_up(
        self, source: Format, fps: float | Fraction | None, controls: Mapping[Any, Any]
    ) -> None:
        device = self._device
        if not is_m2m(device):
            raise Unsupported(f"{device.path} is not a memory-to-memory device.")
        if source.pixel_format.name.endswith(_STATELESS):
            raise Unsupported(
                f"{source.pixel_format} is for stateless decoders, which need the stream parsed "
                "for them. Drive those with Device.stream() and media requests."
            )
        self._decodes = source.pixel_format.compressed
        self._encodes = not self._decodes and self._is_coded(self._wanted)
        if self._encodes:
            self._set_target(source.size)  # An encoder's raw formats depend on the coded one.
        self._feeder = Feeder(source, set_source(device, source, self._room, crop=self._encodes))
        if fps is not None:
            device.set_fps(fps, IN)
        if controls:
            device.controls.set(controls)
        self._announces = False
        with suppress(Unsupported):
            if self._decodes:
                device.subscribe("source_change")
                self._announces = True
        self._inputs = self._open(IN, self._minimum("min_number_of_output_buffers"))
        if not self._announces:
            self._open_results(source.size)

    def _is_coded(self, target: Format | PixelFormat | str | None) -> bool:
        if target is None:
            return self._device.get_format(OUT).pixel_format.compressed
        return pixel_format_of(target).compressed

    def _set_target(self, size: tuple[int, int]) -> Format:
        return set_target(self._device, self._wanted, size, self._room, decodes=self._decodes)

    def _pieces(self, planes: list[Bytes]) -> list[list[Bytes]]:
        """A packet that is larger than a buffer goes in several, if the decoder allows it."""
        room, packet = self._inputs.sizes[0], planes[0]
        if not self._decodes or not 0 < room < packet.size:
            return [planes]
        offer = next(
            e for e in self._device.formats(IN) if e.pixel_format == self.source.pixel_format
        )
        if FormatFlag.CONTINUOUS_BYTESTREAM not in offer.flags:
            raise FormatError(
                f"A packet of {packet.size:,} bytes does not fit the buffers of "
                f"{self._device.path}, which hold {room:,}. Pass a larger buffer_size."
            )
        return [[packet[start : start + room]] for start in range(0, packet.size, room)]

    def _command(self, name: str) -> bool:
        """False if the driver lacks it. Some have a command, but not the call that asks for it."""
        if not self._decodes and not self._encodes:
            return False
        try:
            (self._device.decoder_command if self._decodes else self._device.encoder_command)(name)
        except DeviceError as error:
            if error.errno == errno.EBUSY and self._draining:
                return True
            if error.errno not in (errno.EINVAL, errno.ENOTTY):
                raise
            return False
        return True

    def _open_results(self, size: tuple[int, int]) -> None:
        if self._results:
            self._results.close()
        if self._encodes:
            target = visible_part(self._device.get_format(OUT), self.source.size)
        else:
            # Some decoders take the padded size, once it is sent back, for the picture's.
            visible = self._visible_size()
            target = self._set_target(size)
            for each in (self._visible_size(), visible if target.size == size else None):
                target = visible_part(target, each) if each else target
        self._results = self._open(OUT, self._minimum("min_number_of_capture_buffers"))
        self._target = target
        self._changed = self._stopped = False

    def _visible_size(self) -> tuple[int, int] | None:
        with suppress(Unsupported):
            if self._announces:
                left, top, width, height = self._device.get_selection("compose", OUT)
                return None if left or top else (width, height)
        return None

    def _open(self, kind: BufferType, minimum: int) -> Queue:
        """A codec keeps `minimum` buffers for itself, as reference frames."""
        own = self._device._buffer_type(kind, "VIDIOC_REQBUFS")
        count = min(self._buffers + minimum, lib.VK_MAX_BUFFERS)
        # A decoder goes on reading the frames that it has given out, to predict the next from.
        always_copy = self._decodes and self._copy
        reserve = lib.VK_MAX_BUFFERS + 1 if always_copy else minimum + RESERVE
        queue = open_queue(self._device, own, self._io, count, reserve=reserve)
        queue.call(lib.vk_queue_start)
        return queue

    def _minimum(self, name: str) -> int:
        control = self._device.controls.get(name)
        return max(0, min(control.value - 1, lib.VK_MAX_BUFFERS)) if control else 0

    def _collect(self) -> bool:
        """Takes what the driver has, without waiting. Returns whether there was anything."""
        progress = False
        while self._results and not self._stopped and self._take_result(self._results):
            progress = True
        if self._announces:
            events = self._device.pending_events()
            self._changed |= any(isinstance(event, SourceChangeEvent) for event in events)
        # Frames from before a change of size come first, up to one that is flagged as the last.
        if self._changed and (self._stopped or not self._results):
            self._open_results(self._device.get_format(OUT).size)
            if self._draining:
                self._command("stop")  # Most drivers forget it when their buffers are replaced.
            return True
        return progress

    def _take_result(self, queue: Queue) -> bool:
        try:
            ticket = queue.take(0.0)
        except DeviceError as error:
            if error.errno != errno.EPIPE:
                raise
            self._stopped = True
            return True
        if ticket is None:
            return False
        assert self._target
        flags = BufferFlag(ticket.flags)
        # Older drivers end a drain with an empty buffer that has no flag.
        is_empty = not ticket.size[0] and BufferFlag.ERROR not in flags
        self._stopped = BufferFlag.LAST in flags or (self._draining and is_empty)
        if self._stopped and not ticket.size[0]:
            return True
        self._owed -= 1
        try:
            if BufferFlag.ERROR in flags or not ticket.size[0]:
                raise CorruptFrame("The driver flagged it.")
            planes = planes_of(ticket)
            if self._decodes and not self._copy:
                planes = tuple(map(_read_only, planes))
            details = {"timestamp": ticket.timestamp, "sequence": ticket.sequence, "flags": flags}
            timecode = timecode_of(ticket) if BufferFlag.TIMECODE in flags else None
            self._ready.append(Frame(planes, self._target, timecode=timecode, **details))
        except CorruptFrame as error:
            self._corrupt += 1
            _log.info("Leaving out a damaged frame of %s: %s", self._device.path, error)
        return True

    def _resume(self) -> None:
        assert self._results
        if self._command("start"):
            self._stopped = False
            self._take_result(self._results)
        if self._stopped:
            # Some drivers lack the command, or go on answering EPIPE. This is the other way.
            self._results.call(lib.vk_queue_stop)
            self._results.call(lib.vk_queue_start)
            self._stopped = False

    def _until(self, condition: Callable[[], Any], events: int, aim: str) -> Any:
        """Collects results until `condition` gives something. Any result restarts the timeout."""
        deadline, woken = time.monotonic() + self._timeout, False
        while True:
            progress = self._collect()
            if result := condition():
                return result
            if self._stopped:
                self._resume()  # The stream had an end mark of its own.
            left = deadline - time.monotonic()
            if progress:
                deadline, woken = time.monotonic() + self._timeout, False
            elif left <= 0:
                raise Timeout(f"{self._device.path} did not {aim} in {self._timeout:g} s.")
            else:
                if woken:
                    time.sleep(_PAUSE)
                woken = bool(self._device._node.wait(events | select.POLLIN | select.POLLPRI, left))

    def _hand_over(self) -> list[Frame]:
        ready, self._ready = self._ready, []
        return ready


def _read_only(plane: Bytes) -> Bytes:
    return np.frombuffer(plane.data.toreadonly(), np.uint8)


def _as_format(source: Format | PixelFormat | str, target: object) -> Format:
    if isinstance(source, Format):
        return source
    if isinstance(target, Format):
        return Format(source, *target.size)
    if not PixelFormat.find(source).compressed:
        raise FormatError(f'The source needs a size: give Format("{source}", width, height).')
    return Format(source, 0, 0)
