"""Digital video: the timings of HDMI, DVI and SDI signals, and EDID."""

import enum
import errno
import re
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ..._errors import DeviceError, FormatError, Unsupported
from ..._kernel.handle import Handle, entries, fill, new
from ..._keywords import either
from ..._native._device import ffi, lib
from .._core.geometry import Size, fraction_of

_EDID_BLOCK = 128
_EDID_MOST_BLOCKS = 256
_PLAIN_FIELDS = (
    *("width", "height", "pixelclock", "hfrontporch", "hsync", "hbackporch"),
    *("vfrontporch", "vsync", "vbackporch", "il_vfrontporch", "il_vsync", "il_vbackporch"),
    *("cea861_vic", "hdmi_vic"),
)


class DvStandard(enum.IntFlag):
    """`V4L2_DV_BT_STD_*`."""

    CEA861 = 0x1
    DMT = 0x2
    CVT = 0x4
    GTF = 0x8
    SDI = 0x10


class DvFlag(enum.IntFlag):
    """`V4L2_DV_FL_*`."""

    REDUCED_BLANKING = 0x1
    CAN_REDUCE_FPS = 0x2
    REDUCED_FPS = 0x4
    HALF_LINE = 0x8
    IS_CE_VIDEO = 0x10
    FIRST_FIELD_EXTRA_LINE = 0x20
    HAS_PICTURE_ASPECT = 0x40
    HAS_CEA861_VIC = 0x80
    HAS_HDMI_VIC = 0x100
    CAN_DETECT_REDUCED_FPS = 0x200


class DvCapability(enum.IntFlag):
    """`V4L2_DV_BT_CAP_*`."""

    INTERLACED = 0x1
    PROGRESSIVE = 0x2
    REDUCED_BLANKING = 0x4
    CUSTOM = 0x8


@dataclass(frozen=True, kw_only=True)
class DvTimings:
    """BT.656/1120 timings, in pixels, lines and hertz. The `il_` fields are the second field's."""

    width: int
    height: int
    pixelclock: int
    interlaced: bool = False
    hfrontporch: int = 0
    hsync: int = 0
    hbackporch: int = 0
    vfrontporch: int = 0
    vsync: int = 0
    vbackporch: int = 0
    il_vfrontporch: int = 0
    il_vsync: int = 0
    il_vbackporch: int = 0
    hsync_positive: bool = False
    vsync_positive: bool = False
    standards: DvStandard = DvStandard(0)  # noqa: RUF009
    flags: DvFlag = DvFlag(0)  # noqa: RUF009
    picture_aspect: Fraction | None = None
    cea861_vic: int = 0
    hdmi_vic: int = 0

    @property
    def total_size(self) -> Size:
        """The frame with its blanking."""
        lines = self.height + self.vfrontporch + self.vsync + self.vbackporch
        if self.interlaced:
            lines += self.il_vfrontporch + self.il_vsync + self.il_vbackporch
        return Size(self.width + self.hfrontporch + self.hsync + self.hbackporch, lines)

    @property
    def fps(self) -> Fraction:
        """Whole frames per second: half the field rate if interlaced."""
        pixels = self.total_size.width * self.total_size.height
        rate = Fraction(self.pixelclock, pixels) if pixels else Fraction(0)
        return rate * Fraction(1000, 1001) if self.flags & DvFlag.REDUCED_FPS else rate

    @property
    def name(self) -> str:
        """Such as "1920x1080p60" or "720x480i59.94". An interlaced rate counts fields."""
        scan = "i" if self.interlaced else "p"
        return f"{self.width}x{self.height}{scan}{round(_scan_rate(self), 2):g}"


@dataclass(frozen=True)
class DvLimits:
    """The timings that a receiver or transmitter can take."""

    min_size: Size
    max_size: Size
    min_pixelclock: int
    max_pixelclock: int
    standards: DvStandard
    capabilities: DvCapability


def _scan_rate(timings: DvTimings) -> float:
    return float(timings.fps) * (2 if timings.interlaced else 1)


def _timings_of(bt: Any) -> DvTimings:
    has_aspect = bt.flags & DvFlag.HAS_PICTURE_ASPECT
    return DvTimings(
        interlaced=bool(bt.interlaced),
        hsync_positive=bool(bt.polarities & lib.V4L2_DV_HSYNC_POS_POL),
        vsync_positive=bool(bt.polarities & lib.V4L2_DV_VSYNC_POS_POL),
        standards=DvStandard(bt.standards),
        flags=DvFlag(bt.flags),
        picture_aspect=fraction_of(bt.picture_aspect) if has_aspect else None,
        **{name: getattr(bt, name) for name in _PLAIN_FIELDS},
    )


def _struct_of(timings: DvTimings) -> Any:
    struct = new("v4l2_dv_timings", type=lib.V4L2_DV_BT_656_1120)
    polarities = lib.V4L2_DV_HSYNC_POS_POL if timings.hsync_positive else 0
    polarities |= lib.V4L2_DV_VSYNC_POS_POL if timings.vsync_positive else 0
    names = (*_PLAIN_FIELDS, "interlaced", "standards", "flags")
    fill(struct.bt, polarities=polarities, **{name: getattr(timings, name) for name in names})
    if aspect := timings.picture_aspect:
        fill(struct.bt.picture_aspect, numerator=aspect.numerator, denominator=aspect.denominator)
        struct.bt.flags |= DvFlag.HAS_PICTURE_ASPECT
    return struct


class TimingCalls(Handle):
    """`pad` is a sub-device's pad. For EDID on a video node it is the input or output."""

    @property
    def dv_timings(self) -> DvTimings:
        """The timings in use. Assign DvTimings, or the name of listed ones: "1920x1080p60"."""
        return self._read_timings("VIDIOC_G_DV_TIMINGS")

    @dv_timings.setter
    def dv_timings(self, wanted: DvTimings | str) -> None:
        timings = wanted if isinstance(wanted, DvTimings) else self._timings_named(wanted)
        refused = (errno.EINVAL, errno.ERANGE)
        if (
            result := self._node.ioctl("VIDIOC_S_DV_TIMINGS", _struct_of(timings), allow=refused)
        ) < 0:
            raise DeviceError(
                f"VIDIOC_S_DV_TIMINGS failed on {self.path}: it cannot take {timings.name} with "
                "this blanking. See "
                + either(
                    "list_dv_timings() and dv_limits().", f"`v4lkit info {self.path} --json`."
                ),
                -result,
            )

    def detect_dv_timings(self) -> DvTimings:
        """The signal's timings. It sets nothing: assign them to `dv_timings`.

        With no signal, an unstable one or one out of range, the DeviceError's errno is ENOLINK,
        ENOLCK or ERANGE.
        """
        return self._read_timings("VIDIOC_QUERY_DV_TIMINGS")

    def list_dv_timings(self, pad: int = 0) -> list[DvTimings]:
        """The standard timings of the present input or output. Empty unless it is digital."""
        end = (errno.EINVAL, errno.ENOTTY, errno.ENODATA)
        found = entries(
            self._node, "VIDIOC_ENUM_DV_TIMINGS", "v4l2_enum_dv_timings", end=end, pad=pad
        )
        return [_timings_of(each.timings.bt) for each in found]

    def dv_limits(self, pad: int = 0) -> DvLimits:
        """The bounds on custom timings."""
        struct = new("v4l2_dv_timings_cap", pad=pad)
        self._node.ioctl("VIDIOC_DV_TIMINGS_CAP", struct)
        bt = struct.bt
        return DvLimits(
            Size(bt.min_width, bt.min_height),
            Size(bt.max_width, bt.max_height),
            bt.min_pixelclock,
            bt.max_pixelclock,
            DvStandard(bt.standards),
            DvCapability(bt.capabilities),
        )

    def get_edid(self, pad: int | None = None) -> bytes:
        """The EDID that an input offers, or that an output's display has. Empty if none."""
        room = bytearray(_EDID_BLOCK * _EDID_MOST_BLOCKS)
        result, blocks = self._exchange_edid("VIDIOC_G_EDID", pad, room, errno.ENODATA)
        return b"" if result < 0 else bytes(room[: blocks * _EDID_BLOCK])

    def set_edid(self, edid: bytes, pad: int | None = None) -> None:
        """Sets the EDID that an input offers to its source. Empty bytes remove it."""
        if not isinstance(edid, bytes | bytearray | memoryview):
            raise FormatError(f"An EDID is bytes, not {type(edid).__name__}.")
        data = bytearray(edid)
        if len(data) % _EDID_BLOCK or len(data) > _EDID_BLOCK * _EDID_MOST_BLOCKS:
            raise FormatError(
                f"An EDID is up to {_EDID_MOST_BLOCKS} blocks of {_EDID_BLOCK} bytes, "
                f"not {len(data):,} bytes."
            )
        result, blocks = self._exchange_edid("VIDIOC_S_EDID", pad, data, errno.E2BIG)
        if result < 0:
            raise DeviceError(
                f"VIDIOC_S_EDID failed on {self.path}: it holds {blocks} blocks, and this EDID "
                f"has {len(data) // _EDID_BLOCK}.",
                errno.E2BIG,
            )

    def _exchange_edid(
        self, request: str, pad: int | None, data: bytearray, expected: int
    ) -> tuple[int, int]:
        pad = self._selected_connector() if pad is None else pad
        memory = ffi.from_buffer("uint8_t[]", data)
        struct = new("v4l2_edid", pad=pad, blocks=len(data) // _EDID_BLOCK, edid=memory)
        result = self._node.ioctl(request, struct, allow=(expected, errno.EINVAL))
        if result == -errno.EINVAL:
            raise Unsupported(
                f"{request} failed on {self.path}: connector {pad} has no EDID, or refuses it.",
                errno.EINVAL,
            )
        return result, struct.blocks

    def _selected_connector(self) -> int:
        index = ffi.new("unsigned *")
        for request in ("VIDIOC_G_INPUT", "VIDIOC_G_OUTPUT"):
            if self._node.ioctl(request, index, allow=(errno.ENOTTY, errno.EINVAL)) >= 0:
                return int(index[0])
        return 0

    def _read_timings(self, request: str) -> DvTimings:
        struct = new("v4l2_dv_timings")
        self._node.ioctl(request, struct)
        return _timings_of(struct.bt)

    def _timings_named(self, name: str) -> DvTimings:
        known = self.list_dv_timings()
        if not known:
            raise Unsupported(
                f"VIDIOC_ENUM_DV_TIMINGS lists nothing on {self.path}. Select a digital connector."
            )
        parts = re.fullmatch(r"(\d+x\d+[pi])(\d+(\.\d+)?)", str(name).strip().lower())
        if not parts:
            raise FormatError(f"{name!r} does not name timings as 1920x1080p60 does.")
        alike = [each for each in known if each.name.startswith(parts[1])]
        reducible = (each for each in alike if each.flags & DvFlag.CAN_REDUCE_FPS)
        alike = alike + [replace(each, flags=each.flags | DvFlag.REDUCED_FPS) for each in reducible]
        best = min(alike, key=lambda each: abs(_scan_rate(each) - float(parts[2])), default=None)
        if best is None or abs(_scan_rate(best) - float(parts[2])) >= 1:
            names = ", ".join(dict.fromkeys(each.name for each in alike or known))
            raise FormatError(f"{self.path} lists no timings {name}. It has: {names}.")
        return best
