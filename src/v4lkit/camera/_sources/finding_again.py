"""Finds a camera that was unplugged, and never takes another for it."""

import errno
import os
import time
from pathlib import Path

from ..._errors import DeviceError
from ...v4l2._internal import UsbInterface
from .._discovery import CameraInfo, find_camera, ids_of, video_nodes


class Whereabouts:
    """A USB camera is expected in its own port, and followed to another by its serial number.

    It is not followed if it was named by its port, or if its number is known to be shared: cheap
    cameras of one model often all have the same.
    """

    def __init__(self, info: CameraInfo, name: object) -> None:
        self._id = info.id
        self._left_at: float | None = None
        self._usb, self._role, self._stays = info.usb, _role(info.path), False
        if self._usb:
            by_port = ids_of(info.path, info.bus_info, info.driver)[-1]
            self._stays = by_port in (name, info.id) or "/by-path/" in str(name)
            self._port = self._usb.port

    def note_leaving(self, fd: int, last_seen: float) -> None:
        """The program may notice much later. But removing the node set its time of change."""
        if self._left_at is None:
            status = os.fstat(fd)
            removed_at = time.monotonic() - (time.time() - status.st_ctime)
            self._left_at = last_seen if status.st_nlink else max(last_seen, removed_at)

    def find(self) -> Path:
        """Raises DeviceError if it is not back."""
        if not self._usb:
            return find_camera(self._id).path
        alike = {
            path: interface
            for path in video_nodes()
            if (interface := UsbInterface.of(path))
            and interface.identity == (self._usb.vendor_id, self._usb.product_id, self._usb.serial)
            and _role(path) == self._role
        }
        elsewhere = {p: each for p, each in alike.items() if each.device.name != self._port}
        # One that was there before ours left is another camera.
        early = any((each.plugged_at or 0) < (self._left_at or 0) for each in elsewhere.values())
        self._stays |= early or len(alike) > 1
        for path in alike:
            if path not in elsewhere or not self._stays:
                return path
        message = "It is not plugged in."
        if elsewhere:
            message = (
                f"{', '.join(map(str, elsewhere))} cannot be told from another camera of its "
                f"model, so it is expected in USB port {self._port}."
            )
        raise DeviceError(message, errno.ENOENT)

    def note_return(self, path: Path) -> None:
        self._left_at = None
        if interface := UsbInterface.of(path):
            self._port = interface.device.name


def _role(path: Path) -> tuple[int, int] | None:
    """Which of a USB device's nodes this is: colour or infrared, pictures or metadata."""
    interface = UsbInterface.of(path)
    return (interface.number, interface.index) if interface else None
