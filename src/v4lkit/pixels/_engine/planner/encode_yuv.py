"""8-bit RGB to YUV or grey in fixed point, fused with packing where a kernel writes the layout."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._formats.format import Format
from .chroma import rows_to_merge
from .graph import Line, Sink, Stage, apply, ceil_div, stage, struct
from .interleave import order422, unsplit
from .matrix import rgb_to_yuv
from .picture import FULL8, Channel, Picture, coding_of


def can_encode(picture: Picture, target: Format) -> bool:
    is_plain = all(channel.coding == FULL8 for channel in picture.colors)
    return is_plain and target.pixel_format.depth == 8 and target.matrix != "bt2020c"


class Encoder:
    """Makes the stages for one picture and target."""

    def __init__(self, picture: Picture, target: Format) -> None:
        self._target = target
        self._codings = [coding_of(letter, target.range, 8, True) for letter in "YUV"]
        spans = np.array([coding.span for coding in self._codings])
        self._weights = rgb_to_yuv(target.matrix) * spans[:, None] / 255
        self._name, self._inputs = "planar", [channel.line for channel in picture.colors]
        origin = unsplit(self._inputs)
        if origin and sorted(origin[1]) == [0, 1, 2]:
            self._name, self._inputs = f"rgb{origin[0].size}", [origin[0]]
            self._weights = self._weights[:, np.argsort(origin[1])]

    def luma(self) -> Channel:
        line = apply(f"{self._name}_to_luma", self._inputs, 1, self._params())
        return Channel(line, self._codings[0])

    def chroma(self, down: int, fields: int) -> list[Channel]:
        """U and V at half width, each row from `down` rows."""
        made = self._two_rows("i420", down, fields, self._params())
        width = ceil_div(made.width, 2)
        return [Channel(Line(made, i, width, made.height, 1), self._codings[1]) for i in (2, 3)]

    def sinks(self) -> list[Sink] | None:
        """One stage that writes the whole target, if there is a kernel for its layout."""
        pixel = self._target.pixel_format
        planes = [plane.samples for plane in pixel._storage.planes]
        luma = ((0, 2, 0), (0, 2, 1))
        if pixel._storage.arrangement:
            return None
        if pixel.subsampling == (2, 2):
            params = self._params(swapped=planes[1][0] == "V")
            made = self._two_rows("nv12" if len(planes) == 2 else "i420", 2, 1, params)
            return [Sink(made, (*luma, *((i, 1, 0) for i in range(1, len(planes)))), made.height)]
        if len(planes[0]) == 4 and pixel.subsampling == (2, 1):
            params = self._params(order=order422(planes[0]))
            made = stage(f"{self._name}_to_yuyv", self._inputs, params)
            return [Sink(made, ((0, 1, 0),), made.height)]
        return None

    def _two_rows(self, layout: str, down: int, fields: int, params: Any) -> Stage:
        merged: Sequence[list[Line]] = [rows_to_merge(line, down, fields) for line in self._inputs]
        inputs = [rows[which] for which in (0, -1) for rows in merged]
        return stage(f"{self._name}_to_{layout}", inputs, params)

    def _params(self, swapped: bool = False, **more: Any) -> Any:
        # Each row of chroma weights adds up to zero, so the middle one is implied.
        chroma = np.round(self._weights[1:, ::2] * 16384).astype(int).tolist()
        return struct(
            "vk_rgb_to_yuv",
            luma=np.round(self._weights[0] * 65536).astype(int).tolist(),
            # A half to round, and what truncating three products loses.
            bias=round(256 * self._codings[0].zero) + 128 + 1,
            chroma=chroma[::-1] if swapped else chroma,
            **more,
        )
