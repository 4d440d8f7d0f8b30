"""Works out and checks the strides and offsets of a frame's planes."""

from itertools import accumulate, pairwise
from typing import Any

from ..._errors import FormatError
from .checks import MAX_FRAME_BYTES, MAX_STRIDE, whole, wholes
from .pixel_format import PixelFormat


def _is_one_number(value: Any) -> bool:
    return not hasattr(value, "__len__") or getattr(value, "ndim", 1) == 0


def resolve_strides(
    pixel: PixelFormat, width: int, height: int, strides: Any, align: Any
) -> tuple[int, ...]:
    planes = pixel._storage.planes
    least = [stride for _, stride in pixel._storage.shapes(width, height)]
    if align is not None:
        if strides is not None:
            raise FormatError("Pass strides or align, not both.")
        step = whole("align", align, 1, MAX_STRIDE)
        strides = -(-least[0] // step) * step
    if strides is None:
        return tuple(least)
    if _is_one_number(strides) or len(strides) == 1:
        # V4L2's rule: the other planes are padded in proportion to the first.
        given = [strides] if _is_one_number(strides) else strides
        (first,) = wholes("strides", given, 1, 1, MAX_STRIDE)
        scaled = [
            -(-first * plane.nbytes * planes[0].pixels // (plane.pixels * planes[0].nbytes))
            for plane in planes
        ]
        result = (first, *map(max, scaled[1:], least[1:]))
    else:
        result = wholes(f"strides of {pixel}", strides, len(planes), 1, MAX_STRIDE)
    for index, (stride, needed) in enumerate(zip(result, least, strict=True)):
        if stride < needed and pixel._storage.arrangement == "shared_columns":
            raise FormatError(
                f"A stride of {stride:,} is too short: that of {pixel} counts the rows from one "
                f"column to the next, which at height {height} are at least {needed:,}."
            )
        if stride < needed:
            raise FormatError(
                f"A stride of {stride:,} is too short: a row of plane {index} of {pixel} at width "
                f"{width} takes {needed:,} bytes. Strides count bytes, not pixels."
            )
    _check_arrangement(pixel, width, result)
    return result


def _check_arrangement(pixel: PixelFormat, width: int, strides: tuple[int, ...]) -> None:
    storage = pixel._storage
    if storage.arrangement == "konica" and strides[0] != storage.planes[0].row_bytes(width):
        raise FormatError(f"{pixel} has no rows to pad, so it takes no stride.")
    for stride, (across, _) in zip(strides, storage.tiles, strict=False):
        step = across * (2 if storage.arrangement == "z_tiles" else 1)
        if stride % step:
            raise FormatError(f"A stride of {pixel} must be a multiple of {step}, not {stride:,}.")


def check_size(pixel: PixelFormat, width: int, height: int) -> None:
    if pixel._storage.arrangement == "konica" and (width % 2 or height % 2 or width * height % 256):
        raise FormatError(
            f"{pixel} needs even sides and a multiple of 256 pixels, not {width}x{height}."
        )


def resolve_offsets(pixel: PixelFormat, sizes: tuple[int, ...], offsets: Any) -> tuple[int, ...]:
    if offsets is None or _is_one_number(offsets):
        start = 0 if offsets is None else whole("offsets", offsets, 0, MAX_FRAME_BYTES)
        result = tuple(accumulate(sizes[:-1], initial=start))
    else:
        result = wholes(f"offsets of {pixel}", offsets, len(sizes), 0, MAX_FRAME_BYTES)
    end = max(map(sum, zip(result, sizes, strict=True)))
    if end > MAX_FRAME_BYTES:
        raise FormatError(
            f"Such a frame of {pixel} takes {end:,} bytes; the limit is {MAX_FRAME_BYTES:,}."
        )
    return result


def check_apart(
    offsets: tuple[int, ...], strides: tuple[int, ...], shapes: list[tuple[int, int]]
) -> None:
    """Planes may lie side by side in the same rows, but may not share bytes."""
    planes = sorted(zip(offsets, strides, shapes, strict=True))
    for (start, stride, (rows, used)), (after, next_stride, (_, next_used)) in pairwise(planes):
        column = (after - start) % stride
        beside = next_stride == stride and used <= column <= stride - next_used
        if after < start + (rows - 1) * stride + used and not beside:
            raise FormatError(
                f"The planes at offsets {start:,} and {after:,} overlap: the first takes "
                f"{rows * stride:,} bytes."
            )
