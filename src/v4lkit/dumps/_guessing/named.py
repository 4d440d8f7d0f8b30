"""What a file's name says, as points that the bytes can outweigh."""

import functools
from dataclasses import dataclass

from ...pixels import Format, PixelFormat
from ...pixels._internal import storage_of
from .._shared.file_names import hints_from_name
from .packings import PACKINGS, Packing, packing_of
from .planes import Chroma, chroma_of
from .sizes import Size

SIZE_POINTS = 14.0
"""For a size that was stated: more than any habit is worth, and less than clear rows."""


@dataclass(frozen=True)
class Named:
    """None is what the name does not say."""

    pixel_format: PixelFormat | None = None
    size: Size | None = None
    stride: int | None = None
    depth: int | None = None
    mosaic: str | None = None

    @staticmethod
    def of(name: str) -> "Named":
        said = hints_from_name(name)
        pixel = said.fields.get("pixel_format")
        if pixel and (pixel.compressed or storage_of(pixel).arrangement):
            pixel = None
        depth, mosaic = (pixel.depth, storage_of(pixel).mosaic) if pixel else (None, None)
        size, stride = said.fields.get("size"), said.fields.get("strides")
        return Named(pixel, size, stride, said.depth or depth, said.mosaic or mosaic)

    @functools.cached_property
    def _packing(self) -> Packing | None:
        return packing_of(self.pixel_format) if self.pixel_format else None

    @property
    def rare_packings(self) -> list[Packing]:
        """The named format's, if it is not among those that are always tried."""
        own = self._packing
        known = own is None or own.kind == "other" or any(map(own.reads, PACKINGS))
        return [own] if own and not known else []

    def packing_points(self, packing: Packing) -> float:
        """Names often give the right family with the wrong packing, as "raw10" does."""
        own = self._packing
        points = (2 + packing.rarity) * bool(own and own.reads(packing))
        if self.mosaic:
            # The mosaic does not show in a dark or colourless frame.
            return points + 8 * (packing.kind == "mosaic")
        return points + 3 * bool(own and own.kind == packing.kind)

    def chroma_points(self, chroma: Chroma | None) -> float:
        return 3.0 * bool(self.pixel_format and chroma == chroma_of(self.pixel_format))

    def format_points(self, fmt: Format) -> float:
        """For the order of the colours and the depth, of which the bytes say least."""
        pixel = fmt.pixel_format
        points = 3.0 * (pixel == self.pixel_format) + 2 * (pixel.depth == self.depth)
        return points + 2 * (storage_of(pixel).mosaic == (self.mosaic or None))
