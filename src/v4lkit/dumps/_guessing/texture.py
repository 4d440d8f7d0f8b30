"""How well a packing explains some rows.

The right reading of the bytes is the one that compresses best, because only there do neighbours
resemble each other. Readings that compress alike are told apart by what holds for any photograph:
its colours share their edges, chroma is calm, and the two greens of a mosaic agree.
"""

import math

import numpy as np

from .common import Array, clip, correlation
from .packings import Packing

_PATCH_BYTES = 336
_POINTS_PER_LOG_BITS = 30


def patches(bands: Array, size: int) -> Array:
    """A piece of each band, each from another place along the row, in whole pairs of groups."""
    unit = 2 * size
    units = bands.shape[-1] // unit
    length = min(_PATCH_BYTES // unit, units)
    starts = (np.arange(len(bands)) * 0.618 % 1 * (units - length + 1)).astype(int)
    return np.stack(
        [band[:, at * unit : (at + length) * unit] for band, at in zip(bands, starts, strict=True)]
    )


def spare_low_bits(samples: Array, bits: int) -> int:
    """How many low bits say nothing: they are 0, or repeat the top bits to fill the range."""
    used = int(np.bitwise_or.reduce(samples, axis=None))
    if used >> (bits - 2):
        some = samples.ravel()[::13]
        for low in (8, 6, 4):
            if 2 * low <= bits and not ((some ^ some >> (bits - low)) & ((1 << low) - 1)).any():
                return low
    return (used & -used).bit_length() - 1 if used else 0


def _entropy(steps: Array, bits: int) -> float:
    dropped = 0
    if bits > 10:
        # Too few samples would fall in each bin. The low bits of large steps are random anyway.
        dropped = max(int(np.abs(steps).mean()).bit_length() - 7, 0)
    counts = np.bincount((steps.ravel() & ((1 << bits) - 1)) >> dropped)
    shares = counts[counts > 0] / steps.size
    exact = float((steps == 0).mean()) if dropped else 0.0
    return float(-(shares * np.log2(shares)).sum()) + dropped * (1 - exact)


def _cost(plane: Array, bits: int, step: int = 1) -> float:
    """Bits for each sample, to code it from its neighbour to the left or above."""
    if bits > 8:
        low = spare_low_bits(plane, bits)
        plane, bits = plane >> low, bits - low
    across = plane[:, :2, step:] - plane[:, :2, :-step]
    down = plane[:, step : step + 2] - plane[:, :2]
    return (_entropy(across, bits) + _entropy(down, bits)) / 2


def _activity(plane: Array) -> float:
    return float(np.abs(np.diff(plane)).mean())


def green_gaps(plane: Array, cells: int = 6) -> tuple[float, float]:
    """How unlike the samples are on the falling and on the rising diagonal of each 2x2 cell."""
    top, bottom = plane[:, 0:-1:2], plane[:, 1::2]
    falling, rising = top[..., 0::2] - bottom[..., 1::2], top[..., 1::2] - bottom[..., 0::2]
    # Over a few cells the texture averages out and the difference in colour stays.
    count = falling.shape[-1] // cells * cells
    a, b = (np.abs(gap[..., :count].reshape(-1, cells).mean(axis=1)) for gap in (falling, rising))
    return float(a.mean()), float(b.mean())


def _carrier(plane: Array) -> float:
    """How steadily odd and even columns differ along a row: about 0 unless it is a mosaic."""
    ripple = 2 * plane[..., 1:-1:2] - plane[..., 0:-2:2] - plane[..., 2::2]
    signs = np.sign(ripple) * (np.abs(ripple) > plane.max() / 128)
    if signs.shape[-1] < 8:
        return 0.0
    return float(sum((signs[..., k:] * signs[..., :-k]).mean() for k in (2, 3, 5)) / 3)


def _two_samples(plane: Array) -> float:
    """The points lost if 16-bit words look like pairs of 8-bit samples.

    Where the high byte of a true word moves by more than one, its low byte can be anything.
    """
    steps = np.abs((plane >> 8)[..., 2:] - (plane >> 8)[..., :-2]) > 1
    if steps.sum() < 50 or spare_low_bits(plane, 16) >= 8:
        return 0.0
    low = (plane[..., 2:] - plane[..., :-2])[steps].astype(np.int8)
    return clip(50 - float(np.abs(low.astype(np.int16)).mean()), 0, 30) / 2


def _single(packing: Packing, samples: Array) -> tuple[float, float]:
    plane, bits = samples.reshape(*samples.shape[:2], -1), packing.bits[0]
    cost = min(_cost(plane, bits), _cost(plane, bits, 2)) * packing.pixels
    carrier = clip((_carrier(plane) - 0.04) * 150, -6, 12)
    points = -_two_samples(plane) if bits == 16 else 0.0
    if packing.kind == "mono":
        return cost, points - max(carrier, 0)
    alike = float(np.abs(plane[..., 2:] - plane[..., :-2]).mean())
    alike += float(np.abs(plane[:, 2:] - plane[:, :-2]).mean())
    # Band offsets are any rows, so each band has its own green diagonal.
    top, bottom = plane[:, 0:-1:2], plane[:, 1::2]
    gaps = [np.abs(top[..., k::2] - bottom[..., 1 - k :: 2]).mean(axis=(1, 2)) for k in (0, 1)]
    green = float(np.minimum(*gaps).mean())
    unlike = math.log((green + 0.3) / (alike / 2 + 0.3))
    return cost, points + min(carrier, 0) - clip(20 * (unlike - 0.25), 0, 25)


def _rgb(packing: Packing, samples: Array) -> tuple[float, float]:
    red, green, blue = (samples[..., k] for k in range(3))
    coarse = packing.bits[0] < 8
    # Coarse samples are often dithered, with a pattern that repeats every other pixel.
    steps = (1, 2) if coarse else (1,)
    cost = min(_cost(green, packing.bits[1], step) for step in steps)
    for plane, bits in ((red, packing.bits[0]), (blue, packing.bits[2])):
        own = min(_cost(plane, bits, step) for step in steps)
        # Green helps to predict the others, though only half of that gain is counted: the
        # readings that this one competes with do not get to use what their channels share.
        if not coarse:
            gain = own - _cost(plane - green & (1 << bits) - 1, bits)
            own -= max(gain, 0) * (1 if gain == own else 0.5)
        cost += own
    edges = [np.sign(plane[:, :2, 2:] - plane[:, :2, :-2]) for plane in (red, green, blue)]
    shared = min(correlation(np.abs(edges[1]), np.abs(edge)) for edge in edges[::2])
    shared = max(shared - 0.3, min(correlation(edges[1], edge) for edge in edges[::2]))
    points = -clip(80 * (0.22 - shared), 0, 14)
    if coarse:
        # Read wrongly, the lower fields are low bits of something, and wrap around all the time.
        busy = [
            np.square(samples[..., 4:, k] - samples[..., :-4, k]).mean() / 4 ** packing.bits[k]
            for k in range(3)
        ]
        uneven = math.log((max(busy) + 1e-4) / (min(busy) + 1e-4))
        points = points / 2 + clip(14 - 7 * uneven - 300 * max(max(busy) - 0.06, 0), -9, 11)
    elif packing.bits[0] == 16:
        points -= _two_samples(green)
    return cost, points


def _yuv(packing: Packing, samples: Array) -> tuple[float, float]:
    luma = samples[..., : packing.pixels].reshape(*samples.shape[:2], -1)
    chroma = samples[..., packing.pixels], samples[..., packing.pixels + 1]
    bits = packing.bits[0]
    cost = _cost(luma, bits) * packing.pixels + sum(_cost(plane, bits) for plane in chroma)
    busy = max(map(_activity, chroma)) / (_activity(samples[..., 0]) + 0.1)
    tint = max(float(np.abs((plane >> bits - 8) - 128).mean()) for plane in chroma)
    return cost, -clip(15 * (busy - 0.7), 0, 20) - clip((tint - 55) / 3, 0, 20)


def _flatness(packing: Packing, samples: Array) -> float:
    """Test patterns break the rules of photographs, but read rightly their areas are flat."""
    plane = samples.reshape(*samples.shape[:2], -1)
    if packing.kind == "mosaic":
        top, bottom = plane[:, 0:-1:2], plane[:, 1::2]
        uneven = [(top[..., k::2] != bottom[..., 1 - k :: 2]).mean(axis=(1, 2)) for k in (0, 1)]
        plain = bool((plane[..., 1:] == plane[..., :-1]).mean() > 0.75)
        return (
            -60 * float(np.minimum(*uneven).mean())
            - 6 * plain
            - 6 * bool(plane.min() == plane.max())
        )
    if packing.kind == "mono":
        # 16-bit colours are flat as gray too, but gray rarely fills all the bits of a word.
        full = packing.bits[0] == 16 and plane.max() >> 14 and not spare_low_bits(plane, 16)
        return -60 * _excess(plane) - 3 * bool(full)
    luma = samples[..., : packing.pixels].reshape(*samples.shape[:2], -1)
    same = packing.kind == "yuv" and (samples[..., -1] == samples[..., -2]).mean() > 0.9
    tinted = same and abs(samples[..., -1].mean() / (1 << packing.bits[0]) - 0.5) > 0.01
    return -60 * _excess(luma) - 6 * bool(tinted)


def _excess(plane: Array) -> float:
    """How much more often a sample differs from the next than from one a little further on."""
    unequal = [float((plane[..., k:] != plane[..., :-k]).mean()) for k in (1, 2, 3, 4)]
    return unequal[0] - min(unequal)


def judge(packing: Packing, patch: Array, drawn: bool) -> float:
    """Scores a packing on (bands, rows, bytes) from `patches`."""
    if packing.kind == "other":
        return 0.0
    samples = packing.samples(patch)
    measure = {"rgb": _rgb, "yuv": _yuv}.get(packing.kind, _single)
    cost, points = measure(packing, samples)
    if drawn:
        # Bytes that are all alike make flat pixels of any size, and the smallest is meant.
        alike = packing.size > 1 and (patch[..., 1:] == patch[..., :-1]).mean() > 0.75
        points = _flatness(packing, samples) - 4 * alike + points / 8
    if packing.kind in ("rgb", "yuv") and len(packing.bits) > packing.pixels + 2:
        spare = _cost(samples[..., -1], packing.bits[-1])
        cost += spare
        points -= 8 * (spare > 0 and spare > 0.05 * cost)
    if packing.is_mipi:
        # The low bits that close a MIPI group have nothing to do with the sample before them.
        last, tail = (patch[..., k :: packing.size] for k in (packing.pixels - 1, packing.pixels))
        points -= 15 * (
            correlation(last, tail) > 0.4 and not spare_low_bits(samples, packing.bits[0])
        )
    return points - packing.rarity - _POINTS_PER_LOG_BITS * math.log(cost / packing.size + 0.3)


def clarity(packing: Packing, samples: Array) -> float:
    """From 0 to 1, how much more alike neighbours are than samples far apart: 0 for noise."""
    plane = samples[..., 1 if packing.kind == "rgb" else 0]
    near = (plane[..., 2:] - plane[..., :-2], plane[:, 2:] - plane[:, :-2])
    far = plane - np.roll(plane, (len(plane) // 2, plane.shape[-1] // 4 * 2), (0, 2))
    spread, *steps = (float(np.abs(each).mean()) + 0.01 for each in (far, *near))
    return clip(math.log(spread / max(steps)) / 0.6, 0, 1)
