"""Reads a frame's samples as they are, with no scaling."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._errors import FormatError
from .._formats.format import Format
from .._formats.types import Bytes
from .planner.native_plan import NativePlan, sinks_for
from .planner.read import read, twenty_bit_halves

_ORDER = "RGBYZDHSUVIA"


@functools.lru_cache(maxsize=8)
def _plan(fmt: Format) -> tuple[NativePlan, list[tuple[int, int, int]]]:
    picture = read(fmt, 0, fmt.width, expand=False)
    lines = [picture[letter].line for letter in _ORDER if letter in picture.channels]
    if fmt.pixel_format.depth == 20:
        lines = [twenty_bit_halves(fmt)]
    layout = [(0, line.nbytes, line.nbytes, line.height) for line in lines]
    plan = NativePlan(sinks_for(lines), fmt, layout, 0, 0)
    return plan, [(line.height, line.width, line.size) for line in lines]


@functools.lru_cache(maxsize=8)
def sample_peaks(fmt: Format) -> dict[str, int]:
    """The letter of each channel that `read_samples` gives, and the largest value it can have."""
    channels = read(fmt, 0, fmt.width, expand=False).channels
    if fmt.pixel_format.depth == 20:
        return {"Y": 2**20 - 1}
    return {letter: channels[letter].coding.top for letter in _ORDER if letter in channels}


def read_samples(planes: Sequence[Bytes], fmt: Format) -> Any:
    if fmt.pixel_format.compressed:
        raise FormatError(f"{fmt.pixel_format} is compressed, so it has no samples: use to().")
    plan, shapes = _plan(fmt)
    arrays = [np.empty((height, width), f"u{size}") for height, width, size in shapes]
    plan.run(planes, [array.view(np.uint8) for array in arrays])
    if fmt.pixel_format.depth == 20:
        return arrays[0][:, ::2] | arrays[0][:, 1::2].astype(np.uint32) << 10
    if fmt.pixel_format.depth > 8:
        arrays = [array.astype(np.uint16, copy=False) for array in arrays]
    if len({shape[:2] for shape in shapes}) > 1:
        return tuple(arrays)
    return arrays[0] if len(arrays) == 1 else np.stack(arrays, axis=-1)
