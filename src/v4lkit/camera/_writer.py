"""`Writer`: pictures to a video output, or to a virtual webcam."""

import errno
import math
import os
import time
from contextlib import suppress
from fractions import Fraction
from typing import Literal

from .._assignments import Guarded
from .._errors import DeviceError, FormatError, Timeout, Unsupported
from .._kernel.handle import node_of
from .._native._device import lib
from ..pixels import Format, PixelFormat
from ..pixels._internal import Buffers
from ..v4l2 import BufferType, Controls, Device, Timecode
from ..v4l2._internal import (
    Feeder,
    advice_for_controls,
    buffer_type_of,
    check_io,
    check_timeout,
    is_loopback,
    is_m2m,
    open_queue,
    stamp_ticket,
    timecode_in,
)
from ._negotiation import USUAL_FPS, as_rate, preference

_KIND = BufferType.VIDEO_OUTPUT


class Writer(Guarded):
    """Sends pictures to an output device, at its rate or at `fps`.

    `fmt` is asked of the device, unless `pixel_format` names another. If the device grants
    something else, pictures are converted and scaled to that.
    """

    def __init__(
        self,
        path: str | os.PathLike[str] | int,
        fmt: Format,
        *,
        fps: float | Fraction | None = None,
        pixel_format: PixelFormat | str | int | None = None,
        io: Literal["mmap", "userptr", "dmabuf", "write"] | None = None,
        buffers: int = 4,
        timeout: float | None = 5.0,
    ) -> None:
        if not isinstance(fmt, Format):
            raise FormatError(f"A Writer needs a v4lkit.Format, not {type(fmt).__name__}.")
        check_io(io, buffers)
        self._timeout = check_timeout(timeout)
        wanted = fmt if pixel_format is None else fmt.replace(pixel_format=pixel_format)
        rate = as_rate(fps)
        self._due = -math.inf
        self._frames = 0
        self._device = device = Device(path)
        try:
            if is_m2m(device):
                raise Unsupported(f"{device.path} is a codec or a scaler: use v4l2.Transcoder.")
            kind = buffer_type_of(device, _KIND, "VIDIOC_S_FMT")
            self._feeder = Feeder(fmt, _set_format(device, wanted))
            own_rate = _set_rate(device, rate)
            self._fps = rate or own_rate
            # Hardware takes frames at its own rate, and must have some waiting.
            self._keeps_time = is_loopback(device) or self._fps != own_rate
            # v4l2loopback lets each reader change the number of mapped buffers under the writer.
            method = io or ("write" if is_loopback(device) else None)
            self._queue = open_queue(device, kind, method, buffers)
            self._queue.call(lib.vk_queue_start)
        except BaseException:
            device.close()
            raise

    @property
    def format(self) -> Format:
        """What the device granted."""
        return self._feeder.target

    @property
    def fps(self) -> Fraction | None:
        return self._fps

    @property
    def frames(self) -> int:
        """How many pictures have been written."""
        return self._frames

    @property
    def device(self) -> Device:
        return self._device

    @property
    def controls(self) -> Controls:
        return self._device.controls

    @property
    def closed(self) -> bool:
        return self._device.closed

    def write(self, picture: Buffers, *, timecode: Timecode | None = None) -> None:
        """Sends a Frame, an array or bytes, waiting until it is that picture's turn.

        Bytes are in `fmt`, and so is an array that fits it. Any other array is RGB, RGBA or grey,
        by its shape. `timecode` goes to the driver with the picture; it defaults to a Frame's own.
        """
        planes = self._feeder.planes(picture)
        self._wait_for_turn()
        deadline = time.monotonic() + self._timeout
        if (ticket := self._queue.take(deadline)) is not None:
            try:
                self._feeder.fill(self._queue, ticket, planes)
                stamp_ticket(ticket, None, timecode or timecode_in(picture))
                if self._queue.wait(lib.vk_ticket_send, ticket, -1, deadline):
                    self._frames += 1
                    return
            finally:
                del ticket  # Or a traceback would keep the buffer.
        raise Timeout(f"{self._device.path} took no picture in {self._timeout:g} s.")

    def close(self) -> None:
        """Gives the pictures that are queued time to be shown, and frees the device."""
        try:
            # Some hardware does not even start before it has several, so this wait must be short.
            patience = float((self._queue.count + 1) / (self._fps or USUAL_FPS))
            deadline = time.monotonic() + min(patience, self._timeout)
            with suppress(DeviceError):
                self._queue.drain(deadline)
        finally:
            self._device.close()

    def __enter__(self) -> "Writer":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Writer {self._device.path} {'(closed)' if self.closed else self.format}>"

    def _how_to_change(self, name: str) -> str | None:
        return advice_for_controls(self, name)

    def _wait_for_turn(self) -> None:
        if not self._keeps_time or not self._fps:
            return
        interval, now = float(1 / self._fps), time.monotonic()
        if now < self._due:
            node_of(self._device).wait(0, self._due - now)
        # After a long stall the schedule starts again, rather than catching up in a burst.
        self._due = (self._due if now < self._due + interval else now) + interval


def _set_format(device: Device, wanted: Format) -> Format:
    granted = device.set_format(wanted, type=_KIND)
    if granted.pixel_format == wanted.pixel_format:
        return granted
    offered = [each.pixel_format for each in device.formats(_KIND) if each.pixel_format.writable]
    if offered:
        best = min(offered, key=preference)
        granted = device.set_format(Format(best, *wanted.size), type=_KIND)
    return granted


def _set_rate(device: Device, fps: Fraction | None) -> Fraction | None:
    """Returns the rate at which the device runs."""
    try:
        if fps:
            # Not set_fps: v4l2loopback takes a rate although it says that it cannot.
            device.set_parameters(fps=fps, type=_KIND)
    except DeviceError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTTY):
            raise
    return device.get_fps(_KIND)
