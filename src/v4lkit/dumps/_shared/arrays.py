"""The format of an array that holds a picture."""

from functools import lru_cache
from typing import Any

import numpy as np

from ..._errors import FormatError
from ...pixels import Format, Frame
from .origins import Origin, register

_BY_CHANNELS_AND_BYTES = {
    (1, 1): "GREY",
    (3, 1): "RGB",
    (4, 1): "RGBA",
    (1, 2): "Y16",
    (3, 2): "RGB48",
}


def format_of_picture(shape: tuple[int, ...], dtype: np.dtype[Any], name: str) -> Format:
    channels = {2: 1, 3: shape[-1] if shape else 0}.get(len(shape), 0)
    pixel_format = _BY_CHANNELS_AND_BYTES.get((channels, dtype.itemsize))
    if pixel_format is None or dtype.kind != "u":
        raise FormatError(
            f"{name} is {dtype} of shape {shape}; a picture is uint8 or uint16 of shape (H, W) "
            "or (H, W, 3), or uint8 of shape (H, W, 4). For other layouts, state format and size."
        )
    is_big = dtype.str[0] == ">"
    return Format(pixel_format, shape[1], shape[0], byteorder="big" if is_big else None)


@lru_cache(maxsize=16)
def _format_of_array(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Format:
    fmt = format_of_picture(shape, dtype, "The picture")
    register(fmt, Origin())  # Its shape says what it is, so it needs no check.
    return fmt


def as_frame(picture: Any) -> Frame:
    """A Frame as it is; an array as gray, RGB or RGBA."""
    if isinstance(picture, Frame):
        return picture
    array = np.ascontiguousarray(picture)
    fmt = _format_of_array(array.shape, array.dtype)
    return Frame(array.reshape(-1).view(np.uint8), fmt)
