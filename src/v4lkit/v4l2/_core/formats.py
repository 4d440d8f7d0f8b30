"""The picture formats, sizes and intervals that a node offers, and the format that is set."""

from __future__ import annotations

import enum
import errno
import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ..._errors import DeviceError, FormatError, Unsupported
from ..._kernel.enums import OpenEnum, member
from ..._kernel.handle import MAX_ENTRIES, endless, entries, fill, new
from ..._kernel.node import name_of
from ..._native._device import lib
from ...pixels import Format, PixelFormat
from ...pixels._internal import format_from_driver, format_to_driver, from_code
from .bus_codes import BusCode
from .capabilities import BufferType, Capability, DeviceBase
from .geometry import IntervalRange, Size, SizeRange, as_size, fraction_of

_COLOR = ("colorspace", "ycbcr_enc", "quantization", "xfer_func")
_resolved = functools.lru_cache(maxsize=32)(format_from_driver)


class Field(OpenEnum):
    """How interlaced fields lie in a buffer (`V4L2_FIELD_*`)."""

    ANY = 0
    NONE = 1
    TOP = 2
    BOTTOM = 3
    INTERLACED = 4
    SEQ_TB = 5
    SEQ_BT = 6
    ALTERNATE = 7
    INTERLACED_TB = 8
    INTERLACED_BT = 9


class FormatFlag(enum.IntFlag):
    """`V4L2_FMT_FLAG_*`. The `CSC_` flags say which colour settings a program may ask for."""

    COMPRESSED = 0x1
    EMULATED = 0x2
    CONTINUOUS_BYTESTREAM = 0x4
    DYN_RESOLUTION = 0x8
    ENC_CAP_FRAME_INTERVAL = 0x10
    CSC_COLORSPACE = 0x20
    CSC_XFER_FUNC = 0x40
    CSC_YCBCR_ENC = 0x80
    CSC_QUANTIZATION = 0x100
    META_LINE_BASED = 0x200


@dataclass(frozen=True)
class FormatDescription:
    """One entry of a node's list of formats."""

    pixel_format: PixelFormat
    description: str
    flags: FormatFlag


@dataclass(frozen=True)
class DriverFormat:
    """A picture format in the driver's own integers, with one entry for each memory plane."""

    fourcc: int
    width: int
    height: int
    bytesperline: Sequence[int] = ()
    sizeimage: Sequence[int] = ()
    field: int = 0
    colorspace: int = 0
    ycbcr_enc: int = 0
    quantization: int = 0
    xfer_func: int = 0
    flags: int = 0

    @property
    def format(self) -> Format:
        """Raises FormatError if the driver has no picture yet, as a decoder before its header."""
        color = {name: getattr(self, name) for name in _COLOR}
        return _resolved(
            self.fourcc,
            self.width,
            self.height,
            bytesperline=tuple(self.bytesperline),
            field=self.field,
            **color,
        )


@functools.lru_cache(maxsize=256)
def _description(code: int, text: str, flags: int) -> FormatDescription:
    return FormatDescription(from_code(code), text, FormatFlag(flags))


def code_of(pixel_format: PixelFormat | str | int) -> int:
    """The fourcc as an integer. A number passes even if the format table lacks it."""
    if isinstance(pixel_format, PixelFormat):
        return pixel_format.code
    return pixel_format if isinstance(pixel_format, int) else PixelFormat.find(pixel_format).code


def _write(struct: Any, kind: BufferType, wanted: DriverFormat) -> None:
    pix = struct.fmt.pix_mp if kind.is_multiplanar else struct.fmt.pix
    shared = ("width", "height", "field", "flags", *_COLOR)
    fill(pix, pixelformat=wanted.fourcc, **{name: getattr(wanted, name) for name in shared})
    if kind.is_multiplanar:
        planes = list(pix.plane_fmt)
        pix.num_planes = min(len(planes), max(1, len(wanted.bytesperline), len(wanted.sizeimage)))
    else:
        planes = [pix]
        pix.priv = lib.V4L2_PIX_FMT_PRIV_MAGIC
    for plane, stride in zip(planes, wanted.bytesperline, strict=False):
        fill(plane, bytesperline=stride)
    for plane, size in zip(planes, wanted.sizeimage, strict=False):
        fill(plane, sizeimage=size)


class FormatCalls(DeviceBase):
    def formats(
        self, type: BufferType | str | None = None, *, bus_code: BusCode | str | None = None
    ) -> list[FormatDescription]:
        """The formats on offer, in the driver's order of preference.

        On a node of a media graph, `bus_code` keeps those that can hold that bus format.
        """
        kind = self._buffer_type(type, "VIDIOC_ENUM_FMT")
        found: list[FormatDescription] = []
        for index in range(MAX_ENTRIES):
            entry = new("v4l2_fmtdesc", index=index, type=kind)
            if bus_code is not None and Capability.IO_MC in self.capabilities:
                lib.vk_fmtdesc_set_mbus_code(entry, member(BusCode, bus_code) & 0xFFFF_FFFF)
            if self._node.ioctl("VIDIOC_ENUM_FMT", entry, allow=(errno.EINVAL, errno.ENOTTY)) < 0:
                return found
            found.append(_description(entry.pixelformat, name_of(entry.description), entry.flags))
        raise endless(self._node, "VIDIOC_ENUM_FMT")

    def frame_sizes(self, pixel_format: PixelFormat | str | int) -> list[Size | SizeRange]:
        """A format's sizes, or one range of them. Empty if the driver does not say."""
        found: list[Size | SizeRange] = []
        code = code_of(pixel_format)
        for entry in entries(
            self._node, "VIDIOC_ENUM_FRAMESIZES", "v4l2_frmsizeenum", pixel_format=code
        ):
            if entry.type != lib.V4L2_FRMSIZE_TYPE_DISCRETE:
                span = entry.stepwise
                step = Size(max(1, span.step_width), max(1, span.step_height))
                if entry.type == lib.V4L2_FRMSIZE_TYPE_CONTINUOUS:
                    step = Size(1, 1)
                low = Size(span.min_width, span.min_height)
                return [*found, SizeRange(low, Size(span.max_width, span.max_height), step)]
            found.append(Size(entry.discrete.width, entry.discrete.height))
        return found

    def frame_intervals(
        self, pixel_format: PixelFormat | str | int, size: Sequence[int]
    ) -> list[Fraction | IntervalRange]:
        """The seconds for each frame at a size, or one range. Empty if the driver does not say."""
        found: list[Fraction | IntervalRange] = []
        mode = {"pixel_format": code_of(pixel_format), **as_size(size)._asdict()}
        for entry in entries(self._node, "VIDIOC_ENUM_FRAMEINTERVALS", "v4l2_frmivalenum", **mode):
            if entry.type != lib.V4L2_FRMIVAL_TYPE_DISCRETE:
                span = entry.stepwise
                low, high = fraction_of(span.min), fraction_of(span.max)
                continuous = entry.type == lib.V4L2_FRMIVAL_TYPE_CONTINUOUS
                if low and high:
                    step = None if continuous else fraction_of(span.step)
                    found.append(IntervalRange(min(low, high), max(low, high), step))
                break
            if interval := fraction_of(entry.discrete):
                found.append(interval)
        return found

    def get_format(self, type: BufferType | str | None = None) -> Format:
        """The picture format that is set now."""
        return self._get_format(self._buffer_type(type, "VIDIOC_G_FMT")).format

    def set_format(
        self,
        fmt: Format | PixelFormat | str | int | None = None,
        size: Sequence[int] | None = None,
        *,
        type: BufferType | str | None = None,
        field: Field | str | None = None,
        buffer_size: int | None = None,
        request_color: bool = False,
        premultiplied_alpha: bool = False,
    ) -> Format:
        """Asks for a format and returns what the driver granted, which may differ.

        `fmt` is a whole Format, with strides and colour, or only a pixel format. What is left out
        stays as it is. `buffer_size` is the room for a compressed frame. `request_color` asks a
        capture device to convert to the Format's colour settings.
        """
        kind = self._buffer_type(type, "VIDIOC_S_FMT")
        flags = _flags(request_color, premultiplied_alpha)
        wanted = self._wanted_format(kind, fmt, size, field, buffer_size, flags)
        return self._exchange_format("VIDIOC_S_FMT", kind, wanted).format

    def try_format(
        self,
        fmt: Format | PixelFormat | str | int | None = None,
        size: Sequence[int] | None = None,
        *,
        type: BufferType | str | None = None,
        field: Field | str | None = None,
        buffer_size: int | None = None,
        request_color: bool = False,
        premultiplied_alpha: bool = False,
    ) -> Format:
        """What `set_format` would grant. It changes nothing, and works while streaming."""
        kind = self._buffer_type(type, "VIDIOC_TRY_FMT")
        flags = _flags(request_color, premultiplied_alpha)
        wanted = self._wanted_format(kind, fmt, size, field, buffer_size, flags)
        return self._exchange_format("VIDIOC_TRY_FMT", kind, wanted).format

    def _get_format(self, kind: BufferType) -> DriverFormat:
        return self._exchange_format("VIDIOC_G_FMT", kind, DriverFormat(0, 0, 0))

    def _wanted_format(
        self,
        kind: BufferType,
        fmt: Format | PixelFormat | str | int | None = None,
        size: Sequence[int] | None = None,
        field: Field | str | None = None,
        buffer_size: int | None = None,
        flags: int = 0,
    ) -> DriverFormat:
        if isinstance(fmt, Format):
            if size is not None:
                raise FormatError("Give a Format, or a pixel format and a size, but not both.")
            wanted = DriverFormat(**format_to_driver(fmt))
        else:
            now = DriverFormat(0, 0, 0) if fmt is not None and size else self._get_format(kind)
            code = now.fourcc if fmt is None else code_of(fmt)
            width, height = (now.width, now.height) if size is None else as_size(size)
            wanted = DriverFormat(code, width, height, field=now.field)
            if code == now.fourcc:
                wanted = replace(wanted, **{name: getattr(now, name) for name in _COLOR})
        if field is not None:
            wanted = replace(wanted, field=member(Field, field))
        sizes = () if buffer_size is None else (buffer_size,)
        return replace(wanted, sizeimage=sizes, flags=flags)

    def _exchange_format(
        self, request: str, kind: BufferType, wanted: DriverFormat
    ) -> DriverFormat:
        """Sends VIDIOC_G_FMT, VIDIOC_S_FMT or VIDIOC_TRY_FMT for a video buffer type."""
        if not kind.is_video:
            raise Unsupported(
                f"{request} failed on {self.path}: {kind.name.lower()} buffers hold no pictures."
            )
        struct = new("v4l2_format", type=kind)
        _write(struct, kind, wanted)
        self._node.ioctl(request, struct)
        if kind.is_multiplanar:
            pix = struct.fmt.pix_mp
            if pix.num_planes > len(pix.plane_fmt):
                raise DeviceError(
                    f"{request} on {self.path} gave {pix.num_planes} planes: the driver is faulty.",
                    errno.EPROTO,
                )
            planes, extended = list(pix.plane_fmt)[: pix.num_planes], True
        else:
            pix = struct.fmt.pix
            planes, extended = [pix], pix.priv == lib.V4L2_PIX_FMT_PRIV_MAGIC
        valid = (*_COLOR, "flags") if extended else ("colorspace",)
        return DriverFormat(
            pix.pixelformat,
            pix.width,
            pix.height,
            tuple(plane.bytesperline for plane in planes),
            tuple(plane.sizeimage for plane in planes),
            pix.field,
            **{name: getattr(pix, name) for name in valid},
        )


def _flags(request_color: bool, premultiplied_alpha: bool) -> int:
    color = lib.V4L2_PIX_FMT_FLAG_SET_CSC if request_color else 0
    return int(color | (lib.V4L2_PIX_FMT_FLAG_PREMUL_ALPHA if premultiplied_alpha else 0))


def check_has_format(device: FormatCalls) -> None:
    """Raises DeviceError if the node has no capture format, valid or not, at this moment."""
    device._get_format(device._buffer_type("capture", "VIDIOC_G_FMT"))


def format_restorer(device: FormatCalls, type: BufferType) -> Callable[[], object]:
    """A call that sends the driver the very format that it reports now."""
    kind = device._buffer_type(type, "VIDIOC_G_FMT")
    return functools.partial(
        device._exchange_format, "VIDIOC_S_FMT", kind, device._get_format(kind)
    )
