"""How well a packing explains some rows.

The right reading of the bytes is the one that compresses best, because only there do neighbours
resemble each other. Readings that compress alike are told apart by what holds for any photograph:
its colours share their edges, chroma is calm, and the two greens of a mosaic agree.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .common import Array, clip, correlation
from .packings import Packing

RULED_OUT = 12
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


def entropy(steps: Array, bits: int) -> float:
    """The bits needed to code each step."""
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
    return (entropy(across, bits) + entropy(down, bits)) / 2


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


def _ripple(plane: Array, period: int, step: int = 1) -> float:
    """The share of rows in which the level depends on the column, modulo `period`.

    No picture does that, so it shows where channels or packed bits lie, even deep in noise.
    """
    count = (plane.shape[-1] - step) // period
    if count < 8:
        return 0.0
    plane = plane[:, 1:3].astype(np.float32)
    steps = (plane[..., step:] - plane[..., :-step])[..., : count * period]
    lanes = steps.reshape(-1, count, period)
    between, within = lanes.mean(axis=1).var(axis=1, ddof=1), lanes.var(axis=(1, 2))
    # A sensor's columns differ by a little too.
    level = plane.mean(axis=-1).ravel()
    return float(((between * count > 8 * within) & (between > (level / 64) ** 2)).mean())


def _against(ripple: float) -> float:
    """The points lost by a reading that leaves this much of a ripple unexplained."""
    return clip(40 * (ripple - 0.15), 0, RULED_OUT)


def byte_periods(bands: Array) -> dict[int, float]:
    """For each prime, the points lost by a packing whose groups are not a multiple of it."""
    patch = patches(bands, 1)
    ripples = {period: _ripple(patch, period) for period in (3, 5, 7)} | {2: _ripple(patch, 4)}
    return {period: _against(ripple) for period, ripple in ripples.items()}


def unexplained(packing: Packing, periods: dict[int, float]) -> float:
    # Single bytes may be a mosaic, which is judged by itself.
    size = packing.size if packing.size > 1 else 2
    return max((lost for each, lost in periods.items() if size % each), default=0)


def _uneven(plane: Array, allowed: float = 0.6) -> float:
    """The points lost if some columns are always rougher than others, as misread bits are."""
    steps = np.abs(plane[..., 2:] - plane[..., :-2])
    columns = np.log1p(steps, dtype=np.float32).mean(axis=(0, 1))
    spreads = [0.0]
    for period in (6, 8, 10):
        if len(columns) >= 4 * period:
            lanes = columns[: len(columns) // period * period].reshape(-1, period)
            spreads.append(float(np.ptp(lanes.mean(axis=0))))
    return clip(15 * (max(spreads) - allowed), 0, 15)


def _one_is_noise(planes: Iterable[Array], bits: int) -> float:
    """The points lost if one channel jumps about and another is calm: it is low bits, misread."""
    steps = np.abs(np.diff([each[:, :2] for each in planes]))
    # A flat border says nothing either way.
    busy = steps.sum(axis=(1, 2, 3)) / (steps.any(axis=0).sum() + 1) / (1 << bits)
    return 15.0 if busy.max() > 1 / 6 and busy.min() < busy.max() / 4 else 0.0


def _channels_show(samples: Array) -> bool:
    """Whether a step from one sample to the next depends on its place in the pixel.

    A grey or Bayer row can be cut into threes too, but there it makes no difference where.
    """
    steps = np.diff(samples[:, :2].reshape(len(samples), 2, -1))
    lanes = steps[..., : steps.shape[-1] // 3 * 3].reshape(len(samples), -1, 3).astype(np.float32)
    # The ratio of these variances is about 1 by chance.
    ratios = [
        lanes.shape[1] * each.mean(axis=1).var(axis=1, ddof=1) / (each.var(axis=(1, 2)) + 1e-6)
        for each in (lanes, np.abs(lanes))
    ]
    return bool(np.mean(ratios, axis=1).max() > 3)


def _one_is_coarse(samples: Array) -> float:
    """The points lost if only some bytes never use their low bits: they end left-aligned words."""
    lanes = samples.reshape(-1, samples.shape[-1])
    varies = lanes.min(axis=0) < lanes.max(axis=0)
    coarse = (np.bitwise_or.reduce(lanes, axis=0) & 15 == 0)[varies]
    return 15.0 if coarse.any() and not coarse.all() else 0.0


def blurred(plane: Array, across: int = 8) -> Array:
    """The means of blocks of samples, as wide as `across` and as high as a band."""
    count = max(plane.shape[-1] // across, 1)
    blocks = plane[..., : count * across].reshape(
        len(plane), -1, count, min(across, plane.shape[-1])
    )
    means: Array = blocks.mean(axis=(1, 3), dtype=np.float32)
    return means


def _two_samples(plane: Array) -> float:
    """The points lost if 16-bit words look like pairs of 8-bit samples.

    Where the high byte of a true word moves by more than one, its low byte can be anything.
    """
    steps = np.abs((plane >> 8)[..., 2:] - (plane >> 8)[..., :-2]) > 1
    if steps.sum() < 50 or spare_low_bits(plane, 16) >= 4:
        return 0.0
    low = (plane[..., 2:] - plane[..., :-2])[steps].astype(np.int8)
    return clip(50 - float(np.abs(low.astype(np.int16)).mean()), 0, 30) / 2


def _greens_apart(plane: Array) -> float:
    """The log of how much more the two greens of a band differ in level than two rows of one do.

    Noise hides that from single samples, as when the halves of a row are taken for two rows.
    """
    count = plane.shape[-1] // 2 * 2
    levels = plane[:, :4, :count].reshape(len(plane), 4, -1, 2).mean(axis=2)
    greens = np.abs(levels[:, 0] - levels[:, 1, ::-1]).min(axis=1).mean()
    # The two greens of a real sensor differ by a few per cent.
    allowed = np.abs(levels[:, :2] - levels[:, 2:]).mean() + levels.mean() / 32
    return math.log((greens + 0.3) / (allowed + 0.3))


def _single(packing: Packing, samples: Array) -> tuple[float, float]:
    plane, bits = samples.reshape(*samples.shape[:2], -1), packing.bits[0]
    cost = min(_cost(plane, bits), _cost(plane, bits, 2)) * packing.pixels
    carrier = clip(max((_carrier(plane) - 0.04) * 150, (_ripple(plane, 2) - 0.25) * 40), -6, 12)
    points = -_two_samples(plane) if packing.in_words else 0.0
    # In a mosaic, red and blue have columns of their own, and one may be the rougher.
    uneven = _uneven(plane, 0.8) if packing.kind == "mosaic" else _uneven(plane)
    points -= max(_against(_ripple(plane, 4, 2)), uneven)
    if packing.kind == "mono":
        return cost, points - max(carrier, 0)
    alike = float(np.abs(plane[..., 2:] - plane[..., :-2]).mean())
    alike += float(np.abs(plane[:, 2:] - plane[:, :-2]).mean())
    # Band offsets are any rows, so each band has its own green diagonal.
    top, bottom = plane[:, 0:-1:2], plane[:, 1::2]
    gaps = [np.abs(top[..., k::2] - bottom[..., 1 - k :: 2]).mean(axis=(1, 2)) for k in (0, 1)]
    green = float(np.minimum(*gaps).mean())
    unlike = max(math.log((green + 0.3) / (alike / 2 + 0.3)), _greens_apart(plane))
    return cost, points + min(carrier, 0) - clip(20 * (unlike - 0.25), 0, 25)


def _rgb(packing: Packing, samples: Array) -> tuple[float, float]:
    red, green, blue = (samples[..., k] for k in range(3))
    depths = (packing.bits * 3)[:3]
    coarse = depths[0] < 8
    # Coarse samples are often dithered, with a pattern that repeats every other pixel.
    steps = (1, 2) if coarse else (1,)
    cost = min(_cost(green, depths[1], step) for step in steps)
    for plane, bits in ((red, depths[0]), (blue, depths[2])):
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
    # Noise hides the edges, but not the broad changes of light that all colours share.
    broad = [blurred(plane, 16) for plane in (red, green, blue)]
    shared = max(shared, min(correlation(broad[1], each) for each in broad[::2]) - 0.5)
    points = -clip(80 * (0.22 - shared), 0, 14)
    if coarse:
        # Read wrongly, the lower fields are low bits of something, and wrap around all the time.
        busy = [
            np.square(samples[..., 4:, k] - samples[..., :-4, k]).mean() / 4 ** packing.bits[k]
            for k in range(3)
        ]
        uneven = math.log((max(busy) + 1e-4) / (min(busy) + 1e-4))
        points = points / 2 + clip(14 - 7 * uneven - 300 * max(max(busy) - 0.06, 0), -9, 11)
    else:
        points -= _one_is_noise((red, green, blue), packing.bits[0])
        points -= _two_samples(green) if packing.in_words else 0
        points -= 8 * (samples.shape[-1] == 3 and not _channels_show(samples))
    return cost, points


def _yuv(packing: Packing, samples: Array) -> tuple[float, float]:
    luma = samples[..., : packing.lumas].reshape(*samples.shape[:2], -1)
    chroma = samples[..., packing.lumas], samples[..., packing.lumas + 1]
    bits = packing.bits[0]
    cost = _cost(luma, bits) * packing.lumas + sum(_cost(plane, bits) for plane in chroma)
    cost *= packing.pixels / packing.lumas
    busy = max(map(_activity, chroma)) / (_activity(samples[..., 0]) + 0.1)
    # On a plain wall the chroma can be the noisier, but the light still changes more than the hue.
    light, *hues = (float(blurred(each, 16).std()) for each in (samples[..., 0], *chroma))
    busy = math.sqrt(busy * max(hues) / (light + 0.1))
    tint = max(float(np.abs((plane >> bits - 8) - 128).mean()) for plane in chroma)
    points = -clip(15 * (busy - 0.7), 0, 20) - clip((tint - 55) / 3, 0, 20)
    return cost, points - _one_is_noise(np.moveaxis(samples, -1, 0), bits) - _uneven(luma)


def _flatness(packing: Packing, samples: Array) -> float:
    """Test patterns break the rules of photographs, but read rightly their areas are flat."""
    plane = samples.reshape(*samples.shape[:2], -1)
    if packing.kind == "mosaic":
        top, bottom = plane[:, 0:-1:2], plane[:, 1::2]
        uneven = [(top[..., k::2] != bottom[..., 1 - k :: 2]).mean(axis=(1, 2)) for k in (0, 1)]
        plain = bool((plane[..., 1:] == plane[..., :-1]).mean() > 0.75)
        # In a black frame, specks of noise make any two samples differ as often.
        specks = float((plane[..., 2:] != plane[..., :-2]).mean())
        return (
            -60 * max(float(np.minimum(*uneven).mean()) - specks, 0)
            - 6 * plain
            - 6 * bool(plane.min() == plane.max())
        )
    if packing.kind == "mono":
        # 16-bit colours are flat as gray too, but gray rarely fills all the bits of a word.
        full = packing.in_words and plane.max() >> 14 and not spare_low_bits(plane, 16)
        return -60 * _excess(plane) - 3 * bool(full)
    if packing.kind == "rgb":
        return -60 * max(_excess(samples[..., k]) for k in range(3))
    luma = samples[..., : packing.lumas].reshape(*samples.shape[:2], -1)
    same = (samples[..., -1] == samples[..., -2]).mean() > 0.9
    tinted = same and abs(samples[..., -1].mean() / (1 << packing.bits[0]) - 0.5) > 0.01
    return -60 * _excess(luma) - 6 * bool(tinted)


def _excess(plane: Array) -> float:
    """How much more often a sample differs from the next than from one a little further on."""
    unequal = [float((plane[..., k:] != plane[..., :-k]).mean()) for k in (1, 2, 3, 4)]
    return unequal[0] - min(unequal)


class Verdict(NamedTuple):
    """`faults` is the part of the points lost by being rare, or breaking the rules of pictures."""

    points: float
    faults: float


def judge(packing: Packing, patch: Array, drawn: bool, periods: dict[int, float]) -> Verdict:
    """Scores a packing on (bands, rows, bytes) from `patches`."""
    if packing.kind == "other" or patch.shape[-1] < 2 * packing.size:
        return Verdict(0.0 if packing.kind == "other" else -math.inf, 0.0)
    samples = packing.samples(patch)
    measure = {"rgb": _rgb, "yuv": _yuv}.get(packing.kind, _single)
    cost, points = measure(packing, samples)
    if drawn:
        # Bytes that are all alike make flat pixels of any size, and the smallest is meant.
        alike = packing.size > 1 and (patch[..., 1:] == patch[..., :-1]).mean() > 0.75
        points = _flatness(packing, samples) - 4 * alike + points / 8
    elif packing.kind in ("rgb", "yuv") and {*packing.bits} == {8}:
        points -= _one_is_coarse(samples)
    points -= unexplained(packing, periods)
    if packing.kind in ("rgb", "yuv") and samples.shape[-1] > packing.lumas + 2:
        spare = _cost(samples[..., -1], packing.bits[-1])
        cost += spare
        points -= 8 * (spare > 0 and spare > 0.05 * cost)
    if packing.kind == "yuv" and packing.in_words and packing.pixels == 2:
        # Y210 and its kin leave the low bits of each word empty.
        points -= 10 * (not spare_low_bits(samples, 16))
    if packing.unused_bits.any():
        stray: Array = patch.reshape(-1, packing.size) & packing.unused_bits
        cost += 2 * float(np.unpackbits(stray, axis=1).mean(axis=0).sum())
        points -= 10 * bool(stray.any(axis=1).mean() > 0.05)
    if packing.method[0] == "mipi":
        # The low bits that close a MIPI group have nothing to do with the sample before them.
        last, tail = (patch[..., k :: packing.size] for k in (packing.pixels - 1, packing.pixels))
        points -= 15 * (
            correlation(last, tail) > 0.4 and not spare_low_bits(samples, packing.bits[0])
        )
    coding = _POINTS_PER_LOG_BITS * math.log(cost / packing.size + 0.3)
    return Verdict(
        points - packing.rarity - coding, 0.0 if drawn else packing.rarity - min(points, 0)
    )


def upright(samples: Array) -> float:
    """The log of how much more a sample is like the one below than like one far to that side."""
    above, below = samples[:, :-2], samples[:, 2:]
    aside = np.roll(below, samples.shape[2] // 4 * 2, axis=2)
    own, other = (float(np.abs(above - each).mean()) + 0.05 for each in (below, aside))
    return math.log(other / own)
