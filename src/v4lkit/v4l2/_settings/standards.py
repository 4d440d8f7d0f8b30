"""Analogue video standards."""

import enum
import errno
from dataclasses import dataclass
from fractions import Fraction

from ..._errors import FormatError
from ..._kernel.enums import member
from ..._kernel.handle import Handle, entries
from ..._kernel.node import name_of
from ..._native._device import ffi
from .._core.geometry import rate_of


class Standard(enum.IntFlag):
    """A set of analogue standards (`V4L2_STD_*`)."""

    UNKNOWN = 0
    PAL_B = 0x1
    PAL_B1 = 0x2
    PAL_G = 0x4
    PAL_H = 0x8
    PAL_I = 0x10
    PAL_D = 0x20
    PAL_D1 = 0x40
    PAL_K = 0x80
    PAL_M = 0x100
    PAL_N = 0x200
    PAL_NC = 0x400
    PAL_60 = 0x800
    NTSC_M = 0x1000
    NTSC_M_JP = 0x2000
    NTSC_443 = 0x4000
    NTSC_M_KR = 0x8000
    SECAM_B = 0x1_0000
    SECAM_D = 0x2_0000
    SECAM_G = 0x4_0000
    SECAM_H = 0x8_0000
    SECAM_K = 0x10_0000
    SECAM_K1 = 0x20_0000
    SECAM_L = 0x40_0000
    SECAM_LC = 0x80_0000
    ATSC_8_VSB = 0x100_0000
    ATSC_16_VSB = 0x200_0000

    PAL_BG = PAL_B | PAL_B1 | PAL_G
    PAL_DK = PAL_D | PAL_D1 | PAL_K
    PAL = PAL_BG | PAL_DK | PAL_H | PAL_I
    NTSC = NTSC_M | NTSC_M_JP | NTSC_M_KR
    SECAM_DK = SECAM_D | SECAM_K | SECAM_K1
    SECAM = SECAM_B | SECAM_G | SECAM_H | SECAM_DK | SECAM_L | SECAM_LC
    ATSC = ATSC_8_VSB | ATSC_16_VSB
    STD_525_60 = PAL_M | PAL_60 | NTSC | NTSC_443
    STD_625_50 = PAL | PAL_N | PAL_NC | SECAM
    ALL = STD_525_60 | STD_625_50


@dataclass(frozen=True)
class StandardDescription:
    """One entry of an input's or output's list of standards. `lines` includes the blanking."""

    id: Standard
    name: str
    fps: Fraction | None
    lines: int


class StandardCalls(Handle):
    @property
    def standards(self) -> list[StandardDescription]:
        """The standards of the present input or output. A webcam or HDMI input has none."""
        end = (errno.EINVAL, errno.ENOTTY, errno.ENODATA)
        return [
            StandardDescription(
                Standard(each.id), name_of(each.name), rate_of(each.frameperiod), each.framelines
            )
            for each in entries(self._node, "VIDIOC_ENUMSTD", "v4l2_standard", end=end)
        ]

    @property
    def standard(self) -> Standard:
        """The standard in use. Assign a Standard, or a name such as "PAL" or "NTSC-M"."""
        return self._read_standard("VIDIOC_G_STD")

    @standard.setter
    def standard(self, wanted: Standard | StandardDescription | str) -> None:
        id = wanted.id if isinstance(wanted, StandardDescription) else member(Standard, wanted)
        value = ffi.new("uint64_t *", id & (2**64 - 1))
        if self._node.ioctl("VIDIOC_S_STD", value, allow=(errno.EINVAL,)) < 0:
            names = ", ".join(each.name for each in self.standards) or "none on this input"
            raise FormatError(f"{self.path} has no standard {id.name or id}. It has: {names}.")

    def detect_standard(self) -> Standard:
        """The standards that the signal may have, or `UNKNOWN` (false) if there is no signal."""
        return self._read_standard("VIDIOC_QUERYSTD")

    def _read_standard(self, request: str) -> Standard:
        value = ffi.new("uint64_t *")
        self._node.ioctl(request, value)
        return Standard(value[0])
