"""The numbers in the colour standards, and the names that V4L2's enumerations have here."""

from typing import Literal, NamedTuple, get_args

Matrix = Literal["bt601", "bt709", "bt2020", "bt2020c", "smpte240m"]
Range = Literal["limited", "full", "bt878"]
Siting = Literal["center", "left", "topleft"]
ColorspaceName = Literal[
    "smpte170m",
    "smpte240m",
    "rec709",
    "bt878",
    "470_system_m",
    "470_system_bg",
    "jpeg",
    "srgb",
    "oprgb",
    "bt2020",
    "raw",
    "dci_p3",
]
# These two are in the order of V4L2's numbers, from 1.
Transfer = Literal["bt709", "srgb", "oprgb", "smpte240m", "linear", "dci_p3", "smpte2084"]
FieldName = Literal[
    "none",
    "top",
    "bottom",
    "interlaced",
    "seq_tb",
    "seq_bt",
    "alternate",
    "interlaced_tb",
    "interlaced_bt",
]

# The luma weights of red and blue. "bt2020c" is BT.2020's constant-luminance form.
MATRICES = {
    "bt601": (0.299, 0.114),
    "bt709": (0.2126, 0.0722),
    "bt2020": (0.2627, 0.0593),
    "bt2020c": (0.2627, 0.0593),
    "smpte240m": (0.212, 0.087),
}
RANGES: tuple[Range, ...] = get_args(Range)
SITINGS: tuple[Siting, ...] = get_args(Siting)
TRANSFERS: tuple[Transfer, ...] = get_args(Transfer)
FIELDS: tuple[FieldName, ...] = get_args(FieldName)

Point = tuple[float, float]


class Colorspace(NamedTuple):
    number: int
    matrix: str
    transfer: str
    primaries: tuple[Point, Point, Point]
    white: Point = (0.3127, 0.3290)


_SMPTE_C = ((0.630, 0.340), (0.310, 0.595), (0.155, 0.070))
_BT709 = ((0.640, 0.330), (0.300, 0.600), (0.150, 0.060))

COLORSPACES: dict[str, Colorspace] = {
    "smpte170m": Colorspace(1, "bt601", "bt709", _SMPTE_C),
    "smpte240m": Colorspace(2, "smpte240m", "smpte240m", _SMPTE_C),
    "rec709": Colorspace(3, "bt709", "bt709", _BT709),
    "bt878": Colorspace(4, "bt601", "bt709", _SMPTE_C),
    "470_system_m": Colorspace(
        5, "bt601", "bt709", ((0.67, 0.33), (0.21, 0.71), (0.14, 0.08)), (0.310, 0.316)
    ),
    "470_system_bg": Colorspace(6, "bt601", "bt709", ((0.64, 0.33), (0.29, 0.60), (0.15, 0.06))),
    "jpeg": Colorspace(7, "bt601", "srgb", _BT709),
    "srgb": Colorspace(8, "bt601", "srgb", _BT709),
    "oprgb": Colorspace(9, "bt601", "oprgb", ((0.64, 0.33), (0.21, 0.71), (0.15, 0.06))),
    "bt2020": Colorspace(10, "bt2020", "bt709", ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046))),
    "raw": Colorspace(11, "bt601", "linear", _BT709),
    "dci_p3": Colorspace(
        12, "bt709", "dci_p3", ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060)), (0.314, 0.351)
    ),
}


def default_range(family: str, colorspace: str) -> Range:
    if family != "yuv" or colorspace == "jpeg":
        return "full"
    return "bt878" if colorspace == "bt878" else "limited"
