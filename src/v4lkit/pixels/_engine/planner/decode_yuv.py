"""YUV to 8-bit RGB in fixed point, fused with unpacking where a kernel reads the layout."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from .graph import Line, apply, outputs, stage, struct
from .interleave import join, split, unsplit
from .matrix import yuv_to_rgb
from .picture import FULL8, Channel, Picture

# A kernel's name, its inputs, and the places of Y, Y, U and V in them.
_Source = tuple[str, Sequence[Line], Sequence[int]]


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
    return None


def packed_source(picture: Picture) -> tuple[Line, Sequence[int]] | None:
    """The packed 4:2:2 rows that an 8-bit picture is read from, and the places of Y, Y, U and V."""
    source = _source(picture)
    return (source[1][0], source[2]) if source and source[0] == "yuyv" else None


def fixed_point(
    picture: Picture, matrix: str, order: str, places: Sequence[int], bits: int, rounds: bool
) -> dict[str, Any]:
    """The fields of a vk_yuv_to_rgb whose sums have that many fractional bits."""
    luma, white = picture["Y"].coding, 255 << bits
    # What one step of a sample is worth, with the sample at the top of 16 bits.
    steps = [white * (x.coding.top + 1) / 65536 / x.coding.span for x in picture.colors]
    weights = yuv_to_rgb(matrix) * steps * 32768
    first, third = ("RGB".index(order[0]), "RGB".index(order[2]))
    a, b = (2, 1) if order[0] == "R" else (1, 2)
    return {
        "order": {"at": [*places[:2], places[1 + a], places[1 + b]]},
        "luma": round(steps[0] * 65536),
        "mask": 65536 - 65536 // (luma.top + 1),
        # The half makes up for what truncating the luma's product loses.
        "bias": round(0.5 - white * luma.zero / luma.span) + (rounds << bits - 1),
        "first_a": round(weights[first, a]),
        "green_a": round(weights[1, a]),
        "green_b": round(weights[1, b]),
        "third_b": round(weights[third, b]),
    }


def decode(picture: Picture, matrix: str) -> Picture | None:
    """None if no kernel fits. Chroma must be in every row, and 8-bit samples must fill bytes."""
    source = _source(picture)
    return source and _decoded(picture, matrix, source, (picture, matrix))


def chroma_pairs(picture: Picture) -> tuple[Line, list[int]]:
    """Rows of interleaved 8-bit chroma, and the places of U and V in a pair."""
    chroma = [picture["U"].line, picture["V"].line]
    origin = unsplit(chroma)
    return origin if origin and origin[0].size == 2 else (join(chroma), [0, 1])


def decode_thirds(picture: Picture, matrix: str) -> Picture:
    """The middle one of every three pixels of 8-bit 4:2:2 whose width is a multiple of 6."""
    pairs, places = chroma_pairs(picture)
    source = "thirds", [picture["Y"].line.cast(3), pairs], [0, 0, *places]
    return _decoded(replace(picture, width=picture.width // 3), matrix, source, None)


def _decoded(
    picture: Picture, matrix: str, source: _Source, origin: tuple[Picture, str] | None
) -> Picture:
    name, inputs, places = source

    def rgb_stage(order: str, target: str) -> tuple[str, list[Line], object]:
        params = struct("vk_yuv_to_rgb", **fixed_point(picture, matrix, order, places, 6, True))
        lines = [inputs[0], *(inputs[:0:-1] if order[0] == "R" else inputs[1:])]
        return f"{name}_to_{target}", lines, params

    def fuse(order: str) -> Line | None:
        if order not in ("RGB", "BGR", "RGBX", "BGRX"):
            return None
        kernel, lines, params = rgb_stage(order, f"rgb{len(order)}")
        return apply(kernel, lines, len(order), params)

    planar = outputs(stage(*rgb_stage("RGB", "planar"), fuse=fuse, decoded=origin), 1, 3)
    return picture.with_colors("RGB", [Channel(line, FULL8) for line in planar])
