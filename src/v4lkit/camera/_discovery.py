"""Finds cameras, and names them in a way that survives unplugging and rebooting."""

import errno
import logging
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .._errors import DeviceError, Unsupported
from .._text import printable, suggestion
from ..v4l2 import BufferType, Capability, Device
from ..v4l2._internal import check_has_format, is_m2m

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

    def __fspath__(self) -> str:
        return str(self.path)


def cameras() -> list[CameraInfo]:
    """The nodes that deliver pictures, in order of their numbers.

    Metadata, touch, output and codec nodes are left out, as are nodes that cannot be opened.
    """
    return list(_scan([]))


def first_camera() -> CameraInfo:
    failures: list[DeviceError] = []
    for info in _scan(failures):
        return info
    for failure in failures:
        if failure.errno in (errno.EACCES, errno.EPERM, errno.EBUSY):
            raise failure
    raise DeviceError(
        'No camera was found. Plug one in, or open "pattern:" for a test picture. In a container, '
        "pass the device in with --device.",
        errno.ENOENT,
    )


def find_camera(id: str) -> CameraInfo:
    seen = []
    for info in _scan([]):
        if id in (info.id, *_ids(info.path, info.bus_info, info.driver)[1:]):
            return info
        seen.append(info.id)
    hint = suggestion(id, [*seen, "pattern:"]) or f" There are: {', '.join(seen) or 'none'}."
    raise DeviceError(f'No camera has the id "{printable(id)}".{hint}', errno.ENOENT)


def describe(device: Device) -> CameraInfo:
    """Raises Unsupported, saying what the node is instead, if it is no camera."""
    caps = device.capabilities
    kinds = {kind.single_planar for kind in device.buffer_types}
    if is_m2m(device):
        instead = "is a codec or a scaler (see v4lkit.v4l2.Transcoder)"
    elif Capability.TOUCH in caps:
        instead = "is a touch sensor (see Device.stream)"
    elif BufferType.VIDEO_CAPTURE not in kinds:
        instead = f"carries {', '.join(sorted(k.name.lower() for k in kinds)) or 'no buffers'}"
    elif not caps.flags & (Capability.STREAMING | Capability.READWRITE):
        instead = "has no I/O method"
    else:
        name = _ids(device.path, caps.bus_info, caps.driver)[0]
        return CameraInfo(device.path, caps.card, name, caps.driver, caps.bus_info)
    raise Unsupported(
        f"{device.path} is not a camera: it {instead}. `v4lkit list` shows the cameras.",
        errno.ENOTTY,
    )


def _scan(failures: list[DeviceError]) -> Iterator[CameraInfo]:
    numbered = [(int(p.name[5:]), p) for p in DEV.glob("video*") if p.name[5:].isdecimal()]
    for _, path in sorted(numbered):
        try:
            with Device(path) as device:
                info = describe(device)
                if Capability.VIDEO_OUTPUT in device.capabilities:
                    # A loopback node is a camera only while something writes to it.
                    check_has_format(device)
        except DeviceError as error:
            level = logging.WARNING if error.errno == errno.EACCES else logging.DEBUG
            _log.log(level, "%s", error)
            failures.append(error)
        else:
            yield info


def _ids(path: Path, bus_info: str, driver: str) -> list[str]:
    """The node's id, and then the id that it has whenever a twin is plugged in beside it.

    A USB camera is known by its serial number, on any port. Cheap ones share a serial number or
    have none; they, and all other cameras, are known by where they are attached.
    """
    entry = SYSFS / os.path.basename(os.path.realpath(path))
    index = _attribute(entry / "index")
    suffix = f"-{index}" if index not in ("", "0") else ""
    place = _tidy(bus_info or driver)
    usb = _usb_device(entry)
    if usb is None:
        return [place + suffix]
    if (interface := _attribute(entry / "device/bInterfaceNumber")) not in ("", "00"):
        suffix = f"-if{interface}{suffix}"
    model, serial = _usb_identity(usb)
    by_place = _tidy(f"{model}-at-{place.removeprefix('usb-')}{suffix}")
    others = {other for each in SYSFS.iterdir() if (other := _usb_device(each))} - {usb}
    if not serial or any(_usb_identity(other) == (model, serial) for other in others):
        return [by_place]
    return [_tidy(f"{model}-{serial}{suffix}"), by_place]


def _usb_device(entry: Path) -> Path | None:
    parent = (entry / "device").resolve().parent
    return parent if (parent / "idVendor").exists() else None


def _usb_identity(usb: Path) -> tuple[str, str]:
    vendor, product, serial = (_attribute(usb / n) for n in ("idVendor", "idProduct", "serial"))
    return f"usb-{vendor}:{product}", serial


def _attribute(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""


def _tidy(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9:._-]+", "_", text)
