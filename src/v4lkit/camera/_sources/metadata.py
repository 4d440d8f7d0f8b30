"""Reads a USB camera's metadata node beside its pictures, and keeps each frame's headers."""

import threading
from contextlib import suppress
from typing import TypeVar

from ..._errors import DeviceError, FormatError, Unsupported
from ..._kernel.handle import node_of
from ..._native._device import lib
from ...pixels import Frame
from ...v4l2 import BufferType, Device, UvcMetadata
from ...v4l2._internal import Queue, UsbInterface, clock_frequency, open_queue, plane_of

_Key = TypeVar("_Key")
_KIND = BufferType.META_CAPTURE
# Enough for the frames that one read passes over, and for as many again that fill up meanwhile.
_BUFFERS = 32
_REMEMBERED = 1024


class MetadataReader:
    """The driver completes a frame's metadata before the frame, and gives both one number."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._device: Device | None = None
        self._queue: Queue | None = None
        self._fourcc = ""
        self._clock: int | None = None
        self._waiting: dict[int, bytes] = {}
        self._by_frame: dict[tuple[int | None, float | None], bytes] = {}

    def open(self, camera: Device) -> None:
        """The format can be set only while the camera has no buffers."""
        self.close()
        with node_of(camera) as fd:
            interface = UsbInterface.of(fd)
        nodes = interface.siblings() if interface else []
        names = [path.name for path in nodes]
        # uvcvideo makes each metadata node right after its video node.
        following = nodes[names.index(interface.name) + 1 :] if interface else []
        if following:
            self._device = Device(following[0])
        if not interface or not self._device or _KIND not in self._device.buffer_types:
            raise Unsupported(f"{camera.path} has no UVC metadata node, as USB cameras have.")
        offered = [each.pixel_format.fourcc for each in self._device.formats(_KIND)]
        richest = next((each for each in offered if each != "UVCH"), "UVCH")
        self._fourcc = self._device.set_data_format(richest, _KIND).fourcc
        self._clock = clock_frequency(*interface.descriptors)
        self._waiting = {}
        self._queue = open_queue(self._device, _KIND, None, _BUFFERS)
        self._queue.call(lib.vk_queue_start)

    def close(self) -> None:
        device, self._device, self._queue = self._device, None, None
        if device:
            device.close()

    def collect(self, frame: Frame | None) -> None:
        """Takes what has come, and files that which belongs to a frame that was just taken."""
        # If this stream has failed, so has the video, which says so.
        with self._lock, suppress(DeviceError):
            while (queue := self._queue) and (ticket := queue.take(0.0)):
                if not ticket.cancelled:
                    _keep(self._waiting, ticket.sequence, plane_of(ticket, 0).tobytes())
                del ticket
            if (
                frame is not None
                and (data := self._waiting.pop(frame.sequence or 0, None)) is not None
            ):
                _keep(self._by_frame, (frame.sequence, frame.timestamp), data)

    def of(self, frame: Frame) -> UvcMetadata | None:
        if (data := self._by_frame.get((frame.sequence, frame.timestamp))) is not None:
            with suppress(FormatError):
                return UvcMetadata.parse(data, self._fourcc, self._clock)
        return None


def _keep(found: dict[_Key, bytes], key: _Key, data: bytes) -> None:
    found[key] = data
    if len(found) > _REMEMBERED:
        del found[next(iter(found))]
