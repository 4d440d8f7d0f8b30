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

from ..._errors import CorruptFrame, DeviceError, FormatError, Timeout, Unsupported
from ..._native._device import lib
from ...pixels import Format, Frame, PixelFormat
from .._controls.mapping import Controls
from .._core.capabilities import BufferType
from .._core.event_types import SourceChangeEvent
from .._core.formats import Field
from .._device import Device
from .._streaming.buffer import BufferFlag, planes_of
from .._streaming.output_buffers import Feeder, visible_part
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

_log = logging.getLogger("v4lkit")

_IN, _OUT = BufferType.VIDEO_OUTPUT, BufferType.VIDEO_CAPTURE
_STATELESS = ("_STATELESS", "_SLICE", "_FRAME")
# Poll reports an error, at once, whenever the driver has no work.
_PAUSE = 0.002


class Transcoder:
    """Runs frames through a memory-to-memory device.

    `source` is the format of what is sent and `target` that of the results; either may be only a
    pixel format where the size follows from the other, or from the stream. Results are frames that
    carry the timestamp of their input. Use it from one thread; any thread may close it.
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
        timeout: float | None = 5.0,
    ) -> None:
        check_io(io, buffers)
        self._io, self._buffers, self._timeout = io, buffers, check_timeout(timeout)
        self._wanted = target
        self._target: Format | None = None
        self._results: Queue | None = None
        self._ready: list[Frame] = []
        self._owed = self._sent = self._corrupt = 0
        self._changed = self._stopped = False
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
        planes = self._feeder.planes(data)
        ticket = self._until(lambda: self._inputs.take(0.0), select.POLLOUT, "take more input")
        try:
            self._feeder.fill(self._inputs, ticket, planes)
            stamp_ticket(
                ticket, getattr(data, "timestamp", None) if timestamp is None else timestamp
            )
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
        if self._sent and self._command:
            self._command("stop")
            self._until(lambda: self._stopped, 0, "finish")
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
        decodes = source.pixel_format.compressed
        encodes = not decodes and self._is_coded(self._wanted)
        if encodes:
            self._set_target(source.size)  # An encoder's raw formats depend on the coded one.
        self._feeder = Feeder(source, self._set_source(source, crop=encodes))
        if fps is not None:
            device.set_fps(fps, _IN)
        if controls:
            device.controls.set(controls)
        self._command: Callable[[str], None] | None = None
        if decodes and device.try_decoder_command("stop"):
            self._command = device.decoder_command
        elif encodes and device.try_encoder_command("stop"):
            self._command = device.encoder_command
        self._announces = False
        with suppress(Unsupported):
            if decodes:
                device.subscribe("source_change")
                self._announces = True
        self._inputs = self._open(_IN, self._minimum("min_number_of_output_buffers"))
        if not self._announces:
            self._open_results(source.size)

    def _is_coded(self, target: Format | PixelFormat | str | None) -> bool:
        if target is None:
            return self._device.get_format(_OUT).pixel_format.compressed
        return _pixel_format(target).compressed

    def _set_source(self, source: Format, *, crop: bool) -> Format:
        device = self._device
        offered = [each.pixel_format for each in device.formats(_IN)]
        if source.pixel_format in offered:
            granted = device.set_format(source, type=_IN)
        elif source.pixel_format.compressed or not any(each.writable for each in offered):
            raise self._lacks(source.pixel_format, _IN)
        else:
            nearest = next(each for each in offered if each.writable)
            granted = device.set_format(source.replace(pixel_format=nearest), type=_IN)
        if crop and granted.size != source.size:
            # Padding up to whole macroblocks is no part of the picture.
            with suppress(Unsupported):
                kept = device.set_selection("crop", (0, 0, *source.size), type=_IN)
                granted = visible_part(granted, kept[2:])
        return granted

    def _set_target(self, size: tuple[int, int]) -> Format:
        wanted = self._wanted
        if wanted is None:
            return self._device.set_format(size=size, type=_OUT)
        if isinstance(wanted, Format):
            granted = self._device.set_format(wanted, type=_OUT)
        else:
            granted = self._device.set_format(wanted, size, type=_OUT)
        if granted.pixel_format != _pixel_format(wanted):
            raise self._lacks(_pixel_format(wanted), _OUT)
        return granted

    def _open_results(self, size: tuple[int, int]) -> None:
        if self._results:
            self._results.close()
        if self._is_coded(self._wanted):
            target = visible_part(self._device.get_format(_OUT), self.source.size)
        else:
            target = self._set_target(size)
        if self._announces:
            with suppress(Unsupported):
                left, top, *visible = self._device.get_selection("compose", _OUT)
                target = target if left or top else visible_part(target, visible)
        self._results = self._open(_OUT, self._minimum("min_number_of_capture_buffers"))
        self._target = target
        self._changed = self._stopped = False

    def _open(self, kind: BufferType, minimum: int) -> Queue:
        """A codec keeps `minimum` buffers for itself, as reference frames."""
        own = self._device._buffer_type(kind, "VIDIOC_REQBUFS")
        count = min(self._buffers + minimum, lib.VK_MAX_BUFFERS)
        queue = open_queue(self._device, own, self._io, count, reserve=minimum + RESERVE)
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
            self._open_results(self._device.get_format(_OUT).size)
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
        self._stopped = BufferFlag.LAST in flags
        if self._stopped and not ticket.size[0]:
            return True
        self._owed -= 1
        try:
            if BufferFlag.ERROR in flags or not ticket.size[0]:
                raise CorruptFrame("The driver flagged it.")
            details = {"timestamp": ticket.timestamp, "sequence": ticket.sequence, "flags": flags}
            self._ready.append(Frame(planes_of(ticket), self._target, **details))
        except CorruptFrame as error:
            self._corrupt += 1
            _log.info("Leaving out a damaged frame of %s: %s", self._device.path, error)
        return True

    def _resume(self) -> None:
        assert self._command
        assert self._results
        self._command("start")
        self._stopped = False
        self._take_result(self._results)
        if self._stopped:
            # Some drivers go on answering EPIPE after the command. This is the other way to resume.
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
            if self._stopped and self._command:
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

    def _lacks(self, pixel_format: PixelFormat, kind: BufferType) -> Unsupported:
        names = ", ".join(each.pixel_format.name for each in self._device.formats(kind))
        verb = "take" if kind == _IN else "give"
        return Unsupported(
            f"{self._device.path} cannot {verb} {pixel_format}; it can {verb} {names}."
        )


def _pixel_format(fmt: Format | PixelFormat | str) -> PixelFormat:
    return fmt.pixel_format if isinstance(fmt, Format) else PixelFormat.find(fmt)


def _as_format(source: Format | PixelFormat | str, target: object) -> Format:
    if isinstance(source, Format):
        return source
    if isinstance(target, Format):
        return Format(source, *target.size)
    if not PixelFormat.find(source).compressed:
        raise FormatError(f'The source needs a size: give Format("{source}", width, height).')
    return Format(source, 0, 0)
