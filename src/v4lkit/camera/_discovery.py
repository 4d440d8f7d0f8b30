"""Finds cameras, and names them in a way that survives unplugging and rebooting."""

import errno
import logging
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .._errors import DeviceError, Unsupported
from .._keywords import either
from .._text import printable, suggestion
from ..v4l2 import BufferType, Capability, Device, UsbInfo
from ..v4l2._internal import UsbInterface, attribute, check_has_format, is_m2m
from ._boards.upstream import has_source

_log = logging.getLogger("v4lkit.camera")

DEV = Path("/dev")
SYSFS = Path("/sys/class/video4linux")


@dataclass(frozen=True)
class CameraInfo:
    """A camera that is plugged in. `Camera` opens it, its `id` or its `path`."""

    path: Path
    name: str
    id: str
    driver: str
    bus_info: str
    usb: UsbInfo | None = None
    """The bus, port and link speed of a USB camera."""

    def __fspath__(self) -> str:
        return str(self.path)


def cameras() -> list[CameraInfo]:
    """The nodes that deliver pictures, in order of their numbers.

    Metadata, touch, output and codec nodes are left out, as are nodes that cannot be opened.
    """
    return list(_scan([]))


def first_camera() -> CameraInfo:
    failures: list[DeviceError] = []
    sourceless = None
    for info in _scan(failures):
        with suppress(DeviceError), Device(info.path) as device:
            if has_source(device):
                return info
        sourceless = sourceless or info
    if sourceless:
        return sourceless
    for failure in failures:
        if failure.errno in (errno.EACCES, errno.EPERM, errno.EBUSY):
            raise failure
    raise DeviceError(
        'No camera was found. Plug one in, or open "pattern:" for a test picture. In a container, '
        "pass the device in (docker run --device).",
        errno.ENOENT,
    )


def find_camera(id: str) -> CameraInfo:
    seen, twins = [], []
    for info in _scan([]):
        if id in (ids := ids_of(info.path, info.bus_info, info.driver)):
            return info
        seen.append(ids[0])
        if (interface := UsbInterface.of(info.path)) and id == _serial_id(interface):
            twins.append(ids[0])
    if twins:
        raise DeviceError(
            f'Several cameras have the serial number of "{id}". Name one by its port: '
            f"{' or '.join(twins)}.",
            errno.ENOENT,
        )
    hint = suggestion(id, [*seen, "pattern:"]) or f" There are: {', '.join(seen) or 'none'}."
    raise DeviceError(f'No camera has the id "{printable(id)}".{hint}', errno.ENOENT)


def describe(device: Device) -> CameraInfo:
    """Raises Unsupported, saying what the node is instead, if it is no camera."""
    caps = device.capabilities
    kinds = {kind.single_planar for kind in device.buffer_types}
    if is_m2m(device):
        instead = "is a codec or a scaler" + either(" (see v4lkit.v4l2.Transcoder)", "")
    elif Capability.TOUCH in caps:
        instead = "is a touch sensor" + either(" (see Device.stream)", "")
    elif BufferType.VIDEO_CAPTURE not in kinds:
        instead = f"carries {', '.join(sorted(k.name.lower() for k in kinds)) or 'no buffers'}"
    elif not caps.flags & (Capability.STREAMING | Capability.READWRITE):
        instead = "has no I/O method"
    else:
        name = ids_of(device.path, caps.bus_info, caps.driver)[0]
        return CameraInfo(device.path, caps.card, name, caps.driver, caps.bus_info, device.usb)
    raise Unsupported(
        f"{device.path} is not a camera: it {instead}. `v4lkit list` shows the cameras.",
        errno.ENOTTY,
    )


def video_nodes() -> list[Path]:
    numbered = [(int(p.name[5:]), p) for p in DEV.glob("video*") if p.name[5:].isdecimal()]
    return [path for _, path in sorted(numbered)]


def probe(path: Path) -> CameraInfo:
    """Opens a node for a moment. Raises DeviceError if that fails, or if it is no camera."""
    with Device(path) as device:
        info = describe(device)
        if Capability.VIDEO_OUTPUT in device.capabilities:
            # A loopback node is a camera only while something writes to it.
            check_has_format(device)
        return info


def _scan(failures: list[DeviceError]) -> Iterator[CameraInfo]:
    for path in video_nodes():
        try:
            info = probe(path)
        except DeviceError as error:
            level = logging.WARNING if error.errno == errno.EACCES else logging.DEBUG
            _log.log(level, "%s", error)
            failures.append(error)
        else:
            yield info


def ids_of(path: Path, bus_info: str, driver: str) -> list[str]:
    """The node's id, and then any other that opens it too.

    A USB camera is known by its serial number, on any port. Cheap ones share a serial number or
    have none; they, and all other cameras, are known by where they are attached. A USB camera's
    last id always names its port.
    """
    place = _tidy(bus_info or driver)
    if not (ours := UsbInterface.of(path)):
        return _board_ids(SYSFS / os.path.basename(os.path.realpath(path)), place)
    by_port = _usb_id(ours, f"at-{place.removeprefix('usb-')}")
    others = (each for each in map(UsbInterface, SYSFS.iterdir()) if each.device != ours.device)
    if not ours.identity[2] or any(each.identity == ours.identity for each in others):
        return [by_port]
    return [_serial_id(ours), by_port]


def _board_ids(entry: Path, place: str) -> list[str]:
    """Some drivers report one place for all their instances. Their folders in sysfs differ."""
    index, folder = attribute(entry / "index"), (entry / "device").resolve()
    suffix = f"-{index}" if index not in ("", "0") else ""
    by_folder = _tidy(f"{place}-at-{folder.name}{suffix}")
    for other in SYSFS.glob("video*"):
        if (
            attribute(other / "index") == index
            and (other / "device").resolve() != folder
            and (other / "device/driver").resolve().name == (folder / "driver").resolve().name
            and _place_of(DEV / other.name) == place
        ):
            return [by_folder, place + suffix]
    return [place + suffix, by_folder]


def _place_of(path: Path) -> str | None:
    with suppress(DeviceError), Device(path) as device:
        return _tidy(device.capabilities.bus_info or device.capabilities.driver)
    return None


def _serial_id(interface: UsbInterface) -> str:
    return _usb_id(interface, interface.identity[2])


def _usb_id(interface: UsbInterface, which: str) -> str:
    vendor, product, _ = interface.identity
    suffix = f"-if{interface.number:02x}" if interface.number else ""
    suffix += f"-{interface.index}" if interface.index else ""
    return _tidy(f"usb-{vendor:04x}:{product:04x}-{which}{suffix}")


def _tidy(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9:._-]+", "_", text)
