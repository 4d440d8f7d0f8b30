"""Measures the distance from one row to the next in a picture's bytes.

An edge goes on from row to row. So the sign of the slope along the bytes repeats after exactly one
stride, and much less a few pixels to either side of that. Signs ignore brightness and contrast,
and the noise in low bytes weighs no more than the picture in high ones.
"""

from collections.abc import Callable
from math import lcm

import numpy as np
from numpy.typing import NDArray

from ...pixels import Format
from ...pixels._internal import storage_of

Read = Callable[[int, int], bytes]
Signs = NDArray[np.float32]

_BANDS = 4
_BAND_ROWS = 12
_FEWEST_ROWS = 8
_NARROWEST = 48
_LONGEST_BAND = 1 << 18
# How far a peak must stand above its sides, where 1 is rows that are exactly alike.
_CLEAR_PEAK = 0.08
_CHANCE = 6


class Rows:
    """A few bands of rows from a frame's first plane."""

    def __init__(self, read: Read, fmt: Format, *, any_pixel: bool = False) -> None:
        """`any_pixel` does not trust the format about the bytes of a pixel, and is less sharp."""
        plane = storage_of(fmt.pixel_format).planes[0]
        self._stride = stride = fmt.strides[0]
        self._mosaic = fmt.pixel_format.family == "bayer"
        # Like samples are compared: of one channel, one colour of a mosaic, one byte of a word.
        period = plane.nbytes * (2 if plane.pixels % 2 and self._mosaic else 1)
        lag = lcm(period, 2) * (2 if period <= 2 else 1) if period != 5 else period
        lag = 12 if any_pixel else lag
        self._side = lcm(lag, 12) * (2 if lcm(lag, 12) < 24 else 1)
        size = fmt.plane_sizes[0]
        length = min(max(_BAND_ROWS * stride, 1 << 14), size, _LONGEST_BAND)
        count = min(_BANDS, size // length)
        self._bands: list[Signs] = []
        if length < _FEWEST_ROWS * stride or stride < max(_NARROWEST, 2 * self._side):
            return
        for index in range(count):
            start = (size - length) * (2 * index + 1) // (2 * count) // stride * stride
            data = np.frombuffer(read(fmt.offsets[0] + start, length), np.uint8).astype(np.int16)
            if len(data) == length:
                self._bands.append(np.sign(data[lag:] - data[:-lag]).astype(np.float32))
        self._energy = sum(np.count_nonzero(band) for band in self._bands)

    def _likeness(self, distance: int) -> float:
        products = (
            float((band[distance:] * band[:-distance]).sum()) * len(band) / (len(band) - distance)
            for band in self._bands
        )
        return sum(products) / self._energy

    def _peak(self, distance: int) -> float:
        sides = self._likeness(distance - self._side), self._likeness(distance + self._side)
        return self._likeness(distance) - max(sides)

    def _every_likeness(self) -> NDArray[np.float64]:
        length = len(self._bands[0])
        reach = min(length // 2, 4 * self._stride + 2 * self._side + 1)
        size = 1 << (length + reach).bit_length()
        power = sum(np.abs(np.fft.rfft(band, size)) ** 2 for band in self._bands)
        sums = np.fft.irfft(power, size)[:reach]
        return np.asarray(sums * length / (length - np.arange(reach)) / self._energy, np.float64)

    def _holds_everywhere(self, part: int) -> bool:
        """Whether each part of a row resembles the next, and the last the next row's first.

        In a stereo pair or a tiled test picture, the last does not.
        """
        stride, sums = self._stride, np.zeros(self._stride // part)
        for band in self._bands:
            products = band[part:] * band[:-part]
            whole_rows = products[: len(products) // stride * stride]
            sums += whole_rows.reshape(-1, len(sums), part).sum((0, 2))
        return bool(sums.min() > 0.8 * sums.max())

    def _shorter_stride(self, stated: float) -> int | None:
        """Several true rows in each stated one also line up, only less well."""
        for parts in (4, 3, 2):
            part, rest = divmod(self._stride, parts)
            if rest or part < 2 * self._side:
                continue
            better = self._peak(part) > max(1.1 * stated, _CLEAR_PEAK)
            if better and self._likeness(self._stride) < 0.9 and self._holds_everywhere(part):
                return part
        return None

    @property
    def flat(self) -> bool:
        return bool(self._bands) and not self._energy

    def stride(self) -> int | None:
        """The stated stride if rows line up with it, or else the one with which they clearly do."""
        if not self._bands or not self._energy:
            return None
        clear = max(_CLEAR_PEAK, _CHANCE / self._energy**0.5)
        steps = (self._stride, 2 * self._stride) if self._mosaic else (self._stride,)
        stated = max(map(self._peak, steps))
        if stated > 2 * clear:
            return self._shorter_stride(stated) or self._stride
        likeness, side, length = self._every_likeness(), self._side, len(self._bands[0])
        peaks = np.zeros(len(likeness))
        peaks[side:-side] = likeness[side:-side] - np.maximum(
            likeness[: -2 * side], likeness[2 * side :]
        )
        peaks[: max(self._stride // 5, 2 * side)] = 0
        best = int(peaks.argmax())
        if peaks[best] < clear:
            return self._stride if stated > clear / 2 else None
        if peaks[best] < 3 * stated:
            return self._shorter_stride(stated) or self._stride
        # Only a drawn pattern repeats exactly after some rows, or changes only between rows.
        in_step = best % self._stride == 0 or self._stride % best == 0
        if in_step and (likeness[best] > 0.95 or self._energy < length / 20):
            return self._stride
        # A mosaic, or interlaced video, is most alike two rows apart.
        halves = best % 2 == 0 and peaks[best // 2] > peaks[best] / 4
        if halves or (self._mosaic and best % 2 == 0 and best > 1.4 * self._stride):
            best //= 2
        # In a chequered pattern, rows that line up are opposites.
        if abs(likeness[self._stride]) > 0.7 * likeness[best] > 0 and not self._mosaic:
            return self._stride
        # A pattern that repeats along its rows has peaks all over.
        distances = np.flatnonzero(peaks > 0.7 * peaks.max()) % best
        if (np.minimum(distances, best - distances) > side).any():
            return None
        if self._stride % best == 0 and best < self._stride and not self._holds_everywhere(best):
            return None
        return best
