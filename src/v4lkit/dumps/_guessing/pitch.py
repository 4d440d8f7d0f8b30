"""The distance from one row to the next, found without knowing the format.

Edges continue from row to row, so the horizontal gradient of the bytes resembles itself one row
later. Its autocorrelation peaks there, whether or not that distance divides the file's size.
"""

import math

import numpy as np

from .._reading.sources import Source
from .common import Array, distance, log1p, read, spread

_SHORTEST = 24
_WINDOW = 1 << 18
_NOISE_SIGMAS = 8


def _gradient(window: Array) -> tuple[Array, int]:
    """The bounded steps between bytes that play the same part, and how far apart those lie."""
    sample = window[len(window) // 2 :][:30000]
    lag = min(
        (4, 3, 5, 6, 7, 8),
        key=lambda lag: log1p(distance(sample[lag:], sample[:-lag])).mean(),
    )
    # Steps wrap, as the low byte of a deep sample does.
    steps = (window[lag:] - window[:-lag]).view(np.int8).clip(-6, 6)
    # The rare steps of a high byte say as much as the many of a noisy low byte.
    lanes = steps[: len(steps) // lag * lag].astype(np.float32).reshape(-1, lag)
    lanes /= np.sqrt(np.square(lanes[::16]).mean(axis=0)) + 0.3
    return lanes.ravel(), lag


def _likeness(source: Source, start: int, span: int) -> tuple[Array, float] | None:
    """By lag, how far the autocorrelation stands above its surroundings; and its noise level."""
    size = source.size() - start
    length = min(_WINDOW, size, max(span, 8192))
    points = 1 << (length + length // 4).bit_length() if length < _WINDOW else _WINDOW
    total, windows = np.zeros(length // 4), 0
    for offset in spread(0, span - length, min(4, -(-span // length))):
        steps, lag = _gradient(read(source, start + int(offset), length))
        if not steps.any():
            continue
        spectrum = np.fft.rfft(steps, points)
        curve = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)
        curve /= curve[0]
        aside = math.lcm(lag, 4) if lag % 3 == 0 else 4 * lag
        total += (curve - (np.roll(curve, aside) + np.roll(curve, -aside)) / 2)[: len(total)]
        windows += 1
    if not windows:
        return None
    total[:_SHORTEST] = 0
    return total / windows, 1.5 / math.sqrt(length * windows)


def _peaks(likeness: Array, floor: float) -> dict[int, float]:
    def strength(lag: int) -> float:
        # A slanted texture peaks beside the pitch, but only upright edges last for many rows.
        return float(likeness[lag] + likeness[lag::lag][:12].mean() * 2) / 3

    lags = {int(lag) for lag in np.argsort(likeness)[-60:]}
    lags |= {lag // k for lag in lags for k in (2, 3, 4, 6, 8) if lag % k == 0}
    found = {lag: strength(lag) for lag in lags if likeness[lag] > floor}
    if not found:
        return {}
    best = max(found.values())
    kept: dict[int, float] = {}
    for lag in sorted(found):
        own = found[lag]
        if own < 0.3 * best or own <= 0:
            continue
        if any(abs(lag - other) <= 16 and value > 1.15 * own for other, value in found.items()):
            continue
        if any(lag % other == 0 and value > 0.85 * own for other, value in kept.items()):
            continue
        kept[lag] = own
    points = {lag: 8 * math.log(own / best) for lag, own in kept.items()}
    if not points:
        return {}
    top = max(points, key=points.__getitem__)
    # Rows of a mosaic, or of two fields, are most like the next row but one.
    if top % 2 == 0 and likeness[top // 2 - 3 : top // 2 + 4].max() > 0.15 * likeness[top]:
        points[top // 2] = points[top]
    # In a clip of small frames the half-length rows of chroma can stand out most.
    elif top < 1024 and found.get(2 * top, 0) > 0.7 * best:
        points[2 * top] = points[top] - 2
    return points


def _fitting_beside(top: int, likeness: Array, size: int) -> list[int]:
    """A slanted texture can move the peak a little, off a pitch that divides the file."""
    near = range(top - 8, min(top + 9, len(likeness))) if size % top else ()
    return [lag for lag in near if size % lag == 0 and likeness[lag] > 0.8 * likeness[top]]


def find_pitches(source: Source, start: int) -> list[tuple[int, float]]:
    """The likeliest row pitches with their points, best first. Noise and flat data have none."""
    size = source.size() - start
    if size < 16 * _SHORTEST:
        return []
    # The first third of a file is in the first plane. Only if it is blank, look further.
    for span in (min(size // 3, 1 << 22), min(size, 1 << 26)):
        result = _likeness(source, start, max(span, 1))
        if result and (points := _peaks(result[0], _NOISE_SIGMAS * result[1])):
            top = max(points, key=points.__getitem__)
            points |= dict.fromkeys(_fitting_beside(top, result[0], size), points[top])
            ranked = sorted(points.items(), key=lambda item: -item[1])
            return [(pitch, value) for pitch, value in ranked[:3] if value > ranked[0][1] - 5]
    return []
