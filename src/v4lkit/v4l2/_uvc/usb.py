"""The USB device behind a video node, as sysfs describes it."""

import contextlib
import functools
import os
import re
import time
from dataclasses import dataclass
from pathlib import Path

from ..._errors import DeviceError
from ..._kernel.handle import new
from ..._kernel.node import Node
from ..._native._device import ffi
from ..._text import printable
from .descriptors import offers_super_speed

_NODES = Path("/sys/class/video4linux")
_HIGH_SPEED = 480
_GET_DESCRIPTOR, _INWARD, _BOS = 6, 0x80, 15


@dataclass(frozen=True)
class UsbInfo:
    """A USB camera's identity, and how it is connected."""

    vendor_id: int
    product_id: int
    serial: str
    """Empty if the camera has none. Cheap cameras of one model often share one."""
    bus: int
    """Cameras with the same bus number share its bandwidth."""
    port: str
    """The bus and the chain of hub ports, as in "1-2.3"."""
    speed: float
    """The speed of the link in Mbit/s: 12 for USB 1, 480 for USB 2, 5000 or more for USB 3."""
    supports_usb3: bool | None
    """Whether the camera itself can do USB 3. None if this user is not allowed to ask it."""

    @property
    def link(self) -> str:
        """The link in words, as in "USB 2 (480 Mbit/s)"."""
        if self.speed > _HIGH_SPEED:
            return f"USB 3 ({self.speed / 1000:g} Gbit/s)"
        return f"USB {2 if self.speed == _HIGH_SPEED else 1} ({self.speed:g} Mbit/s)"

    @property
    def slow_link(self) -> bool:
        """Whether this is known to be a USB 3 camera on a slower link."""
        return bool(self.supports_usb3) and self.speed <= _HIGH_SPEED


class UsbInterface:
    """The interface that a video node belongs to. Once it is gone, all that it says is empty."""

    def __init__(self, entry: Path) -> None:
        self.name = entry.name
        self.index = int(attribute(entry / "index") or 0)
        self.folder = (entry / "device").resolve()
        self.device = self.folder.parent

    @classmethod
    def of(cls, node: int | os.PathLike[str]) -> "UsbInterface | None":
        """For a node's descriptor or path. None if it is not on USB."""
        try:
            number = os.stat(node).st_rdev
        except OSError:
            return None
        found = cls(Path(f"/sys/dev/char/{os.major(number)}:{os.minor(number)}").resolve())
        return found if (found.device / "idVendor").exists() else None

    @property
    def number(self) -> int:
        return int(attribute(self.folder / "bInterfaceNumber") or "0", 16)

    @functools.cached_property
    def identity(self) -> tuple[int, int, str]:
        """The vendor, the product and the serial number."""
        vendor, product = (int(self._text(name) or "0", 16) for name in ("idVendor", "idProduct"))
        return vendor, product, self._text("serial")

    @property
    def place(self) -> tuple[str, str]:
        """The controller and the port. Unlike the bus number, they stay when the speed changes."""
        hubs = (each for each in self.device.parents if re.fullmatch(r"usb\d+", each.name))
        return next(hubs, self.device).parent.name, self._text("devpath")

    @property
    def info(self) -> UsbInfo:
        speed, bus = self._decimal("speed"), int(self._decimal("busnum"))
        version = self._decimal("version")
        usb3: bool | None = speed > _HIGH_SPEED or version >= 3
        # On a USB 2 link, a USB 3 device calls itself version 2.1. So do some USB 2 devices.
        if not usb3 and version >= 2.1:
            usb3 = _supports_usb3(self.device, bus, int(self._decimal("devnum")))
        return UsbInfo(*self.identity, bus, self.device.name, speed, usb3)

    @property
    def descriptors(self) -> tuple[bytes, int, int]:
        """All of the device's descriptors, and the configuration and interface that count."""
        configuration = int(self._decimal("bConfigurationValue"))
        return _contents(self.device / "descriptors"), configuration, self.number

    @property
    def plugged_at(self) -> float | None:
        """When it was plugged in, on `time.monotonic()`."""
        milliseconds = self._text("power/connected_duration")
        return time.monotonic() - int(milliseconds) / 1000 if milliseconds.isdecimal() else None

    def siblings(self) -> list[Path]:
        """The video nodes of this interface, in the order in which the driver made them."""
        entries = self.folder.glob("video4linux/*")
        ordered = sorted((int(attribute(each / "index") or 0), each.name) for each in entries)
        return [Path("/dev", name) for _, name in ordered]

    def neighbours(self) -> list[str]:
        """The other video devices on the same bus, in words."""
        found: dict[Path, str] = {}
        for entry in sorted(_NODES.glob("video*"), key=lambda e: (len(e.name), e.name)):
            other = UsbInterface(entry)
            if other.device != self.device and other._text("busnum") == self._text("busnum"):
                name = printable(other._text("product") or attribute(entry / "name"))
                found.setdefault(other.device, f"{name} (/dev/{entry.name})")
        return list(found.values())

    def _text(self, name: str) -> str:
        return attribute(self.device / name)

    def _decimal(self, name: str) -> float:
        try:
            return float(self._text(name))
        except ValueError:
            return 0.0


def attribute(path: Path) -> str:
    """The text of a file in sysfs, or "" if it is not there."""
    return _contents(path).decode(errors="replace").strip()


def _contents(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


@functools.lru_cache(maxsize=64)
def _supports_usb3(device: Path, bus: int, address: int) -> bool | None:
    """Before Linux 6.9 only the camera can say, and asking it takes write access to usbfs."""
    if capabilities := _contents(device / "bos_descriptors"):
        return offers_super_speed(capabilities)
    answer = ffi.new("uint8_t[]", 255)
    request = new("usbdevfs_ctrltransfer", bRequestType=_INWARD, bRequest=_GET_DESCRIPTOR)
    request.wValue, request.wLength, request.timeout = _BOS << 8, len(answer), 1000
    request.data = answer
    try:
        with contextlib.closing(Node(f"/dev/bus/usb/{bus:03}/{address:03}")) as node:
            return offers_super_speed(
                ffi.buffer(answer, node.ioctl("USBDEVFS_CONTROL", request))[:]
            )
    except DeviceError:
        return None
