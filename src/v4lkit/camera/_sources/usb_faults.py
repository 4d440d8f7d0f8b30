"""Why a USB camera sends nothing, from the traces that uvcvideo leaves, and what to do about it.

A failed transfer is never repeated, and after five the stream is dead, though no call fails. Each
failure cancels the buffers that are queued, so it leaves no trace if none is. Damaged frames are
discarded by default, but leave their sequence numbers in the buffers that stay queued.
"""

import errno
import time

from ..._errors import DeviceError
from ..._keywords import either
from ..._native._device import ffi, lib
from ...v4l2._internal import Queue, UsbInterface

CHECK_LINK = "Check the USB cable, any hub and the camera's power, or ask for less data."
_LEAST_STALL, _STALL_INTERVALS = 1.0, 5


class Activity:
    """What a stream has been doing lately."""

    def __init__(self, queue: Queue, interval: float) -> None:
        self._seen = seen = ffi.new("struct vk_activity *")
        queue.call(lib.vk_queue_activity, seen)
        self._interval = max(interval, lib.vk_queue_interval(queue.pointer))
        self.quiet_for = time.monotonic() - seen.last_at
        self.failed = bool(seen.cancelled)
        limit = max(_LEAST_STALL, _STALL_INTERVALS * self._interval)
        sending = time.monotonic() - seen.begun_at < limit
        # One frame may be on its way in, and the first is often cut short.
        self._discarding = sending and seen.begun > 2 and self.quiet_for > 3 * self._interval
        # Whether failed transfers seem to have ended the stream.
        self.stalled = (self.failed or seen.starved) and self.quiet_for > limit and not sending

    def advice(self, reconnect: bool) -> str:
        cure = (
            ""
            if reconnect
            else either(
                " The next read restarts the stream; reconnect=True does so without this error.",
                " With --reconnect, the stream is started again.",
            )
        )
        if self.stalled and self.failed:
            return f"USB transfers failed, after which uvcvideo sends nothing.{cure} {CHECK_LINK}"
        if self.stalled:
            return (
                "The camera stopped sending while the program was not reading, as it does after "
                f"failed USB transfers.{cure}"
            )
        if self._discarding:
            return (
                f"Frames arrive, but they are damaged, and uvcvideo discards them. {CHECK_LINK} To "
                "have them counted as corrupt, load uvcvideo with nodrop=1."
            )
        if self.failed:
            return f"USB transfers failed, and the stream may have ended.{cure} {CHECK_LINK}"
        if not self._seen.delivered:
            return (
                f"The camera has sent nothing since the stream started {self.quiet_for:.1f} s ago. "
                "Some take seconds to start. Otherwise check its trigger mode and its USB "
                "connection, or ask for another mode."
            )
        if self.quiet_for < 2 * self._interval:
            return f"The camera sends a frame only every {self._interval:.2g} s."
        return (
            f"The camera stopped sending {self.quiet_for:.1f} s ago. Check its trigger mode and "
            f"its exposure time. If it has hung, {either('configure() restarts', 'replug')} it."
        )


def with_bus_advice(error: DeviceError, interface: UsbInterface | None) -> DeviceError:
    """The error of a stream that did not start, with what the bus has to do with it."""
    if not interface or error.errno not in (errno.ENOSPC, errno.EIO):
        return error
    usb, message = interface.info, str(error)
    if usb.slow_link:
        message += f" It is a USB 3 camera on a {usb.link} link: use a USB 3 port and cable."
    if error.errno == errno.ENOSPC and (others := interface.neighbours()):
        message += f" It shares USB bus {usb.bus} with {' and '.join(others)}."
    elif error.errno == errno.ENOSPC:
        message += f" No other camera is on USB bus {usb.bus}, but audio devices take a share too."
    return type(error)(message, error.errno)
