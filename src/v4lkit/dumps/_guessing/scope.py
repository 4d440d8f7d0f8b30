"""Checks the hints, and narrows the search by them."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..._errors import FormatError
from ...pixels import PixelFormat
from ...pixels._internal import storage_of
from .common import Hints
from .packings import PACKINGS, Packing, packing_of
from .planes import CHROMAS, Chroma


@dataclass(frozen=True)
class Scope:
    """What may be proposed. A chroma of None is no further planes."""

    packings: Sequence[Packing]
    chromas: Sequence[Chroma | None]
    hints: Hints


def _allows(packing: Packing, hints: Hints) -> bool:
    in_words = packing.bits[0] == 16
    if hints.byteorder and packing.byteorder not in (None, hints.byteorder):
        return False
    if (hints.shift and not in_words) or (hints.byteorder == "big" and not packing.byteorder):
        return False
    if hints.depth is None or hints.depth == max(packing.bits):
        return True
    return in_words and packing.kind in ("mono", "mosaic") and hints.depth > 8


def _chroma_of(pixel: PixelFormat) -> Chroma | None:
    further = storage_of(pixel).planes[1:]
    if not further:
        return None
    for chroma in CHROMAS:
        shape = chroma.planes, chroma.across, chroma.down
        if shape == (len(further), *pixel.subsampling) and further[0].samples[0] in "UV":
            return chroma
    raise FormatError(f"The planes of {pixel} cannot be guessed. State the whole layout instead.")


def scope_of(hints: Hints) -> Scope:
    pixel = hints.pixel_format
    if pixel is None:
        return Scope([each for each in PACKINGS if _allows(each, hints)], (None, *CHROMAS), hints)
    if pixel.compressed or storage_of(pixel).arrangement:
        raise FormatError(f"{pixel} is not stored row by row, so its layout cannot be guessed.")
    if hints.depth not in (None, pixel.depth):
        raise FormatError(f"{pixel} has {pixel.depth} bits, not {hints.depth}. Leave one hint out.")
    own, swapped = packing_of(pixel), packing_of(pixel, swapped=True, rarity=1)
    packings = [own, swapped] if own.byteorder else [own]
    packings = [each for each in packings if hints.byteorder in (None, each.byteorder or "little")]
    if not packings or (hints.shift and own.bits[0] != 16):
        raise FormatError(f"{pixel} has no 16-bit samples, so shift and byteorder do not apply.")
    return Scope(packings, [_chroma_of(pixel)], hints)
