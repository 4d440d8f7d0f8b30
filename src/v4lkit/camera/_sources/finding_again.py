"""Finds a camera that was unplugged, and never takes another for it."""

import errno
import os
import time
from pathlib import Path

from ..._errors import DeviceError
from ...v4l2._internal import UsbInterface
from .. import _discovery
from .._discovery import CameraInfo, find_camera, ids_of, video_nodes

_LOOK_EVERY = 0.25


class Whereabouts:
    """A USB camera is expected in its own port, and followed to another by its serial number.

    It is not followed if it was named by its port, or if its number is known to be shared: cheap
    cameras of one model often all have the same.
    """

    def __init__(self, info: CameraInfo, name: object) -> None:
        self._id = info.id
        self._left_at: float | None = None
        self._look_at, self._nodes_changed = 0.0, 0
        self._usb = UsbInterface.of(info.path)
        if self._usb:
            self._kind, self._place = _kind_of(self._usb), self._usb.place
            by_port = ids_of(info.path, info.bus_info, info.driver)[-1]
            self._stays = by_port in (name, info.id) or "/by-path/" in str(name)

    def look_for_twins(self) -> None:
        """For every frame. When a hub loses power, twins leave together and return in any order."""
        if self._usb and not self._stays and (now := time.monotonic()) >= self._look_at:
            self._look_at = now + _LOOK_EVERY
            if (changed := _discovery.DEV.stat().st_mtime_ns) != self._nodes_changed:
                self._nodes_changed = changed
                self._stays = len(self._alike()) > 1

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
        alike = self._alike()
        elsewhere = {path: each for path, each in alike.items() if each.place != self._place}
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
                f"model, so it is expected in USB port {self._usb.device.name}."
            )
        raise DeviceError(message, errno.ENOENT)

    def note_return(self, path: Path) -> None:
        self._left_at = None
        if interface := UsbInterface.of(path):
            self._usb, self._place = interface, interface.place

    def _alike(self) -> dict[Path, UsbInterface]:
        found = ((path, UsbInterface.of(path)) for path in video_nodes())
        return {path: each for path, each in found if each and _kind_of(each) == self._kind}


def _kind_of(interface: UsbInterface) -> tuple[object, ...]:
    """The device, and which of its nodes this is: colour or infrared, pictures or metadata."""
    return *interface.identity, interface.number, interface.index
