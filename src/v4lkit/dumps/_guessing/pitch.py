"""The distance from one row to the next, found without knowing the format.

Edges continue from row to row, so the horizontal gradient of the bytes resembles itself one row
later. Its autocorrelation peaks there, whether or not that distance divides the file's size.
In a soft or noisy picture only broad shading continues, which `Shading` measures.
"""

import math
from collections.abc import Collection

import numpy as np

from .._reading.sources import Source
from .common import Array, clip, read, spread
from .shading import FAINT, SHORTEST_PITCH, WINDOW, Shading, period_of, spans
from .sizes import shape_points

_NOISE_SIGMAS = 8
_MOST_PITCHES = 4


def _gradient(window: Array) -> tuple[Array, int]:
    """The bounded steps between bytes that play the same part, and how far apart those lie."""
    lag = period_of(window)
    # Steps wrap, as the low byte of a deep sample does.
    steps = (window[lag:] - window[:-lag]).view(np.int8).clip(-6, 6)
    # The rare steps of a high byte say as much as the many of a noisy low byte.
    lanes = steps[: len(steps) // lag * lag].astype(np.float32).reshape(-1, lag)
    lanes /= np.sqrt(np.square(lanes[::16]).mean(axis=0)) + 0.3
    return lanes.ravel(), lag


def _likeness(source: Source, start: int, span: int) -> tuple[Array, float] | None:
    """By lag, how far the autocorrelation stands above its surroundings; and its noise level."""
    size = source.size() - start
    length = min(WINDOW, size, max(span, 8192))
    points = 1 << (length + length // 4).bit_length() if length < WINDOW else WINDOW
    total, windows = np.zeros(length // 4), 0
    for offset in spread(0, span - length, min(4, -(-span // length))):
        steps, lag = _gradient(read(source, start + int(offset), length))
        if not steps.any():
            continue
        spectrum = np.fft.rfft(steps, points)
        curve = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)
        curve /= curve[0]
        # Neighbouring steps share a byte, and that dip would show as a peak `aside` further on.
        curve[: lag + 1] = curve[-lag:] = 0
        aside = math.lcm(lag, 4) if lag % 3 == 0 else 4 * lag
        total += (curve - (np.roll(curve, aside) + np.roll(curve, -aside)) / 2)[: len(total)]
        windows += 1
    if not windows:
        return None
    total[:SHORTEST_PITCH] = 0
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


def _from_edges(source: Source, start: int) -> dict[int, float]:
    size = source.size() - start
    if size < 16 * SHORTEST_PITCH:
        return {}
    for span in spans(size):
        result = _likeness(source, start, span)
        if result and (points := _peaks(result[0], _NOISE_SIGMAS * result[1])):
            top = max(points, key=points.__getitem__)
            points |= dict.fromkeys(_fitting_beside(top, result[0], size), points[top])
            ranked = sorted(points.items(), key=lambda item: -item[1])
            return {pitch: value for pitch, value in ranked[:3] if value > ranked[0][1] - 5}
    return {}


def _dividing(size: int) -> list[int]:
    """The pitches of which the file holds a whole number, or with 4:2:0 chroma half a row more."""
    pitches = np.arange(SHORTEST_PITCH, min(size // 8, WINDOW // 4) + 1)
    return [int(each) for each in pitches[2 * size % pitches == 0]]


def _shortest(lag: int, shading: Shading) -> int:
    """Every multiple of the pitch matches too, so take the least part of `lag` that does."""
    parts = np.arange(SHORTEST_PITCH, lag // 2 + 1)
    for part in parts[lag % parts == 0].tolist():
        # In a mosaic the next row matches less well than the one after it.
        share = 0.4 if lag == 2 * part else 0.6
        if shading.evidence(part) > max(share * shading.evidence(lag, part), FAINT / 2):
            return int(part)
    return lag


def find_pitches(
    source: Source, start: int, shading: Shading, expected: Collection[int]
) -> dict[int, float]:
    """The likeliest pitches with their points, best first. Noise and flat data have none.

    Besides those that the bytes suggest, it tries the `expected` ones and all that divide the file.
    """
    size = source.size() - start
    edges = _from_edges(source, start)

    def shape(pitch: int) -> float:
        """In a still clip a whole frame repeats best of all, but no picture is that wide."""
        width, rows = pitch // 4, size // pitch
        return shape_points(width, rows) if width > 2 * rows > 0 else 0.0

    tried = {*edges, *expected, *_dividing(size)}
    if max(map(shading.of_rows, edges), default=0) < 1:
        tried |= shading.repeats()
    lags = [each for each in tried if shading.evidence(each) > FAINT]
    lags.sort(key=lambda each: -8 * math.log(shading.evidence(each)) - shape(each))
    found: dict[int, float] = {}
    for lag in (*lags[:12], *edges):
        pitch = _shortest(lag, shading)
        if (own := max(shading.evidence(pitch), shading.evidence(lag, pitch))) > FAINT:
            points = 8 * math.log(own) + edges.get(pitch, -2) / 2
            found[pitch] = max(points, found.get(pitch, points))
            # Two pictures side by side, or bars, repeat within a row.
            if lag in edges or lag in expected:
                parts = (lag // k for k in range(2, lag // pitch + 1) if lag % k == 0)
                share = max(map(shading.evidence, parts), default=0) / own
                found.setdefault(lag, points - clip(15 * (share - 0.4), 2, 8))
    best = max(found.values(), default=0.0)
    # Columns that a sensor reads unevenly show even in a black frame.
    found |= {each: max(found.get(each, best - 2), best - 2) for each in edges if each in expected}
    hopes = {each: found[each] + shape(each) + 3 * (each in expected) for each in found}
    ranked = sorted(hopes, key=lambda each: -hopes[each])[:_MOST_PITCHES]
    return {each: found[each] - best for each in ranked if hopes[each] > hopes[ranked[0]] - 8}
