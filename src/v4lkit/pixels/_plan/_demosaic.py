"""The stages that lead from a mosaic to R, G and B. csrc/convert/kernels/bayer has their kernels.

Samples of 8 or 10 bits on their way to 8 are "narrow" words. All others are "wide" floats.
"""

from typing import Any

import numpy as np

from ..._native._convert import lib
from ._graph import Line, apply, ceil_div, outputs, stage, struct
from ._picture import Channel, Coding

# The (largest value, bytes) of the samples that can be narrow.
NARROW = ((255, 1), (1023, 2))

_FUSED = {1: ("RGB", "BGR", "RGBX", "BGRX"), 2: ("RGB", "BGR")}


def _around(line: Line, reach: int) -> list[Line]:
    """The rows above and below each row, and itself, mirrored about the first and the last."""
    rows = np.pad(np.arange(line.height), reach, mode="reflect")
    return [line.take(rows[at : at + line.height]) for at in range(2 * reach + 1)]


def _unclamped(line: Line) -> Line:
    """Skips a stage that only clamps words, since splitting does that too."""
    made = line.stage
    if made.kernel == "read_words" and not (made.params.swap or made.params.shift):
        return made.inputs[0].seen_like(line)
    return line


def _split(mosaic: Channel, levels: Any, reach: int) -> Line:
    line, margin = _unclamped(mosaic.line), lib.VK_BAYER_MARGIN
    lanes, size = ("narrow", 2) if levels is None else ("wide", 4)
    half = (ceil_div(ceil_div(line.width, 2) * size, margin) + 2) * margin // size
    params = struct("vk_bayer_split", reach=reach, top=mosaic.coding.top)
    if levels is not None:
        params.levels = levels[0]
    return apply(f"bayer_split_{line.type}_{lanes}", [line], size, params, width=2 * half)


def demosaic(mosaic: Channel, order: str, method: str, levels: Any, to: Coding) -> list[Channel]:
    """`levels` is a vk_bayer_levels that leads to the coding `to`, or None for narrow samples."""
    rows = _around(_split(mosaic, levels, 1), 1 if method == "fast" else 2)
    name = f"bayer_{method}_{'narrow' if levels is None else 'wide'}"
    white = 4 * 255 if mosaic.line.size == 1 else mosaic.coding.top
    scale = round(65536 * 255 / white) if levels is None else 0
    width = mosaic.line.width

    def params(first: str) -> Any:
        return struct("vk_bayer", site=order[0] == "G", swap=first not in order[:2], scale=scale)

    def fuse(channels: str) -> Line | None:
        if channels not in _FUSED[to.size]:
            return None
        size = len(channels) * to.size
        return apply(f"{name}_rgb{size}", rows, size, params(channels[0]), width=width)

    planar = stage(f"{name}_planar{8 * to.size}", rows, params("R"), width=width, fuse=fuse)
    return [Channel(line, to) for line in outputs(planar, to.size, 3)]
