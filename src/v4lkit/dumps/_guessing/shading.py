"""Rows in a soft, dark or noisy picture, where only broad shading continues from one to the next.

Noise and the packing cancel out in the sum of many bytes, so the slope of such sums is compared.
"""

import math

import numpy as np

from .._reading.sources import Source
from .common import Array, distance, log1p, read, spread

WINDOW = 1 << 18
SHORTEST_PITCH = 24
FAINT = 0.12
"""Less evidence of rows than this can be chance."""

_PLACES = np.sort(np.arange(1200) * 0.6180339887 % 1)
_ROWS_COMPARED = 24


def period_of(window: Array) -> int:
    """How far apart the bytes lie that play the same part."""
    # Pieces from all over it, since any one part may be a blank border.
    length = min(len(window), 3000)
    pieces = np.stack([window[at : at + length] for at in spread(0, len(window) - length, 10)])
    return min(
        (4, 3, 5, 6, 7, 8, 16),
        key=lambda lag: log1p(distance(pieces[:, lag:], pieces[:, :-lag])).mean(),
    )


def spans(size: int) -> tuple[int, int]:
    """The first third of a file is in the first plane. Only if it is blank, look further."""
    return max(min(size // 3, 1 << 22), 1), min(size, 1 << 26)


class Shading:
    """Running sums of the bytes in a few windows after `start`."""

    def __init__(self, source: Source, start: int) -> None:
        size = source.size() - start
        self._length = length = min(WINDOW, max(size // 3, min(size, 8192)))
        self._windows: list[tuple[Array, int]] = []
        self._known: dict[tuple[int, int], float] = {}
        for span in spans(size) if length > 2 * SHORTEST_PITCH else ():
            for offset in spread(0, span - length, min(4, -(-span // length))):
                window = read(source, start + int(offset), length)
                period = period_of(window)
                lanes = window[: length // period * period].astype(np.float32).reshape(-1, period)
                if (lanes[1:] != lanes[:-1]).any():
                    # The rare steps of a high byte say as much as the many of a noisy low byte.
                    lanes /= np.abs(lanes[1::7] - lanes[:-1:7]).mean(axis=0) + 1
                    self._windows.append((np.cumsum(lanes, dtype=np.float64), period))
            if self._windows:
                break

    def evidence(self, lag: int, pitch: int | None = None) -> float:
        """The log of how much better the shading matches `lag` bytes later than a little beside.

        It is about 0 for a wrong pitch and for noise, and above 1 for the rows of most pictures.
        The sums are sized for rows of `pitch`, which is `lag` unless given.
        """
        key = lag, pitch or lag
        if key not in self._known:
            self._known[key] = self._measure(*key)
        return self._known[key]

    def of_rows(self, pitch: int) -> float:
        """The evidence from the next row, or from the next but one as in a mosaic."""
        return max(self.evidence(pitch), self.evidence(2 * pitch, pitch))

    def _measure(self, lag: int, pitch: int) -> float:
        gaps = np.zeros(3)
        for sums, period in self._windows:
            box = 2 * period * max(pitch // (64 * period), 1)
            aside = 4 * box if pitch > 8 * box else 2 * period
            room = len(sums) - 2 * box - lag - aside
            if room > 2 * lag and aside < lag:
                lags = np.array([[0], [lag], [lag - aside], [lag + aside]])
                at = (_PLACES * room).astype(np.intp) + lags
                slopes = sums[at + 2 * box] - 2 * sums[at + box] + sums[at]
                gaps += np.sqrt(np.abs(slopes[1:] - slopes[0])).mean(axis=1)
        beside = gaps[1:].min()
        return 2 * math.log((1.1 * beside + 1e-3) / (gaps[0] + 0.1 * beside + 1e-3))

    def repeats(self) -> set[int]:
        """The lags at which narrow and broad shading repeat best. They may be several rows."""
        return {lag for groups in (8, 48) if (lag := self._repeat(groups))}

    def _repeat(self, groups: int) -> int:
        peaks = np.zeros(self._length // 2)
        for sums, period in self._windows:
            box = groups * period
            slopes = sums[2 * box :] - 2 * sums[box:-box] + sums[: -2 * box]
            if 16 * box < len(peaks) and slopes.any():
                spectrum = np.fft.rfft(slopes.astype(np.float32), 1 << len(sums).bit_length())
                curve = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[: len(peaks) + box]
                curve /= curve[0]
                peak = curve[box:-box] - (curve[: -2 * box] + curve[2 * box :]) / 2
                peaks[4 * box :] += peak[3 * box :]
        # An error of one byte grows with each row, so many rows together fix the pitch exactly.
        lags = np.arange(1, len(peaks) // 4)
        total, count = np.zeros(len(lags)), np.zeros(len(lags))
        for rows in range(1, _ROWS_COMPARED + 1):
            each = peaks[rows::rows][: len(lags)]
            total[: len(each)] += each
            count[: len(each)] += 1
        return int(lags[(total / np.sqrt(count)).argmax()]) if total.any() else 0
