"""Finds where frames and planes really start.

A layout that starts a plane in the wrong place takes in padding, a header or part of another
plane. That makes a seam right across the picture, which the true layout has only at its borders.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...pixels import Format
from ...pixels._internal import Bytes, storage_of
from .layouts import Layout
from .rows import Read

_COLUMNS, _ROWS, _FRAMES = 97, 25, 4
# The cost of one seam with a step of 20 levels.
FAINT = 400.0


def _excess(lines: Bytes, lag: int) -> float:
    """The squares of the steps from line to line that are far above the usual one, and a little
    for each line that only repeats another, as padding does.
    """
    if len(lines) <= lag:
        return 0.0
    steps: NDArray[np.float64] = np.abs(lines[lag:].astype(np.int16) - lines[:-lag]).mean(1)
    usual = np.partition(steps, len(steps) // 2)[len(steps) // 2]
    repeats = np.count_nonzero(steps == 0) if usual > 1 else 0
    return float((np.maximum(steps - 1.5 * usual - 2, 0) ** 2).sum()) / lag + repeats * FAINT / 8


def _spread(count: int, most: int) -> NDArray[np.intp]:
    return np.arange(min(count, most)) * count // min(count, most)


def _cost(data: Bytes, fmt: Format, *, columns: bool = True) -> float:
    """Of the rows of one frame that `data` has."""
    cost, mosaic = 0.0, fmt.pixel_format.family == "bayer"
    planes = zip(storage_of(fmt.pixel_format).planes, fmt.offsets, fmt.strides, strict=True)
    for plane, offset, stride in planes:
        count = min(plane.rows(fmt.height), max(len(data) - offset, 0) // stride)
        rows = data[offset : offset + count * stride].reshape(count, stride)
        rows = rows[:, : plane.row_bytes(fmt.width)]
        cost += _excess(rows[:, _spread(rows.shape[1], _COLUMNS)], 1 + mosaic)
        if count and columns:
            cost += _excess(rows[_spread(count, _ROWS)].T, plane.nbytes * (1 + mosaic))
    return cost


def has_seam(read: Read, layout: Layout) -> bool:
    """In the first frame, or near the top of the second."""
    fmt = layout.format
    first = np.frombuffer(read(layout.header, fmt.nbytes), np.uint8)
    second = np.frombuffer(read(layout.header + layout.step, fmt.nbytes // 8), np.uint8)
    return _cost(first, fmt) + _cost(second, fmt) > FAINT


def costs(read: Read, layouts: Sequence[Layout], nbytes: int) -> NDArray[np.float64]:
    """A row for each layout, and a column for each of the first few frames that they all have."""
    count = min(_FRAMES, *((nbytes - e.header - e.format.nbytes) // e.step + 1 for e in layouts))
    found = np.zeros((len(layouts), max(count, 0)))
    for index in range(count):
        starts = [each.header + index * each.step for each in layouts]
        first, length = min(starts), max(each.format.nbytes for each in layouts)
        data = np.frombuffer(read(first, max(starts) - first + length), np.uint8)
        for row, (start, each) in enumerate(zip(starts, layouts, strict=True)):
            found[row, index] = _cost(data[start - first :], each.format)
    return found


def change(read: Read, layout: Layout, step: int, nbytes: int) -> float:
    """How much a few rows differ from one frame to the next, if frames are `step` apart."""
    stride, size = layout.format.strides[0], layout.format.plane_sizes[0]
    starts = range(layout.header, layout.header + nbytes - size + 1, step)[:_FRAMES]
    places = [int(row) * stride for row in _spread(size // stride, _ROWS)]
    frames = [b"".join(read(start + place, stride) for place in places) for start in starts]
    rows = np.frombuffer(b"".join(frames), np.uint8).reshape(len(frames), -1).astype(np.int16)
    return float(np.abs(np.diff(rows, axis=0)).mean()) if len(frames) > 1 else np.inf


def cost_of_span(read: Read, layout: Layout, span: int) -> float:
    """Of the rows in the first `span` bytes, so that pictures of different sizes compare."""
    starts = range(0, span, layout.step)
    frames = (read(layout.header + at, min(layout.step, span - at)) for at in starts)
    return sum(
        _cost(np.frombuffer(each, np.uint8), layout.format, columns=False) for each in frames
    )
