"""Shrinks YUV on its way to RGB, so that only the small picture is converted.

The filter sees the same pixels as it would after converting, chroma repeated and all, and keeps 16
bits. So the result differs only where a pixel lies outside RGB's cube: it is clamped after it has
been averaged, not before.
"""

from dataclasses import replace

import numpy as np

from .decode_yuv import decode, decode_thirds, packed_source
from .graph import share_a_view
from .picture import Picture
from .resize import ColumnFilter, Taps, make_taps, picked, sum_packed, sum_rows


def shrink_early(picture: Picture, size: tuple[int, int], method: str | None) -> Picture:
    """Brings RGB that is decoded from YUV to `size`, or to its width, where that saves work."""
    lines = [channel.line for channel in picture.channels.values()]
    view = lines[0]
    shrinks = size[0] * size[1] < picture.width * picture.height
    if not (shrinks and view.stage.decoded and share_a_view(lines)):
        return picture
    yuv, matrix = view.stage.decoded
    if yuv["Y"].line.size != 1:
        return picture
    kept = np.arange(view.height) if view.rows is None else view.rows
    yuv = yuv.mapped(lambda _, channel: channel.on(channel.line.take(kept)), height=view.height)
    # A crop may start in the middle of a chroma sample.
    spare = view.offset % yuv.subsampling[0]
    yuv = yuv.columns(view.offset - spare, view.width + spare)
    columns = make_taps(picture.width, size[0], method)
    columns = columns._replace(starts=columns.starts + spare)
    rows = make_taps(picture.height, size[1], method)
    small = None
    if columns.length > 1:
        small = _filtered(yuv, columns, rows)
    elif yuv.subsampling == (2, 1) and yuv.width == picture.width == 3 * size[0]:
        # This is how 1080p becomes the 640 columns of most detectors.
        return decode_thirds(yuv, matrix, rows) or picture
    elif 3 * size[0] <= 2 * picture.width and yuv["U"].line.size == 1:
        small = _sampled(yuv, columns)
    return (small and decode(small, matrix)) or picture


def _sampled(yuv: Picture, columns: Taps) -> Picture:
    colors = [yuv[x].on(picked(yuv[x].line, columns.starts // yuv.steps(x)[0])) for x in "YUV"]
    return replace(yuv.with_colors("YUV", colors), width=len(columns.starts))


def _filtered(yuv: Picture, columns: Taps, rows: Taps) -> Picture | None:
    """Luma and chroma for each pixel of the result, in 16 bits. None if the filter is too long."""
    y, u, v = (channel.line for channel in yuv.colors)
    packed = packed_source(yuv)
    sums = (packed and sum_packed(*packed, rows)) or (sum_rows([y], rows), sum_rows([u, v], rows))
    lines = []
    for summed, step in zip(sums, (1, yuv.subsampling[0]), strict=True):
        words = summed and ColumnFilter(columns.over_repeats(step))(summed, 2)
        if not words:
            return None
        lines += words
    colors = [x.widened().on(line) for x, line in zip(yuv.colors, lines, strict=True)]
    return replace(yuv.with_colors("YUV", colors), width=lines[0].width, height=lines[0].height)
