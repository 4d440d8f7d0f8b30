"""The first stages of a plan: from the decoder's Y, Cb and Cr to a picture."""

from typing import Any

import numpy as np

from ...._native._convert import ffi, lib
from ..._engine.planner.chroma import upsample
from ..._engine.planner.graph import Line, apply, ceil_div, outputs, source_line, stage
from ..._engine.planner.interlace import from_stored_order
from ..._engine.planner.native_plan import Layout
from ..._engine.planner.picture import FULL8, Channel, Picture, coding_of
from ..._formats.format import Format

_IS_BGR = {order: np.array([order[0] == "B"], np.uint8) for order in ("RGB", "BGR", "RGBX", "BGRX")}


def measure_planes(shape: Any, shrink: int) -> tuple[Layout, tuple[int, int]]:
    """The planes that the decoder makes of a vk_jpeg_shape, and their subsampling."""
    layout, steps = ffi.new("vk_layout *"), ffi.new("int[2]")
    lib.vk_jpeg_planes(shape, shrink, layout, steps)
    planes = [(0, x.stride, x.row_bytes, x.rows) for x in layout.planes[0 : layout.count]]
    return planes, (steps[0], steps[1])


class DecodedPlanes:
    """Feeds a plan whose source is `fmt`: grey, RGB, or planar YUV as coded or in full."""

    def __init__(self, shape: Any, shrink: int, fmt: Format) -> None:
        self.layout, self._subsampling = measure_planes(shape, shrink)
        self._fmt = fmt
        # libjpeg repeats chroma where a block is one sample, and in the narrowest pictures.
        self._repeats = shrink == 8 or (self._subsampling[0] == 2 and fmt.width <= 4)

    def read(self, left: int, width: int) -> Picture:
        fmt = self._fmt
        pixel = fmt.pixel_format
        picture = self._as_coded("Y" if pixel.family == "gray" else "YUV", left, width)
        if pixel.family != "gray" and pixel.subsampling != picture.subsampling:
            if self._repeats:
                picture = upsample(picture, (1, 1), 1, None)
            elif pixel.family == "yuv" or picture.subsampling[0] == 1:
                picture = _interpolated(picture)
        if pixel.family == "rgb":
            picture = _as_rgb(picture)
        return picture.mapped(lambda _, x: x.on(from_stored_order(x.line, fmt.field)))

    def _as_coded(self, model: str, left: int, width: int) -> Picture:
        fmt, channels = self._fmt, {}
        for index, letter in enumerate(model):
            _, _, row_bytes, rows = self.layout[index]
            step = self._subsampling[0] if index else 1
            line = source_line(index, row_bytes, rows).window(left // step, ceil_div(width, step))
            channels[letter] = Channel(line, coding_of(letter, fmt.range, 8, model == "YUV"))
        subsampling = self._subsampling if model == "YUV" else (1, 1)
        return Picture(model, channels, width, fmt.height, subsampling)


def _chroma_rows(picture: Picture, letter: str) -> list[Line]:
    """For each row of pixels the nearest row of chroma; if there are fewer, the next one too."""
    line = picture[letter].line
    if picture.subsampling[1] == 1:
        return [line]
    near, is_lower = np.divmod(np.arange(picture.height), 2)
    return [line.take(near), line.take(np.clip(near + 2 * is_lower - 1, 0, line.height - 1))]


def _kernel(picture: Picture) -> str:
    across, down = picture.subsampling
    return f"jfif_h{across}v{down}"


def _interpolated(picture: Picture) -> Picture:
    size = {"width": picture.width, "in_width": picture.width}
    chroma = [
        picture[x].on(apply(_kernel(picture), _chroma_rows(picture, x), 1, None, **size))
        for x in "UV"
    ]
    return picture.with_colors("YUV", [picture["Y"], *chroma])


def _as_rgb(picture: Picture) -> Picture:
    pairs = zip(_chroma_rows(picture, "U"), _chroma_rows(picture, "V"), strict=True)
    inputs = [picture["Y"].line, *(line for pair in pairs for line in pair)]

    def fuse(order: str) -> Line | None:
        if order not in _IS_BGR:
            return None
        return apply(f"{_kernel(picture)}_to_rgb{len(order)}", inputs, len(order), _IS_BGR[order])

    planar = stage(f"{_kernel(picture)}_to_planar", inputs, fuse=fuse)
    return picture.with_colors("RGB", [Channel(line, FULL8) for line in outputs(planar, 1, 3)])
