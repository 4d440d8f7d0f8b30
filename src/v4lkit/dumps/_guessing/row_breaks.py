"""Where one plane or frame ends and the next begins: at rows that do not resemble the one above."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._reading.sources import Source
from .common import Array, clip, distance, looks_random, read, spread
from .packings import Packing

_MAX_BYTES = 1 << 27
_CHUNK = 1 << 22
_PLACES = 32
_GROUPS = 4
_CONTEXT = 9


def _gather(source: Source, start: int, pitch: int, rows: int, columns: Array) -> Array:
    parts, step = [], max(_CHUNK // pitch, 1)
    for first in range(0, rows, step):
        chunk = read(source, start + first * pitch, min(step, rows - first) * pitch)
        parts.append(chunk.reshape(-1, pitch).take(columns, axis=1))
    return np.concatenate(parts)


class Rows:
    """A few columns of the first three frames or so. Positions are byte offsets in the file."""

    def __init__(self, source: Source, start: int, pitch: int, packing: Packing, width: int):
        self._source, self.start, self.pitch = source, start, pitch
        self.count = min(
            (source.size() - start) // pitch, max(4 * width, 2400), _MAX_BYTES // pitch
        )
        self.end = start + self.count * pitch
        groups = spread(0, width // packing.pixels - _GROUPS, _PLACES)
        self._columns = (groups[:, None] * packing.size + np.arange(_GROUPS * packing.size)).ravel()
        self._packing = packing
        self._repeats: dict[int, float] = {}
        raw = _gather(source, start, pitch, self.count, self._columns)
        values = self._levels(raw)
        self._gain = np.float32(255 / max(float(np.percentile(values[::7], 99)), 1))
        self._values = values * self._gain

        self.filler: Array = (raw == raw[:, :1]).mean(axis=1) > 0.9
        self.filler[:-1] |= looks_random(distance(raw[1:], raw[:-1]), 1) & looks_random(
            distance(raw[:-1, packing.size :], raw[:-1, : -packing.size]), 1
        )
        self._fillers_before: list[int] = [0, *np.cumsum(self.filler).tolist()]
        if packing.kind == "mosaic":
            contrast = self._contrast(2)
            contrast[:-1] = np.minimum(contrast[:-1], contrast[1:])
        else:
            contrast = self._contrast(1)
        # In a test pattern, sharp edges are everywhere and frames may join without one.
        limits = (-1, 3) if (values[1:] == values[:-1]).mean() > 0.7 else (-4, 7)
        # A seam says no more than it is rare. A chessboard or an enlarged picture has many.
        as_strong = self.count - np.searchsorted(np.sort(contrast), 0.7 * contrast)
        rarity = np.log(self.count / np.maximum(as_strong, 1))
        points = np.minimum(6 * (contrast - 0.7), rarity)
        self._points: list[float] = np.clip(points, *limits).tolist()
        strongest = np.argsort(-contrast)[:10]
        self.seams = sorted(int(row) for row in strongest if contrast[row] > 0.7)
        # Seams in many frames are more evidence than in one, but not in proportion.
        self._weight: float = max(self.count / (1.5 * width), 1) ** -0.5

    def _levels(self, raw: Array) -> Array:
        """One brightness for each place in each row."""
        values = self._packing.samples(raw)[..., 1 if self._packing.kind == "rgb" else 0]
        levels: Array = np.sum([values[:, k::_GROUPS] for k in range(_GROUPS)], axis=0)
        return levels

    def _contrast(self, step: int) -> Array:
        """The log of each row's difference from the row above, over what is usual around it."""
        change = np.zeros(self.count, np.float32)
        change[step:] = np.abs(self._values[step:] - self._values[:-step]).mean(axis=1)
        padded = np.pad(change, _CONTEXT + 1, mode="reflect")
        usual = np.median(sliding_window_view(padded, _CONTEXT), axis=1)
        around = np.maximum(usual[1 : self.count + 1], usual[_CONTEXT + 2 :][: self.count])
        contrast: Array = np.log((change + 1) / (around + 1))
        return contrast

    def seam(self, offset: int) -> float:
        """The points for a boundary at `offset`: negative if the picture runs on, 0 if unseen."""
        row, inside = divmod(offset - self.start, self.pitch)
        if not 2 <= row < self.count - 2:
            return 0.0
        return self._weight * max(self._points[row : row + 1 + (inside > 0)])

    def is_filler(self, begin: int, end: int) -> bool:
        """Whether the whole rows between two offsets are blank or random."""
        first, last = -((self.start - begin) // self.pitch), (end - self.start) // self.pitch
        rows, before = range(self.count)[max(first, 0) : last], self._fillers_before
        return bool(rows) and before[rows.stop] - before[rows.start] > 0.7 * len(rows)

    def is_blank(self, begin: int, end: int) -> bool:
        """Whether the bytes between two offsets are mostly zeros, as padding and headers are."""
        data = self._source.read(begin, min(end - begin, 4096))
        return data.count(0) > 0.6 * len(data)

    def is_foreign(self, header: int) -> bool:
        """Whether the bytes before `header` are unlike the rows that follow, which are alike."""
        count = min(header, self.pitch)
        offsets = (header - count + 2 * k * self.pitch for k in range(3))
        own, first, second = (read(self._source, each, count) for each in offsets)
        if len(second) < count or (header % self.pitch == 0 and own.min() == own.max()):
            return False  # Whole even rows at the top are a border.
        return bool(distance(own, first).mean() > 3 * distance(first, second).mean() + 0.1)

    def repeats(self, period: int) -> float:
        """The points if the content comes again after `period` bytes and no sooner, as in video."""
        rows, inside = divmod(period, self.pitch)
        if not 16 <= rows <= self.count * 0.6:
            return 0.0
        if period not in self._repeats:
            count = min(rows, self.count - rows - 1, 256 if inside else rows) // 8 * 8
            parts = [
                self._values[lag:][:count] for lag in (0, rows, rows // 2, rows // 3, rows // 5)
            ]
            if inside:
                raw = _gather(self._source, self.start + period, self.pitch, count, self._columns)
                parts[1] = self._levels(raw) * self._gain
            first, *later = (each.reshape(count // 8, 8, -1).mean(axis=1) for each in parts)
            own, *others = (float(np.abs(first - each).mean()) + 0.5 for each in later)
            self._repeats[period] = clip(10 * math.log(min(others) / own) - 1, 0, 7)
        return self._repeats[period]
