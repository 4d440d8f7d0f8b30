"""The plain explanations of a file: whole frames of a usual size, with no header."""

import math

from .common import align
from .packings import Packing
from .scope import Scope

_ROW_ALIGNMENTS = (32, 64, 128, 256)
_PADDED = 2.0


def plain_fits(nbytes: int, scope: Scope) -> dict[int, dict[Packing, float]]:
    """For each pitch, the packings with which a usual size fills the file, and their points."""
    shapes: dict[tuple[int, int, bool], list[Packing]] = {}
    for packing in scope.packings:
        shapes.setdefault((packing.size, packing.pixels, packing.is_luma), []).append(packing)
    planar = {1 + 2 / (each.across * each.down) if each else 1 for each in scope.chromas}
    found: dict[int, dict[Packing, float]] = {}
    for (width, height), usual in scope.sizes.items():
        if 8 * nbytes % height:
            continue
        for (_, _, is_luma), packings in shapes.items():
            tight = packings[0].row_bytes(width)
            pitches = {tight, *(align(tight, each) for each in _ROW_ALIGNMENTS)}
            for pitch in pitches | {each for each in scope.strides if each > tight}:
                for planes in planar if is_luma else (1,):
                    frames = nbytes / (pitch * height * planes)
                    if frames.is_integer() and scope.hints.frames in (None, frames):
                        points = usual - math.log(frames) - _PADDED * (pitch > tight)
                        fits = found.setdefault(pitch, {})
                        fits |= {each: max(points, fits.get(each, points)) for each in packings}
    return found
