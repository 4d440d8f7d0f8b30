"""What every stage shares: the hints, reading rows, and what real layouts tend to look like.

Each stage gives *points*, roughly the logarithm of a likelihood, and a candidate's points are the
sum over the stages. A difference of 1 is a lean; a difference of 5 is decisive.
"""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...pixels import PixelFormat
from .._reading.sources import Source

Array = NDArray[Any]

MAX_HEADER = 65536
ALIGNMENTS = tuple(1 << bits for bits in range(2, 13))

STANDARD_SIZES = frozenset(
    (int(width), int(height))
    for width, height in (
        size.split("x")
        for size in """
        80x60 128x96 160x120 176x144 256x192 320x180 320x240 352x240 352x288 384x288 400x400
        424x240 480x270 480x272 480x360 640x360 640x400 640x480 640x512 704x480 704x576 720x480
        720x576 752x480 800x480 800x600 848x480 854x480 960x540 960x720 1024x576 1024x768
        1280x720 1280x800 1280x960 1280x1024 1296x972 1332x990 1366x768 1440x1080 1456x1088
        1536x864 1600x900 1600x1200 1600x1300 1640x1232 1920x1080 1920x1200 1920x1280 2028x1080
        2028x1520 2048x1080 2048x1536 2304x1296 2448x2048 2560x1440 2560x1920 2592x1944 2688x1520
        3264x2448 3280x2464 3840x2160 3864x2192 4032x3024 4056x3040 4096x2160 4096x3072 4208x3120
        4608x2592 4656x3496 5472x3648 7680x4320
        """.split()  # noqa: SIM905
    )
)
STANDARD_WIDTHS = frozenset(width for width, _ in STANDARD_SIZES)
_STANDARD_ASPECTS = (1, 4 / 3, 3 / 2, 16 / 9, 3 / 4, 2 / 3, 9 / 16)


@dataclass(frozen=True)
class Hints:
    """What the user knows. None is unknown."""

    pixel_format: PixelFormat | None = None
    width: int | None = None
    height: int | None = None
    stride: int | None = None
    frames: int | None = None
    header: int | None = None
    depth: int | None = None
    shift: int | None = None
    byteorder: str | None = None


def align(value: int, multiple: int) -> int:
    return -(-value // multiple) * multiple


def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def read(source: Source, offset: int, count: int) -> Array:
    return np.frombuffer(source.read(offset, count), np.uint8)


def read_bands(source: Source, offsets: Any, rows: int, pitch: int) -> Array:
    """`rows` rows from each offset, as (bands, rows, pitch). Past the end the bytes are 0."""
    count = rows * pitch
    data = b"".join(source.read(int(offset), count).ljust(count, b"\0") for offset in offsets)
    return np.frombuffer(data, np.uint8).reshape(-1, rows, pitch)


def spread(first: int, last: int, count: int) -> Array:
    """Up to `count` different integers, evenly from `first` to `last`."""
    return np.unique(np.linspace(first, max(first, last), count).astype(np.int64))


def distance(a: Array, b: Array) -> Array:
    """|a - b|, for unsigned types too."""
    result: Array = np.maximum(a, b) - np.minimum(a, b)
    return result


def log1p(values: Array) -> Array:
    """In float32. numpy's own is several times slower, having no vector form on most CPUs."""
    result: Array = np.add(values, 1, dtype=np.float32)
    return np.log(result, out=result)


def correlation(a: Array, b: Array) -> float:
    a, b = (each.ravel() - each.mean(dtype=np.float32) for each in (a, b))
    return float((a * b).mean() / math.sqrt(float((a * a).mean() * (b * b).mean()) + 1e-12))


def looks_random(steps: Array, axis: int) -> Array:
    """Whether bytes this far apart could be random, which are 85 apart on average."""
    result: Array = (steps.mean(axis) > 65) & ((steps == 0).mean(axis) < 0.1)
    return result


@functools.lru_cache(maxsize=1024)
def size_points(width: int, height: int) -> float:
    """How usual a picture size is."""
    if (width, height) in STANDARD_SIZES:
        return 5.0
    aspect = width / height
    points = -2.0 * math.log(aspect / 1.2) ** 2 - 1.5 * (width % 2 + height % 2)
    points += 0.4 * (width % 8 == 0) + 0.4 * (height % 8 == 0) + 0.7 * (width in STANDARD_WIDTHS)
    return points + 0.7 * any(abs(aspect / each - 1) < 0.001 for each in _STANDARD_ASPECTS)
