"""Colour matrices, and the floating-point stage that applies them at any depth."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._formats.colorspaces import MATRICES
from .graph import TYPE_NAMES, outputs, stage, struct
from .picture import Channel, Coding

Matrix = NDArray[np.float64]


def rgb_to_yuv(name: str) -> Matrix:
    red, blue = MATRICES[name]
    luma = np.array([red, 1 - red - blue, blue])
    identity = np.eye(3)
    return np.stack(
        [luma, (identity[2] - luma) / (2 - 2 * blue), (identity[0] - luma) / (2 - 2 * red)]
    )


def yuv_to_rgb(name: str) -> Matrix:
    red, blue = MATRICES[name]
    green, to_red, to_blue = 1 - red - blue, 2 - 2 * red, 2 - 2 * blue
    return np.array(
        [[1, 0, to_red], [1, -to_blue * blue / green, -to_red * red / green], [1, to_blue, 0]]
    )


def transform(channels: Sequence[Channel], matrix: Matrix, to: Sequence[Coding]) -> list[Channel]:
    """Three channels to three, or to one. The results are clamped to their codings."""
    if len({channel.line.size for channel in channels}) > 1:
        channels = [each.widened() if each.line.size == 1 else each for each in channels]
    zeros, spans, _ = np.array([channel.coding for channel in channels]).T
    new_zeros, new_spans, tops = np.array(to).T
    weights = new_spans[:, None] * matrix / spans
    bias = new_zeros - weights @ zeros + 0.5
    params = struct("vk_matrix", weights=weights.tolist(), bias=bias.tolist(), top=tops.tolist())
    lines = [channel.line for channel in channels]
    kernel = f"matrix{len(to)}_{lines[0].type}_{TYPE_NAMES[to[0].size]}"
    made = outputs(stage(kernel, lines, params), to[0].size, len(to))
    return list(map(Channel, made, to))
