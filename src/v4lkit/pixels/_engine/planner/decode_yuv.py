"""YUV to 8-bit RGB in fixed point, fused with unpacking where a kernel reads the layout."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...._native._convert import ffi
from .graph import Line, Sink, apply, outputs, stage, struct
from .interleave import join, split, unsplit
from .matrix import yuv_to_rgb
from .picture import FULL8, Channel, Picture
from .resize import Taps

# A kernel's name, its inputs, and the places of Y, Y, U and V in them.
_Source = tuple[str, Sequence[Line], Sequence[int]]
_HAVE_TWO_ROWS = {f"{name}_to_rgb{size}" for name in ("nv12", "i420") for size in (3, 4)}


def _at_top(line: Line, bits: int) -> Line:
    """Moves samples to the top of their words, or finds them there, where the kernel masks them."""
    made = line.stage
    if made.kernel == "read_words" and not made.params.swap and made.params.shift == 16 - bits:
        return made.inputs[0].seen_like(line)
    if made.kernel == "split2_u16":
        return split(_at_top(made.inputs[0].cast(2), bits), 2)[line.output].seen_like(line)
    return (
        line if bits == 16 else apply("write_words", [line], 2, struct("vk_words", shift=16 - bits))
    )


def _unclamped(line: Line, bits: int) -> Line:
    """Skips a stage that only clamps samples to their bits, which the kernel does itself."""
    made, top = line.stage, (1 << bits) - 1
    if made.kernel != "read_words" or made.params.swap or made.params.shift:
        return line
    return made.inputs[0].seen_like(line) if made.params.top == top else line


def _half_width_source(luma: Line, u: Line, v: Line, bits: int) -> _Source:
    origin = unsplit([u, v])
    if luma.size == 2:
        if origin is None:
            return "i010", [_unclamped(line, bits) for line in (luma, u, v)], [0, 0, 0, 1]
        pairs, places = origin
        return "p010", [_at_top(luma, bits), _at_top(pairs.cast(2), bits)], [0, 0, *places]
    if origin is None or origin[0].size != 2:
        return "i420", [luma, u, v], [0, 0, 0, 1]
    pairs, places = origin
    made = luma.stage
    if made.kernel == "split422" and pairs.stage is made and pairs.same_rows(luma):
        return "yuyv", [made.inputs[0].cast(2).seen_like(luma)], list(made.params.at)
    return "nv12", [luma, pairs], [0, 0, *places]


def _source(picture: Picture) -> _Source | None:
    luma, u, v = (channel.line for channel in picture.colors)
    if picture.subsampling == (2, 1) and luma.size == u.size:
        return _half_width_source(luma, u, v, picture["Y"].coding.top.bit_length())
    if picture.subsampling == (1, 1) and luma.size == 1:
        return "i444" if u.size == 1 else "smooth", [luma, u, v], [0, 0, 0, 1]
    if picture.subsampling == (1, 1) and all(x.coding.top == 65535 for x in picture.colors):
        return "i416", [luma, u, v], [0, 0, 0, 1]
    return None


def packed_source(picture: Picture) -> tuple[Line, Sequence[int]] | None:
    """The packed 4:2:2 rows that an 8-bit picture is read from, and the places of Y, Y, U and V."""
    source = _source(picture)
    return (source[1][0], source[2]) if source and source[0] == "yuyv" else None


def _fixed_point(picture: Picture, matrix: str, order: str, places: Sequence[int]) -> Any:
    luma, white = picture["Y"].coding, 255 * 64
    # What one step of a sample is worth, with the sample at the top of 16 bits.
    steps = [white * (x.coding.top + 1) / 65536 / x.coding.span for x in picture.colors]
    weights = yuv_to_rgb(matrix) * steps * 32768
    first, third = ("RGB".index(order[0]), "RGB".index(order[2]))
    a, b = (2, 1) if order[0] == "R" else (1, 2)
    middle = ((luma.top + 1) / 2 - luma.zero) / luma.span
    fields = {
        "order": {"at": [*places[:2], places[1 + a], places[1 + b]]},
        "luma": round(steps[0] * 32768),
        "mask": 65536 - 65536 // (luma.top + 1),
        "bias": round(white * middle) + 32,
        "first_a": round(weights[first, a]),
        "green_a": round(weights[1, a]),
        "green_b": round(weights[1, b]),
        "third_b": round(weights[third, b]),
    }
    return struct("vk_yuv_to_rgb", **fields)


def decode(picture: Picture, matrix: str) -> Picture | None:
    """None if no kernel fits. Chroma must be in every row, and 8-bit samples must fill bytes."""
    source = _source(picture)
    return source and _decoded(picture, matrix, source, (picture, matrix))


def _chroma_pairs(picture: Picture) -> tuple[Line, list[int]]:
    """Rows of interleaved 8-bit chroma, and the places of U and V in a pair."""
    chroma = [picture["U"].line, picture["V"].line]
    origin = unsplit(chroma)
    return origin if origin and origin[0].size == 2 else (join(chroma), [0, 1])


def decode_thirds(picture: Picture, matrix: str, rows: Taps) -> Picture | None:
    """The middle one of every three pixels of 8-bit 4:2:2. Two taps down are applied on the way."""
    if picture.width % 2:
        return None
    pairs, places = _chroma_pairs(picture)
    lines, small = [picture["Y"].line.cast(3), pairs], replace(picture, width=picture.width // 3)
    if rows.length != 2:
        return _decoded(small, matrix, ("thirds", lines, [0, 0, *places]), None)
    lines = [line.take(rows.starts + k) for k in (0, 1) for line in lines]
    upper = np.round(rows.weights[:, :1] * 32767)
    shares = ffi.from_buffer("int16_t[]", np.hstack([upper, 32767 - upper]).astype(np.int16))
    small = replace(small, height=len(rows.starts))
    return _decoded(small, matrix, ("thirds2", lines, [0, 0, *places]), None, shares)


def _decoded(
    picture: Picture,
    matrix: str,
    source: _Source,
    origin: tuple[Picture, str] | None,
    shares: Any = ffi.NULL,
) -> Picture:
    name, inputs, places = source

    def rgb_stage(order: str, target: str) -> tuple[str, list[Line], object]:
        params = _fixed_point(picture, matrix, order, places)
        params.shares = shares
        swaps = order[0] == "R" and len(inputs) == 3
        lines = [inputs[0], *(inputs[:0:-1] if swaps else inputs[1:])]
        return f"{name}_to_{target}", lines, params

    def fuse(order: str) -> Line | None:
        if order not in ("RGB", "BGR", "RGBX", "BGRX"):
            return None
        kernel, lines, params = rgb_stage(order, f"rgb{len(order)}")
        return apply(kernel, lines, len(order), params, keep=(shares,))

    made = stage(*rgb_stage("RGB", "planar"), fuse=fuse, decoded=origin, keep=(shares,))
    planar = outputs(made, 1, 3)
    return picture.with_colors("RGB", [Channel(line, FULL8) for line in planar])


def two_rows_at_once(lines: Sequence[Line]) -> list[Sink] | None:
    """A sink that multiplies 4:2:0's chroma once for both its rows, if `lines` is such RGB."""
    line = lines[0]
    made = line.stage
    if made.kernel not in _HAVE_TWO_ROWS or line.offset or line.width != made.width:
        return None
    rows = np.arange(line.height) if line.rows is None else line.rows
    upper, lower = np.pad(rows, (0, len(rows) % 2), "edge").reshape(-1, 2).T
    luma, *chroma = made.inputs
    if not all(each.take(upper).same_rows(each.take(lower)) for each in chroma):
        return None
    inputs = [*(each.take(upper) for each in made.inputs), luma.take(lower)]
    twice = stage(f"{made.kernel}_twice", inputs, made.params)
    return [Sink(twice, ((0, 2, 0), (0, 2, 1)), twice.height)]
