"""Where in a row the picture starts and ends, given the pitch.

The right edge of a picture does not resemble the left edge of the next row, so a seam runs down the
column where rows start. Padding shows as columns that never change, or that are random.
"""

import numpy as np

from .._reading.sources import Source
from .common import Array, clip, distance, log1p, looks_random, read_bands, spread

_BANDS = 28
_BAND_ROWS = 5
_LONGEST_GROUP = 8


def _runs(mask: Array) -> list[tuple[int, int]]:
    """The start and length of each run of True. One may wrap around the end."""
    gaps = np.flatnonzero(~mask)
    lengths = np.diff(gaps, append=gaps[:1] + len(mask)) - 1
    starts = (gaps[lengths > 0] + 1) % len(mask)
    return list(zip(starts.tolist(), lengths[lengths > 0].tolist(), strict=True))


def _first_plane(source: Source, start: int, pitch: int) -> Array:
    """The offsets of bands of rows that are probably all in the first plane of the first frame."""
    rows = (source.size() - start) // pitch
    first = min(rows // 12, max(6, 8192 // pitch))
    last = min(rows * 3 // 10, first + max(40, pitch // 5))
    # After a blank sky or a letterbox, go on, at the risk of meeting other planes.
    for end in (last, min(rows * 6 // 10, 2 * pitch), rows * 6 // 10):
        wanted = spread(first, end - _BAND_ROWS, _BANDS)
        bands = read_bands(source, start + wanted * pitch, 1, pitch)[:, 0]
        if np.count_nonzero(bands[:, 12:] != bands[:, :-12]) >= 0.004 * bands.size:
            break
    # 60 bytes are whole groups of most packings, and the ends of a row may be padding.
    middle = bands[:, pitch // 4 : pitch * 3 // 4]
    shown = (middle[:, 60:] != middle[:, :-60]).any(axis=1)
    if shown.any():
        wanted = spread(int(wanted[shown.argmax()]), end - _BAND_ROWS, _BANDS)
    offsets: Array = start + wanted * pitch
    return offsets


class Columns:
    """The evidence in each byte column. Columns count from `start`, modulo the pitch."""

    def __init__(self, source: Source, start: int, pitch: int) -> None:
        self.pitch = pitch
        self.offsets = _first_plane(source, start, pitch)
        self._bands = read_bands(source, self.offsets, _BAND_ROWS + 1, pitch)
        rows = self._bands.reshape(-1, pitch)
        flat = self._bands.reshape(len(self._bands), -1)

        def steps(lag: int) -> Array:
            gaps = distance(flat[:, pitch:], flat[:, pitch - lag : flat.shape[1] - lag])
            means: Array = log1p(gaps).reshape(-1, pitch).mean(axis=0)
            return means

        lags = [lag for lag in (2, 3, 4, 5, 6, 7, 8) if lag < pitch] or [1]
        self._lag, step = min(((lag, steps(lag)) for lag in lags), key=lambda it: it[1].mean())
        edge = np.mean([np.roll(step, -k) for k in range(self._lag)], axis=0)
        self._edge: Array = edge - np.median(edge)
        self._strongest = max(float(self._edge.max()), 0.6)

        constant = (rows == rows[len(rows) // 2]).mean(axis=0) > 0.97
        # Upright bars are constant too, but padding also has one value all along.
        constant &= rows[len(rows) // 2] == np.roll(rows[len(rows) // 2], -1)
        random = looks_random(
            distance(self._bands[:, 2:], self._bands[:, :-2]).reshape(-1, pitch), 0
        )
        self.drawn = any((rows[:, k:] == rows[:, :-k]).mean() > 0.75 for k in (10, 12, 14))
        """Whether it is made of flat areas, as a test pattern is."""
        self._upright = bool((rows[1:] == rows[:-1]).mean() > 0.9)
        runs = [(begin, length + 1) for begin, length in _runs(constant)] + _runs(random)
        runs = [run for run in runs if 2 <= run[1] < 0.7 * pitch]
        self._widest = max(runs, key=lambda run: run[1], default=(0, 0))
        # A narrow strip among others is some bytes of a pixel, such as noisy low bits.
        self._strips = [run for run in runs if run[1] > _LONGEST_GROUP or run == self._widest]
        lower = spread(pitch // 5, min((source.size() - start) * 6 // 10 // pitch, pitch // 2), 24)
        lower = lower[lower < (source.size() - start) * 6 // 10 // pitch]
        self._lower = read_bands(source, [*self.offsets[-1:], *start + lower * pitch], 1, pitch)[
            :, 0
        ]

    def rows(self, column: int) -> Array:
        """The sampled bands, as (bands, rows, pitch), with rows that start at `column`."""
        flat = self._bands.reshape(len(self._bands), -1)
        return flat[:, column : column + _BAND_ROWS * self.pitch].reshape(len(flat), -1, self.pitch)

    def likely_starts(self) -> list[int]:
        begin, length = self._widest
        return [(begin + length) % self.pitch] * (length > 0) + [int(self._edge.argmax())]

    def seam(self, column: int) -> float:
        """How clearly the content changes at a column: 0 to 1."""
        return clip(float(self._edge[column % self.pitch]) / self._strongest, 0, 1)

    def start_points(self, column: int) -> float:
        begin, length = self._widest
        if length and (column - begin) % self.pitch <= length:
            # Zeros at the end of the padding may be a black border, or half of a deep sample.
            return 0.0 if (begin + length - column) % self.pitch <= 8 + self.pitch // 80 else -2.0
        # A dark border has stronger edges than the seam that runs through it.
        reach = self._lag + self.pitch // 80
        beside = float(self._edge.take(range(column - reach, column + reach), mode="wrap").max())
        beside = clip(beside / self._strongest, 0, 1)
        return 8 * (0.9 * beside + 0.1 * self.seam(column) - 1) - 3 * (length > 2 * reach)

    def _strip_before(self, column: int) -> tuple[int, int]:
        """The even or random columns with which rows that start at `column` end."""
        ending = [run for run in self._strips if 0 < (column - run[0]) % self.pitch <= run[1] + 2]
        return max(ending, key=lambda run: run[1], default=(0, 0))

    def padding_after(self, column: int) -> int:
        """How many bytes look like padding at the end of rows that start at `column`."""
        begin, length = self._strip_before(column)
        if not length:
            return 0
        before = (column - begin) % self.pitch
        row = self.rows(column)[len(self._bands) // 2, 0]
        left, right = row[: max(length - before, 0)], row[self.pitch - before :]
        # A border is as wide on the right as on the left, and padding comes after it.
        if len(left) > 4 and np.array_equal(left[:4], right[:4]):
            return before - len(left) if before - len(left) > 8 else 0
        return before

    def padding_weight(self, column: int) -> float:
        """The points lost by taking the padding for picture."""
        begin, length = self._strip_before(column)
        values = self._bands[:, 0, (begin + length // 2) % self.pitch]
        if self._upright and self.drawn:
            # It may be the last of some bars, but few of those are all zeros.
            return 0.5 if values.any() else 3
        if values.std() > 40:
            return 9
        # A few even columns are as often the border of a scanned or cropped picture.
        weight = clip(400 * length / self.pitch, 3, 9)
        fill = np.median(values)
        if fill == 0:
            return weight
        # A blown-out wall is constant too, but seldom all the way down.
        middle = range(begin + length // 4, begin + length - length // 4)
        filled = (self._lower.take(middle, axis=1, mode="wrap") == fill).mean(axis=1)
        intact = float((filled > 0.8).mean())
        return weight * clip(4 * intact - 3, 0.05, 1) / (1 if fill in (128, 255) else 3)
