"""What every stage shares: the hints, and reading and comparing rows.

Each stage gives *points*, roughly the logarithm of a likelihood, and a candidate's points are the
sum over the stages. A difference of 1 is a lean; a difference of 5 is decisive.
"""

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
