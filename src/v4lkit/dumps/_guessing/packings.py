"""The ways in which a row of bytes can hold samples, taken from the format table."""

from dataclasses import dataclass

import numpy as np

from ...pixels import PixelFormat
from ...pixels._internal import ByteOrder, Plane, storage_of
from .common import Array


@dataclass(frozen=True)
class Packing:
    """The first plane of a pixel format. Its kind says what `samples` gives for each group:

    - mono, mosaic: one for each pixel; mono covers the luma of planar YUV too
    - rgb: red, green, blue, and then the spare bits if there are any
    - yuv: the luma of each pixel, U, V, and then the spare bits if there are any
    - other: its bytes

    `names` are pixel formats that bytes cannot tell apart: as unpacked, then with the colours
    exchanged. Where an entry has two words, they are the name with alpha and without.
    """

    kind: str
    plane: Plane
    order: tuple[int, ...]
    bits: tuple[int, ...]
    byteorder: ByteOrder | None
    names: tuple[str, ...]
    rarity: float

    @property
    def size(self) -> int:
        return self.plane.nbytes

    @property
    def pixels(self) -> int:
        return self.plane.pixels

    @property
    def is_mipi(self) -> bool:
        return self.kind in ("mono", "mosaic") and self.pixels > 1

    def row_bytes(self, width: int) -> int:
        return self.plane.row_bytes(width)

    def samples(self, rows: Array) -> Array:
        """(..., bytes) as (..., groups, samples)."""
        count = rows.shape[-1] // self.size
        groups = rows[..., : count * self.size].reshape(*rows.shape[:-1], count, self.size)
        if self.is_mipi:
            return self._unpack_mipi(groups.astype(np.int32))
        if self.byteorder:
            groups = np.ascontiguousarray(groups).view(">u2" if self.byteorder == "big" else "<u2")
        if self.plane.bits and self.kind != "other":
            shifts = [sum(self.plane.bits[k + 1 :]) for k in self.order]
            fields: Array = groups.astype(np.int32) >> np.array(shifts, np.int32)
            return fields & np.array([(1 << bits) - 1 for bits in self.bits], np.int32)
        return groups[..., list(self.order)].astype(np.int32)

    def _unpack_mipi(self, groups: Array) -> Array:
        pixels, low_bits = self.pixels, self.bits[0] - 8
        low = sum(groups[..., k, None] << 8 * (k - pixels) for k in range(pixels, self.size))
        low = low >> low_bits * np.arange(pixels, dtype=np.int32)
        return groups[..., :pixels] << low_bits | low & ((1 << low_bits) - 1)


def packing_of(
    pixel: PixelFormat, swapped: bool = False, names: tuple[str, ...] = (), rarity: float = 0
) -> Packing:
    """`swapped` reads 16-bit words in the other byte order than the format's own."""
    storage, plane = storage_of(pixel), storage_of(pixel).planes[0]
    letters = plane.samples
    if storage.packing == "mipi" or (letters == "Y" and not storage.packing):
        kind, wanted = "mosaic" if storage.mosaic else "mono", "Y"
    elif storage.packing or (plane.bits and plane.nbytes > 2):
        kind, wanted = "other", ""
    elif {*"RGB"} <= {*letters}:
        kind, wanted = "rgb", "RGBAX"
    elif {*"YUV"} <= {*letters} and letters.count("U") == 1 and not plane.bits:
        kind, wanted = "yuv", "YUVAX"
    else:
        kind, wanted = "other", ""
    if kind == "other":
        return Packing(kind, plane, tuple(range(plane.nbytes)), (8,), None, names, rarity)
    order = tuple(k for each in wanted for k, letter in enumerate(letters) if letter == each)
    if storage.packing:
        return Packing(kind, plane, order, (pixel.depth,), None, names, rarity)
    word = plane.nbytes if plane.bits else plane.nbytes // len(letters)
    bits = tuple(plane.bits[k] if plane.bits else 8 * word for k in order)
    byteorder: ByteOrder | None
    byteorder = None if word == 1 else "big" if storage.big_endian != swapped else "little"
    return Packing(kind, plane, order, bits, byteorder, names, rarity)


def _known(rarity: float, *names: str, swapped: bool = False) -> Packing:
    return packing_of(PixelFormat.find(names[0].split()[0]), swapped, names, rarity)


# What is tried when the pixel format is not given. Gray and Bayer rows stand for all their depths.
PACKINGS = (
    *(_known(0, name) for name in ("GREY", "SRGGB8", "Y16", "SRGGB16")),
    *(_known(1, name, swapped=True) for name in ("Y16", "SRGGB16")),
    *(_known(0.5, name) for name in ("Y10P", "SRGGB10P")),
    *(_known(1, name) for name in ("Y12P", "SRGGB12P")),
    *(_known(2, name) for name in ("Y14P", "SRGGB14P")),
    _known(0, "YUYV", "YVYU"),
    _known(0, "UYVY", "VYUY"),
    _known(3, "Y210"),
    *(_known(6, name) for name in ("YUV24", "AYUV32 XYUV32", "VUYA32 VUYX32", "YUVA32 YUVX32")),
    _known(0, "RGB24", "BGR24"),
    _known(0, "RGBA32 RGBX32", "ABGR32 XBGR32"),
    _known(0.5, "ARGB32 XRGB32", "BGRA32 BGRX32"),
    _known(1, "RGB48", "BGR48"),
    _known(2, "RGB48", "BGR48", swapped=True),
    _known(0, "RGB565"),
    _known(0.5, "RGB565X"),
    _known(1, "ARGB555 XRGB555", "ABGR555 XBGR555"),
    _known(2, "ARGB555X XRGB555X"),
    _known(2, "ARGB444 XRGB444", "ABGR444 XBGR444"),
    _known(4, "RGB332"),
)
