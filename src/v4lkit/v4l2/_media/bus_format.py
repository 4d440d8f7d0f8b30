"""The format of a pad."""

from dataclasses import dataclass

from ..._kernel.enums import OpenEnum, member
from .._core.bus_codes import BusCode
from .._core.formats import Field
from .._core.geometry import Size


class Colorspace(OpenEnum):
    """`V4L2_COLORSPACE_*`."""

    DEFAULT = 0
    SMPTE170M = 1
    SMPTE240M = 2
    REC709 = 3
    BT878 = 4
    COLORSPACE_470_SYSTEM_M = 5
    COLORSPACE_470_SYSTEM_BG = 6
    JPEG = 7
    SRGB = 8
    OPRGB = 9
    BT2020 = 10
    RAW = 11
    DCI_P3 = 12


class YcbcrEncoding(OpenEnum):
    """`V4L2_YCBCR_ENC_*`."""

    DEFAULT = 0
    ENC_601 = 1
    ENC_709 = 2
    XV601 = 3
    XV709 = 4
    SYCC = 5
    BT2020 = 6
    BT2020_CONST_LUM = 7
    SMPTE240M = 8


class Quantization(OpenEnum):
    """`V4L2_QUANTIZATION_*`."""

    DEFAULT = 0
    FULL_RANGE = 1
    LIM_RANGE = 2


class TransferFunction(OpenEnum):
    """`V4L2_XFER_FUNC_*`."""

    DEFAULT = 0
    FUNC_709 = 1
    SRGB = 2
    OPRGB = 3
    SMPTE240M = 4
    NONE = 5
    DCI_P3 = 6
    SMPTE2084 = 7


@dataclass(frozen=True)
class BusFormat:
    """The pictures that pass through a pad."""

    code: BusCode
    width: int
    height: int
    field: Field = Field.NONE
    colorspace: Colorspace = Colorspace.DEFAULT
    ycbcr_enc: YcbcrEncoding = YcbcrEncoding.DEFAULT
    quantization: Quantization = Quantization.DEFAULT
    xfer_func: TransferFunction = TransferFunction.DEFAULT

    @property
    def size(self) -> Size:
        return Size(self.width, self.height)

    def __str__(self) -> str:
        return f"{member(BusCode, self.code).name} {self.size}"
