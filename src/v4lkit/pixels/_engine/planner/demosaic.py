"""The stages that lead from a mosaic to R, G and B. csrc/convert/kernels/bayer has their kernels.

Samples go through them as 16-bit integers where that is precise enough, and otherwise in 32 bits.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...._native._convert import lib
from .graph import Line, apply, ceil_div, outputs, stage, struct
from .matrix import Matrix
from .picture import FULL8, Channel, Coding

_FUSED = {1: ("RGB", "BGR", "RGBX", "BGRX"), 2: ("RGB", "BGR")}
# The last stage of "best" reads a row of the mosaic again after the first has gone five further.
_ROWS_FOR_BEST = 8


@dataclass(frozen=True, eq=False)
class Samples:
    """What split rows hold (split.h has the kinds), and the fields of their vk_bayer_split."""

    kind: str
    fields: dict[str, Any]
    shading: Callable[[int], dict[str, Any]] | None = None
    """For wide rows: gives the fields of a vk_bayer_shading that has a certain reach."""

    @classmethod
    def wide(cls, levels: Any, method: str) -> "Samples":
        """`levels` is None if each frame brings its own."""
        fields = {"levels": {} if levels is None else levels[0]}
        return cls("floats" if method == "best" else "fixed", fields)

    @classmethod
    def narrow(cls, coding: Coding, method: str, to: Coding) -> "Samples | None":
        """For samples that only change their depth, if this method can do with 16 bits."""
        top = coding.top
        if method == "best" or coding != (0, top, top):
            return None
        if coding == to == FULL8:
            return cls("bytes", {})
        if top < 1023:
            return None
        if to == FULL8:
            shift = top.bit_length() - 10
            fraction = ceil_div(4 * 255 << 16 + shift, top)
            return cls("quarters", {"top": top, "whole": shift, "fraction": fraction})
        whole, rest = divmod(to.top, top)
        fields = {"top": top, "whole": whole, "fraction": round(32768 * rest / top)}
        return cls("words", fields) if method == "fast" else None


def _around(line: Line, reach: int) -> list[Line]:
    """The rows above and below each row, and itself, mirrored about the first and the last."""
    rows = np.pad(np.arange(line.height), reach, mode="reflect")
    return [line.take(rows[at : at + line.height]) for at in range(2 * reach + 1)]


def unclamped(line: Line) -> Line:
    """Skips a stage that only clamps words, since splitting does that too."""
    made = line.stage
    if made.kernel == "read_words" and not (made.params.swap or made.params.shift):
        return made.inputs[0].seen_like(line)
    return line


def _split(mosaic: Line, samples: Samples, reach: int, slots: int = 1) -> Line:
    """`reach` is in pairs of samples."""
    line, margin = unclamped(mosaic), lib.VK_BAYER_MARGIN
    size = 4 if "levels" in samples.fields else 2
    half = (ceil_div(ceil_div(line.width, 2) * size, margin) + 2) * margin // size
    params = struct("vk_bayer_split", reach=reach, **samples.fields)
    kernel = f"bayer_split_{line.type}_{samples.kind}"
    if samples.shading is None:
        return apply(kernel, [line], size, params, width=2 * half, slots=slots)
    rows, fields = apply(kernel, [line], size, params, width=2 * half), samples.shading(reach)
    shading, keep = struct("vk_bayer_shading", **fields), tuple(fields.values())
    return apply(f"bayer_shade_{samples.kind}", [rows], size, shading, keep=keep, slots=slots)


def _rows_to_filter(
    mosaic: Line, site: bool, method: str, samples: Samples, top: int
) -> list[Line]:
    mosaic = mosaic.take([0, 0]) if mosaic.height == 1 else mosaic
    if method != "best":
        return _around(_split(mosaic, samples, 1), 1 if method == "fast" else 2)
    split = _split(mosaic, samples, 3, _ROWS_FOR_BEST)
    params = struct("vk_bayer_green", site=site, pairs=ceil_div(mosaic.width, 2), least=top / 1024)
    across, down = outputs(stage("bayer_differences", _around(split, 2), params), 4, 2)
    green = apply("bayer_green", _around(across, 1) + _around(down, 2), 2, params)
    return [*_around(green, 1), split]


def _mixing(matrix: Matrix | None) -> dict[str, Any]:
    if matrix is None:
        return {}
    # Wide samples come with the half that rounds, and must leave with it.
    halves = (1 - matrix.sum(axis=1)) / 2
    return {"mixes": True, "matrix": np.column_stack([matrix, halves]).tolist()}


def demosaic(
    mosaic: Line, order: str, method: str, samples: Samples, matrix: Matrix | None, to: Coding
) -> list[Channel]:
    """`samples` must lead to the coding `to`, and be wide if there is a colour matrix."""
    site, wanted = order[0] == "G", np.arange(mosaic.height)
    rows = _rows_to_filter(mosaic, site, method, samples, to.top)
    name = f"bayer_{method}_{samples.kind}"

    def params(first: str) -> Any:
        mixing = _mixing(matrix if matrix is None or first == "R" else matrix[::-1, ::-1])
        return struct("vk_bayer", site=site, swap=first not in order[:2], **mixing)

    def fuse(channels: str) -> Line | None:
        if channels not in _FUSED[to.size]:
            return None
        size = len(channels) * to.size
        return apply(f"{name}_rgb{size}", rows, size, params(channels[0]), width=mosaic.width)

    planar = stage(f"{name}_planar{8 * to.size}", rows, params("R"), width=mosaic.width, fuse=fuse)
    return [Channel(line.take(wanted), to) for line in outputs(planar, to.size, 3)]


def demosaic_to_octaves(
    mosaic: Line, order: str, method: str, samples: Samples, matrix: Matrix | None
) -> list[Line]:
    """R, G and B for a gamma curve (see curve.h), from wide samples whose white is 65536."""
    site = order[0] == "G"
    rows = _rows_to_filter(mosaic, site, method, samples, 65535)
    weights = (np.eye(3) if matrix is None else matrix).tolist()
    fields = {"swap": "R" not in order[:2], "mixes": matrix is not None, "matrix": weights}
    params = struct("vk_bayer", site=site, **fields)
    made = stage(f"bayer_{method}_{samples.kind}_octaves", rows, params, width=mosaic.width)
    return [line.take(np.arange(mosaic.height)) for line in outputs(made, 2, 3)]


def monochrome(gray: Line, samples: Samples) -> Line:
    """The words that fixed samples give where there is nothing to interpolate."""
    return apply("bayer_unsplit", [_split(gray, samples, 0)], 2, width=gray.width)
