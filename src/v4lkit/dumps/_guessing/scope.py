"""Checks the hints, and narrows the search by them."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..._errors import FormatError
from ...pixels import PixelFormat
from ...pixels._internal import storage_of
from .common import Hints
from .named import SIZE_POINTS, Named
from .packings import PACKINGS, Packing, packing_of
from .planes import CHROMAS, Chroma, chroma_of
from .sizes import USUAL, Size, shape_points


@dataclass(frozen=True)
class Scope:
    """What may be proposed. A chroma of None is no further planes."""

    packings: Sequence[Packing]
    chromas: Sequence[Chroma | None]
    hints: Hints
    named: Named
    sizes: dict[Size, float]
    """The usual sizes that the hints allow and any that was stated, with their points."""

    @property
    def strides(self) -> set[int]:
        return {each for each in (self.hints.stride, self.named.stride) if each}

    def size_points(self, width: int, height: int) -> float:
        return self.sizes.get((width, height)) or shape_points(width, height)


def _sizes(hints: Hints, named: Named) -> dict[Size, float]:
    sizes = dict(USUAL)
    if named.size:
        sizes[named.size] = SIZE_POINTS
    if hints.width and hints.height:
        sizes[hints.width, hints.height] = SIZE_POINTS
    return {
        (width, height): points
        for (width, height), points in sizes.items()
        if hints.width in (None, width) and hints.height in (None, height)
    }


def _allows(packing: Packing, hints: Hints) -> bool:
    if hints.byteorder and packing.byteorder not in (None, hints.byteorder):
        return False
    if (hints.shift and not packing.in_words) or (
        hints.byteorder == "big" and not packing.byteorder
    ):
        return False
    if hints.depth is None or hints.depth == max(packing.bits):
        return True
    return packing.in_words and packing.kind in ("mono", "mosaic") and hints.depth > 8


def _chroma_of(pixel: PixelFormat) -> Chroma | None:
    chroma = chroma_of(pixel)
    if chroma is None and pixel.planes > 1:
        raise FormatError(f"The planes of {pixel} cannot be guessed. State the whole layout.")
    return chroma


def scope_of(hints: Hints, named: Named) -> Scope:
    pixel, sizes = hints.pixel_format, _sizes(hints, named)
    if pixel is None:
        packings = [each for each in (*PACKINGS, *named.rare_packings) if _allows(each, hints)]
        return Scope(packings, (None, *CHROMAS), hints, named, sizes)
    if pixel.compressed or storage_of(pixel).arrangement:
        raise FormatError(f"{pixel} is not stored row by row, so its layout cannot be guessed.")
    if hints.depth not in (None, pixel.depth):
        raise FormatError(f"{pixel} has {pixel.depth} bits, not {hints.depth}. Leave one hint out.")
    own, swapped = packing_of(pixel), packing_of(pixel, swapped=True, rarity=1)
    packings = [own, swapped] if own.byteorder else [own]
    packings = [each for each in packings if hints.byteorder in (None, each.byteorder or "little")]
    if not packings or (hints.shift and not own.in_words):
        raise FormatError(f"{pixel} has no 16-bit samples, so shift and byteorder do not apply.")
    return Scope(packings, [_chroma_of(pixel)], hints, named, sizes)
