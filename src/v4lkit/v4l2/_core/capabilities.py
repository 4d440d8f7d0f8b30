"""A V4L2 node's identity and buffer types: the base of every part of `Device`."""

import enum
import errno
import functools
import os
from dataclasses import dataclass

from ..._errors import Unsupported
from ..._kernel.enums import OpenEnum, member
from ..._kernel.handle import Handle, new
from ..._kernel.node import name_of
from ..._keywords import either


class Capability(enum.IntFlag):
    """What a node can do (`V4L2_CAP_*`)."""

    VIDEO_CAPTURE = 0x1
    VIDEO_OUTPUT = 0x2
    VIDEO_OVERLAY = 0x4
    VBI_CAPTURE = 0x10
    VBI_OUTPUT = 0x20
    SLICED_VBI_CAPTURE = 0x40
    SLICED_VBI_OUTPUT = 0x80
    RDS_CAPTURE = 0x100
    VIDEO_OUTPUT_OVERLAY = 0x200
    HW_FREQ_SEEK = 0x400
    RDS_OUTPUT = 0x800
    VIDEO_CAPTURE_MPLANE = 0x1000
    VIDEO_OUTPUT_MPLANE = 0x2000
    VIDEO_M2M_MPLANE = 0x4000
    VIDEO_M2M = 0x8000
    TUNER = 0x1_0000
    AUDIO = 0x2_0000
    RADIO = 0x4_0000
    MODULATOR = 0x8_0000
    SDR_CAPTURE = 0x10_0000
    EXT_PIX_FORMAT = 0x20_0000
    SDR_OUTPUT = 0x40_0000
    META_CAPTURE = 0x80_0000
    READWRITE = 0x100_0000
    EDID = 0x200_0000
    ASYNCIO = EDID  # The bit's first name, which no driver ever used.
    STREAMING = 0x400_0000
    META_OUTPUT = 0x800_0000
    TOUCH = 0x1000_0000
    IO_MC = 0x2000_0000
    DEVICE_CAPS = 0x8000_0000


class BufferType(OpenEnum):
    """A kind of data and its direction (`V4L2_BUF_TYPE_*`)."""

    VIDEO_CAPTURE = 1
    VIDEO_OUTPUT = 2
    VIDEO_OVERLAY = 3
    VBI_CAPTURE = 4
    VBI_OUTPUT = 5
    SLICED_VBI_CAPTURE = 6
    SLICED_VBI_OUTPUT = 7
    VIDEO_OUTPUT_OVERLAY = 8
    VIDEO_CAPTURE_MPLANE = 9
    VIDEO_OUTPUT_MPLANE = 10
    SDR_CAPTURE = 11
    SDR_OUTPUT = 12
    META_CAPTURE = 13
    META_OUTPUT = 14

    @property
    def is_output(self) -> bool:
        """Whether data goes from the program to the device."""
        return "OUTPUT" in self.name

    @property
    def is_multiplanar(self) -> bool:
        return self.name.endswith("_MPLANE")

    @property
    def is_video(self) -> bool:
        """Whether its buffers hold pictures."""
        return self.name.startswith("VIDEO_") and not self.name.endswith("_OVERLAY")

    @property
    def single_planar(self) -> "BufferType":
        """The same type without `_MPLANE`."""
        return BufferType[self.name.removesuffix("_MPLANE")] if self.is_multiplanar else self


@dataclass(frozen=True)
class Capabilities:
    """Who a node is and what it can do. `Capability.STREAMING in capabilities` tests a flag.

    `flags` is about this node. `physical_flags` is about all nodes of the same hardware.
    """

    driver: str
    card: str
    bus_info: str
    version: str
    flags: Capability
    physical_flags: Capability

    def __contains__(self, wanted: Capability) -> bool:
        return self.flags & wanted == wanted

    @property
    def buffer_types(self) -> tuple[BufferType, ...]:
        """The node's buffer types: video first, and capture before output."""
        return _buffer_types(self.flags)


@functools.lru_cache(maxsize=64)
def _buffer_types(flags: Capability) -> tuple[BufferType, ...]:
    if flags & Capability.VIDEO_M2M:
        flags |= Capability.VIDEO_CAPTURE | Capability.VIDEO_OUTPUT
    if flags & Capability.VIDEO_M2M_MPLANE:
        flags |= Capability.VIDEO_CAPTURE_MPLANE | Capability.VIDEO_OUTPUT_MPLANE
    found = (each for each in BufferType if flags & Capability[each.name])
    return tuple(sorted(found, key=lambda each: (not each.is_video, each.is_output)))


def version_text(version: int) -> str:
    return f"{version >> 16}.{version >> 8 & 0xFF}.{version & 0xFF}"


class DeviceBase(Handle):
    """A node that has answered VIDIOC_QUERYCAP."""

    def __init__(self, path: str | os.PathLike[str] | int) -> None:
        super().__init__(f"/dev/video{path}" if isinstance(path, int) else path)
        try:
            self._capabilities = self._query_capabilities()
        except BaseException:
            self._node.close()
            raise

    @property
    def capabilities(self) -> Capabilities:
        """What the node reported when it was opened."""
        return self._capabilities

    @property
    def buffer_types(self) -> tuple[BufferType, ...]:
        """The kinds of data that the node carries. The first is every call's default `type`."""
        return self._capabilities.buffer_types

    def _query_capabilities(self) -> Capabilities:
        found = new("v4l2_capability")
        if self._node.ioctl("VIDIOC_QUERYCAP", found, allow=(errno.ENOTTY, errno.EINVAL)) < 0:
            raise Unsupported(
                f"{self.path} is not a V4L2 device: it does not answer VIDIOC_QUERYCAP. "
                + either(
                    "Open /dev/v4l-subdev* with v4lkit.v4l2.SubDevice, /dev/media* with "
                    "MediaDevice.",
                    "`v4lkit list --all` shows the devices.",
                )
            )
        physical = Capability(found.capabilities)
        own = Capability(found.device_caps) if physical & Capability.DEVICE_CAPS else physical
        driver, card, bus_info = map(name_of, (found.driver, found.card, found.bus_info))
        return Capabilities(driver, card, bus_info, version_text(found.version), own, physical)

    def _buffer_type(self, wanted: BufferType | str | None, call: str) -> BufferType:
        """The node's own type for a caller's, with `_MPLANE` added or dropped as it needs.

        "capture" and "output" pick the first type in that direction, and None the first of all.
        """
        types = self.buffer_types
        if wanted is None:
            matches, name = list(types), "data"
        elif wanted in ("capture", "output"):
            matches = [each for each in types if each.is_output == (wanted == "output")]
            name = str(wanted)
        else:
            exact = member(BufferType, wanted)
            matches = [each for each in types if each.single_planar == exact.single_planar]
            matches.sort(key=lambda each: each != exact)
            name = exact.name.lower()
        if not matches:
            has = ", ".join(each.name.lower() for each in types) or "none"
            raise Unsupported(
                f"{call} failed on {self.path}: it has no {name} buffers (has: {has})."
            )
        return matches[0]


def buffer_type_of(device: DeviceBase, wanted: BufferType | str | None, call: str) -> BufferType:
    """The node's own type for `wanted`. If it has none, the error names the ioctl `call`."""
    return device._buffer_type(wanted, call)
