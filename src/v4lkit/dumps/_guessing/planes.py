"""The chroma planes that may follow a luma plane, and whether the bytes there look like them."""

import math
from dataclasses import dataclass

import numpy as np

from ...pixels import PixelFormat
from ...pixels._internal import storage_of
from .._reading.sources import Source
from .common import Array, clip, correlation, log1p, read_bands, spread
from .packings import Packing
from .texture import blurred


@dataclass(frozen=True)
class Chroma:
    """`planes` planes, subsampled by `across` and `down`. One plane holds U and V in turn.

    `names` are with U first and with V first; `deep` is the name for 16-bit words, and
    `packed` for a stream of 10-bit samples.
    """

    planes: int
    across: int
    down: int
    names: tuple[str, ...]
    deep: str | None
    rarity: float
    packed: str | None = None

    def follows(self, luma: Packing) -> bool:
        """Whether there is a pixel format with such planes."""
        return bool(self.packed if luma.packed else self.deep if luma.in_words else True)

    def stride(self, luma_stride: int) -> int:
        return -(-luma_stride // self.across) * (2 // self.planes)

    def rows(self, height: int) -> int:
        return -(-height // self.down)


CHROMAS = (
    Chroma(1, 2, 2, ("NV12", "NV21"), "P0{}", 0, "NV15"),
    Chroma(2, 2, 2, ("YUV420", "YVU420"), "YUV420P{}", 0.2),
    Chroma(1, 2, 1, ("NV16", "NV61"), None, 1, "NV20"),
    Chroma(2, 2, 1, ("YUV422P", "YVU422M"), "YUV422P{}", 1),
    Chroma(1, 1, 1, ("NV24", "NV42"), None, 2),
    Chroma(2, 1, 1, ("YUV444M", "YVU444M"), "YUV444P{}", 1.5),
    Chroma(2, 4, 1, ("YUV411P",), None, 3),
    Chroma(2, 4, 4, ("YUV410", "YVU410"), None, 3),
)


def chroma_of(pixel: PixelFormat) -> Chroma | None:
    further = storage_of(pixel).planes[1:]
    for chroma in CHROMAS:
        shape = chroma.planes, chroma.across, chroma.down
        if shape == (len(further), *pixel.subsampling) and further[0].samples[:1] in ("U", "V"):
            return chroma
    return None


@dataclass(frozen=True)
class Look:
    """`warmth` is the mean of the second chroma less the first, on a scale of 255."""

    points: float
    warmth: float


def _roughness(a: Array, b: Array) -> float:
    return float(log1p(np.abs(a - b)).mean()) + 0.05


def judge_chroma(
    source: Source,
    packing: Packing,
    chroma: Chroma,
    size: tuple[int, int],
    offsets: tuple[int, ...],
    strides: tuple[int, ...],
) -> Look:
    """Scores the planes at `offsets` in the file as the chroma of the first of them."""
    width, height = size
    rows = spread(1, chroma.rows(height) - 6, 16)
    count = width // chroma.across
    luma = read_bands(source, offsets[0] + rows * chroma.down * strides[0], 1, strides[0])
    luma = packing.samples(luma).reshape(len(rows), -1)[:, : count * chroma.across : chroma.across]
    stride = strides[1] // packing.size * packing.pixels
    used = count * (2 // chroma.planes)
    bands = np.concatenate(
        [read_bands(source, at + rows * strides[1], 5, strides[1]) for at in offsets[1:]]
    )
    scale = 1.0 if packing.size == 1 else 256 / (1 << max(int(luma.max()).bit_length(), 10))
    flat = packing.samples(bands).reshape(len(bands), -1) * np.float32(scale)
    luma = luma * np.float32(scale)
    first = flat[:, :used]

    # Samples resemble their neighbours in the same plane more than any others.
    beside = [_roughness(first, flat[:, lag : lag + used]) for lag in (1, 2)]
    own, other = beside if chroma.planes == 2 else beside[::-1]
    points = 12 * clip(math.log(other / own), -1.5, 0.1)
    lags = (stride, stride // 4, stride // 2, stride * 2, stride * 4)
    own, *others = (_roughness(first, flat[:, lag : lag + used]) for lag in lags)
    points += 12 * clip(math.log(min(others) / own), -1.5, 0.1)

    if offsets[1] - offsets[0] > height * strides[0]:
        # Padding whose chroma is neutral was drawn on purpose: it is a bar in the picture.
        below = read_bands(source, [offsets[1] + (chroma.rows(height) + 1) * strides[1]], 1, 64)
        points -= 6 * bool(np.abs(packing.samples(below) * scale - 128).mean() < 2)

    u, v = np.split(first, 2) if chroma.planes == 2 else (first[:, 0::2], first[:, 1::2])
    edges = np.abs(np.diff(u)) + np.abs(np.diff(v))
    luma_edges = np.abs(np.diff(luma))
    tint = max(float(np.abs(plane - 128).mean()) for plane in (u, v))
    if tint < 1:
        return Look(points + 6, 0)
    shared = correlation(log1p(edges), log1p(luma_edges))
    busy = float(edges.mean() / 2 / (luma_edges.mean() + 0.1))
    # Noise is as busy in chroma as in luma, but the picture itself varies less there.
    u_level, v_level, level = (blurred(each[:, None], 16) for each in (u, v, luma))
    busy = min(busy, float(u_level.std() + v_level.std()) / (float(level.std()) + 0.1) * 0.7)
    points += clip(20 * (shared - 0.05), -2, 5) - clip((tint - 55) / 4, 0, 10)
    if busy > 0.7:
        # It may be the next frame of a gray clip.
        points -= (
            3 + 10 * (shared < 0.4) + 20 * (min(correlation(plane, luma) for plane in (u, v)) > 0.5)
        )
    return Look(points, float((v - u).mean()))
