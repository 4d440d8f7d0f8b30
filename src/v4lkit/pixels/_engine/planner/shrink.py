"""Shrinks YUV on its way to RGB, so that no full-size row of RGB is made.

Each pixel is still clamped to RGB's cube before it is averaged, as converting first would do.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .decode_yuv import chroma_pairs, decode, decode_thirds, fixed_point
from .graph import Line, outputs, share_a_view, stage, struct
from .picture import FULL8, Channel, Picture
from .resize import Taps, make_taps, picked

# The sum of a box has to fit 16 bits, with at least 4 of them fractional.
_BOX_WIDTHS, _BOX_PIXELS = (2, 3, 4), 16


def shrink_early(picture: Picture, size: tuple[int, int], method: str | None) -> Picture:
    """Brings the picture to `size`, or only to its width, where that saves work."""
    lines = [channel.line for channel in picture.channels.values()]
    view = lines[0]
    if not view.stage.decoded or not share_a_view(lines) or 3 * size[0] > 2 * picture.width:
        return picture
    yuv, matrix = view.stage.decoded
    if any(channel.line.size != 1 for channel in yuv.colors):
        return picture
    kept = np.arange(view.height) if view.rows is None else view.rows
    yuv = yuv.mapped(lambda _, channel: channel.on(channel.line.take(kept)), height=view.height)
    columns = make_taps(picture.width, size[0], method)
    has_whole_pairs = yuv.subsampling == (2, 1) and not (view.offset % 2 or view.width % 2)
    if columns.weights.shape[1] == 1:
        # This is how 1080p becomes the 640 columns of most detectors.
        if has_whole_pairs and picture.width == 3 * size[0]:
            return decode_thirds(yuv.columns(view.offset, view.width), matrix)
        return decode(_sampled(yuv, view.offset + columns.starts), matrix) or picture
    across = _box_side(columns, picture.width)
    down = _box_side(make_taps(picture.height, size[1], method), picture.height)
    if has_whole_pairs and across in _BOX_WIDTHS and 0 < across * down <= _BOX_PIXELS:
        return _boxed(yuv.columns(view.offset, view.width), matrix, across, down)
    return picture


def _sampled(yuv: Picture, columns: NDArray[np.signedinteger]) -> Picture:
    colors = [yuv[x].on(picked(yuv[x].line, columns // yuv.steps(x)[0])) for x in "YUV"]
    return replace(yuv.with_colors("YUV", colors), width=len(columns))


def _box_side(taps: Taps, old: int) -> int:
    """The length of the runs whose plain means the filter takes, or 0 if it does something else."""
    count, side = taps.weights.shape
    return side if count * side == old and np.allclose(taps.weights, 1 / side) else 0


def _boxed(yuv: Picture, matrix: str, across: int, down: int) -> Picture:
    pairs, places = chroma_pairs(yuv)
    width, height = yuv.width // across, yuv.height // down
    inputs: list[Line] = [
        line.take(np.arange(height) * down + row)
        for row in range(down)
        for line in (yuv["Y"].line, pairs.cast(1))
    ]
    count = across * down
    bits = min(6, 8 - (count - 1).bit_length())
    params = struct(
        "vk_yuv_box",
        color=fixed_point(yuv, matrix, "RGB", [0, 0, *places], bits, rounds=False),
        white=255 << bits,
        scale=round(65536 * 64 / (count << bits)),
    )
    lines = outputs(stage(f"yuv_box{across}", inputs, params, width=width), 1, 3)
    rgb = yuv.with_colors("RGB", [Channel(line, FULL8) for line in lines])
    return replace(rgb, width=width, height=height)
