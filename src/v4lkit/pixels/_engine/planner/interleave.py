"""Splits and joins interleaved samples. Joining what was just split skips both steps."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...._native._convert import ffi
from .graph import Line, apply, constant, outputs, share_a_view, stage, struct


def split(line: Line, count: int) -> list[Line]:
    if count == 1:
        return [line]
    made = stage(f"split{count}_{line.type}", [line.cast(count * line.size)])
    return outputs(made, line.size, count)


def unsplit(lines: Sequence[Line]) -> tuple[Line, list[int]] | None:
    """The interleaved line that these were split from, and the place of each in a group."""
    first = lines[0]
    if not (first.stage.kernel.startswith(("split2", "split3", "split4_")) and share_a_view(lines)):
        return None
    return first.stage.inputs[0].seen_like(first), [line.output for line in lines]


def _reordered(line: Line, order: Sequence[int | None]) -> Line:
    places = (np.arange(16)[:, None] * line.size + np.array(order)).reshape(3, 1, 16)
    picks = np.where(places // 16 == np.arange(4)[:, None], places % 16, 128)
    params = struct("vk_reorder", order=list(order), picks=picks.tolist())
    return apply(f"reorder{line.size}", [line], 3, params)


def regroup(line: Line, order: Sequence[int | None], size: int = 1) -> Line:
    """Makes each element of `line` into these of its bytes; None is a byte of all ones."""
    if list(order) == list(range(line.size)):
        return line.cast(size)
    if len(order) == 3 and line.size in (1, 3, 4) and None not in order:
        return _reordered(line, order).cast(size)
    groups = 16 // max(line.size, len(order))
    picks = [128 if at is None else at + g * line.size for g in range(groups) for at in order]
    params = struct(
        "vk_regroup",
        order=picks,
        fill=[255 if pick == 128 else 0 for pick in picks],
        in_step=groups * line.size,
        out_step=len(picks),
    )
    return apply("regroup", [line.cast(1)], 1, params, width=line.width * len(order)).cast(size)


def _fused(lines: Sequence[Line | None], present: Sequence[Line]) -> Line | None:
    first = present[0]
    if first.stage.fuse and share_a_view(present):
        order = "".join("X" if line is None else "RGB"[line.output] for line in lines)
        whole = first.stage.fuse(order)
        return whole and whole.seen_like(first)
    if len(lines) == len(present) == 3 and all(x.stage.kernel == "read_field" for x in present):
        words = [line.stage.inputs[0].seen_like(line) for line in present]
        if share_a_view(words):
            params = ffi.new("vk_field[]", [line.stage.params[0] for line in present])
            return apply("read_fields3", words[:1], 3, params)
    return None


def _recoded_whole(lines: Sequence[Line]) -> Line | None:
    """Samples that were split only to be recoded alike are recoded where they lie."""
    made = lines[0].stage
    if not made.kernel.startswith(("affine", "widen")) or not all(
        line.stage.kernel == made.kernel and _bytes(line.stage.params) == _bytes(made.params)
        for line in lines
    ):
        return None
    inputs = [line.stage.inputs[0].seen_like(line) for line in lines]
    if not unsplit(inputs):
        return None
    whole = apply(made.kernel, [join(inputs).cast(inputs[0].size)], lines[0].size, made.params)
    return whole.cast(lines[0].size * len(lines))


def _bytes(params: Any) -> bytes:
    return bytes(ffi.buffer(params) if isinstance(params, ffi.CData) else params)


def join(lines: Sequence[Line | None]) -> Line:
    """Interleaves the lines. None is a sample of all ones."""
    present = [line for line in lines if line is not None]
    first, size = present[0], present[0].size
    if len(lines) == 1:
        return first
    if size == 1 and len(present) == len(lines) == 3 and all(x is first for x in present):
        return regroup(first, [0, 0, 0], 3)
    if origin := unsplit(present):
        order = [
            None if line is None else line.output * size + byte
            for line in lines
            for byte in range(size)
        ]
        return regroup(origin[0], order, size * len(lines))
    if fused := _fused(lines, present):
        return fused
    if len(present) == len(lines) and (whole := _recoded_whole(present)):
        return whole
    ones = constant((1 << 8 * min(size, 2)) - 1, first.width, first.height, size)
    return apply(f"join{len(lines)}_{first.type}", [x or ones for x in lines], size * len(lines))


def order422(samples: str, chroma: str = "UV") -> dict[str, list[int]]:
    """Where the samples lie in a group such as "UYVY"."""
    return {"at": [samples.index("Y"), samples.rindex("Y"), *map(samples.index, chroma)]}
