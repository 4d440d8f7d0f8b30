"""The ways in which a row of bytes can hold samples, taken from the format table."""

import functools
from dataclasses import dataclass

import numpy as np

from ...pixels import Format, Frame, PixelFormat, pixel_formats
from ...pixels._internal import ByteOrder, Plane, storage_of
from .common import Array


@dataclass(frozen=True, eq=False)
class Packing:
    """The first plane of a pixel format, which has `pixels` in each group of `size` bytes.

    Its kind says what `samples` gives for each cell, which is a group unless it is YUV:

    - mono, mosaic: one for each pixel; mono covers the luma of planar YUV too
    - rgb: red, green, blue, and then the spare bits if there are any
    - yuv: the luma of each of `lumas` pixels, U, V, and then the spare bits if there are any
    - other: its bytes

    `names` are pixel formats that bytes cannot tell apart: as unpacked, then with the colours
    exchanged. Where an entry has two words, they are the name with alpha and without.
    `packed` is the pixel format that unpacks the rows, if samples straddle bytes.
    """

    kind: str
    plane: Plane
    size: int
    pixels: int
    order: tuple[int, ...]
    bits: tuple[int, ...]
    byteorder: ByteOrder | None
    packed: PixelFormat | None
    names: tuple[str, ...]
    rarity: float

    @property
    def lumas(self) -> int:
        return min(self.pixels, 2)

    @property
    def in_words(self) -> bool:
        """Whether each sample has a 16-bit word, in which it may lie at any shift."""
        return self.bits[0] == 16 and self.packed is None

    @property
    def is_luma(self) -> bool:
        """Whether chroma planes may follow."""
        return self.kind == "mono" and (self.pixels == 1 or self.method == ("lsb", 10))

    @property
    def method(self) -> tuple[str, int]:
        """How bits are packed, and how many."""
        return storage_of(self.packed).packing if self.packed else "", self.bits[0]

    @property
    def least_width(self) -> int:
        return max(16, 4 * self.pixels)

    def row_bytes(self, width: int) -> int:
        return self.plane.row_bytes(width)

    def samples(self, rows: Array) -> Array:
        """(..., bytes) as (..., cells, samples)."""
        count = rows.shape[-1] // self.size
        groups = rows[..., : count * self.size].reshape(*rows.shape[:-1], count, self.size)
        if self.packed:
            return self._unpack(self.packed, groups)
        if self.byteorder:
            groups = np.ascontiguousarray(groups).view(">u2" if self.byteorder == "big" else "<u2")
        if self.plane.bits and self.kind != "other":
            shifts = [sum(self.plane.bits[k + 1 :]) for k in self.order]
            fields: Array = groups.astype(np.int32) >> np.array(shifts, np.int32)
            return fields & np.array([(1 << bits) - 1 for bits in self.bits], np.int32)
        return groups[..., list(self.order)].astype(np.int32)

    def _unpack(self, pixel: PixelFormat, groups: Array) -> Array:
        *outer, count, _ = groups.shape
        flat = groups.reshape(-1, count * self.size)
        fmt = Format(pixel, count * self.pixels, len(flat))
        data = np.zeros((len(flat), fmt.strides[0]), np.uint8)
        data[:, : flat.shape[1]] = flat
        samples = Frame(data.ravel(), fmt).samples()
        if isinstance(samples, tuple):
            samples = np.dstack([samples[0].reshape(len(flat), -1, 2), *samples[1:]])
        each = self.pixels if samples.ndim == 2 else samples.shape[-1]
        cells: Array = samples.reshape(*outer, -1, each).astype(np.int32)
        return cells

    @functools.cached_property
    def unused_bits(self) -> Array:
        """For each byte of a group, the mask of the bits that no sample has."""
        if self.packed is None or not self.packed.writable:
            return np.zeros(self.size, np.uint8)
        one_bit_set = np.packbits(np.eye(8 * self.size, dtype=np.uint8), axis=1)
        return np.packbits(~self.samples(one_bit_set).any(axis=(1, 2)))

    def reads(self, other: "Packing") -> bool:
        """Whether both take the same samples from the same bytes, in whatever order."""
        ours, theirs = (
            (each.kind, each.size, each.pixels, each.method, each.byteorder, _layout(each))
            for each in (self, other)
        )
        return ours == theirs


def _layout(packing: Packing) -> tuple[int, ...]:
    """Where the green or the first luma lies."""
    return packing.order[1:2] if packing.kind == "rgb" else packing.order[:1]


@functools.cache
def packed_format(method: tuple[str, int], mosaic: str) -> PixelFormat | None:
    """The grey or Bayer format that packs so many bits in this way."""
    for pixel in pixel_formats():
        storage = storage_of(pixel)
        same = (storage.packing, pixel.depth) == method and storage.mosaic == mosaic
        if same and pixel.family in ("gray", "bayer"):
            return pixel
    return None


def packing_of(
    pixel: PixelFormat, swapped: bool = False, names: tuple[str, ...] = (), rarity: float = 0
) -> Packing:
    """`swapped` reads 16-bit words in the other byte order than the format's own."""
    storage, plane = storage_of(pixel), storage_of(pixel).planes[0]
    letters, names = plane.samples, names or (pixel.name,)
    # The 48 pixels to which v210 pads its rows are eight groups.
    size, pixels = (16, 6) if pixel.name == "v210" else (plane.nbytes, plane.pixels)
    if {*letters} == {"Y"} and (storage.packing or letters == "Y"):
        kind, wanted = "mosaic" if storage.mosaic else "mono", "Y"
    elif {*"RGB"} <= {*letters}:
        kind, wanted = "rgb", "RGBAX"
    elif {*"YUV"} <= {*letters} and pixel.subsampling in ((1, 1), (2, 1)) and size != 2:
        kind, wanted = "yuv", "YUVAX"
    else:
        kind, wanted = "other", ""
    order = tuple(k for each in wanted for k, letter in enumerate(letters) if letter == each)
    shape = kind, plane, size, pixels
    if kind == "other" or not pixel.readable or pixel.depth > 16:
        return Packing("other", *shape[1:], tuple(range(size)), (8,), None, None, names, rarity)
    if storage.packing or (plane.bits and size > 2):
        first = packed_format((storage.packing, pixel.depth), "") if pixel.planes > 1 else pixel
        return Packing(*shape, order, (pixel.depth,), None, first, names, rarity)
    word = size if plane.bits else size // len(letters)
    bits = tuple(plane.bits[k] if plane.bits else 8 * word for k in order)
    byteorder: ByteOrder = "big" if storage.big_endian != swapped else "little"
    return Packing(*shape, order, bits, None if word == 1 else byteorder, None, names, rarity)


def _known(rarity: float, *names: str, swapped: bool = False) -> Packing:
    return packing_of(PixelFormat.find(names[0].split()[0]), swapped, names, rarity)


def _each(rarity: float, names: str) -> list[Packing]:
    return [_known(rarity, name) for name in names.split()]


# What is tried when the pixel format is not given. A Bayer row stands for all four orders, and
# one of 16 bits for all depths.
PACKINGS = (
    *_each(0, "GREY SRGGB8 Y16 SRGGB16"),
    *(_known(1, name, swapped=True) for name in ("Y16", "SRGGB16")),
    *_each(0.5, "Y10P SRGGB10P"),
    *_each(1, "Y12P SRGGB12P"),
    *_each(2, "Y14P SRGGB14P Mono10p BayerRG10p Mono12p BayerRG12p"),
    *_each(3, "Mono12Packed BayerRG12Packed PISP_COMP1_MONO PISP_COMP1_RGGB"),
    *_each(2.5, "Mono10Packed BayerRG10Packed"),
    *_each(4, "Mono14p BayerRG14p Y10BPACK IPU3_Y10 IPU3_SRGGB10"),
    *_each(5, "RAW_CRU10 RAW_CRU10_RGGB RAW_CRU12 RAW_CRU12_RGGB RAW_CRU14 RAW_CRU14_RGGB"),
    _known(0, "YUYV", "YVYU"),
    _known(0, "UYVY", "VYUY"),
    *_each(4, "Y210 v210 UYVP"),
    *(_known(6, name) for name in ("YUV24", "AYUV32 XYUV32", "VUYA32 VUYX32", "YUVA32 YUVX32")),
    *_each(6, "Y410 ARGB2101010"),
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
