"""A picture on its way through a plan: its channels, and what their numbers mean."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .graph import TYPE_NAMES, Line, apply, ceil_div, struct


class Coding(NamedTuple):
    """A sample is zero + span * value, and at most `top`. White is 1; chroma is within 0.5."""

    zero: float
    span: float
    top: int

    @property
    def size(self) -> int:
        return 1 if self.top < 256 else 2

    def times(self, factor: float, top: int) -> "Coding":
        return Coding(self.zero * factor, self.span * factor, top)

    def expansion(self, top: int) -> float:
        """The factor to another depth: white stays white, and the other codings shift."""
        return top / self.top if self[:2] == (0, self.top) else (top + 1) / (self.top + 1)


FULL8 = Coding(0, 255, 255)
FULL16 = Coding(0, 65535, 65535)


def coding_of(letter: str, levels: str, bits: int, is_yuv: bool) -> Coding:
    """How V4L2 codes a channel in the range `levels`."""
    top, unit = (1 << bits) - 1, 2.0 ** (bits - 8)
    if is_yuv and letter in "UV":
        return Coding(128 * unit, top if levels == "full" else 224 * unit, top)
    if levels == "full" or letter not in "RGBY":
        return Coding(0, top, top)
    return Coding(16 * unit, (237 if levels == "bt878" else 219) * unit, top)


@dataclass(frozen=True, eq=False)
class Channel:
    line: Line
    coding: Coding

    def on(self, line: Line) -> "Channel":
        return Channel(line, self.coding)

    def recoded(self, to: Coding) -> "Channel":
        line, old = self.line, self.coding
        scale = to.span / old.span
        bias = to.zero - old.zero * scale
        exact = abs(bias) < 1e-9 and old.top * scale <= to.top
        if exact and scale == 1 and line.size == to.size:
            return Channel(line, to)
        if exact and scale.is_integer() and (line.size, to.size) == (1, 2):
            return Channel(apply("widen", [line], 2, np.array([scale], np.uint16)), to)
        params = struct("vk_affine", scale=scale, bias=bias + 0.5, top=to.top)
        kernel = f"affine_{line.type}_{TYPE_NAMES[to.size]}"
        return Channel(apply(kernel, [line], to.size, params), to)

    def widened(self) -> "Channel":
        """The same values at the top of 16 bits, with room for fractions."""
        return self.recoded(self.coding.times(65536 / (self.coding.top + 1), 65535))


@dataclass(frozen=True, eq=False)
class Picture:
    """`model` names the colour channels: "RGB", "YUV", "HSV", or "Y" for grey and for a mosaic."""

    model: str
    channels: Mapping[str, Channel]
    width: int
    height: int
    subsampling: tuple[int, int] = (1, 1)

    def __getitem__(self, letter: str) -> Channel:
        return self.channels[letter]

    @property
    def colors(self) -> list[Channel]:
        return [self.channels[letter] for letter in self.model]

    def steps(self, letter: str) -> tuple[int, int]:
        return self.subsampling if letter in "UV" else (1, 1)

    def with_colors(self, model: str, colors: list[Channel]) -> "Picture":
        """Other colour channels, at full resolution. Alpha stays."""
        alpha = {"A": self["A"]} if "A" in self.channels else {}
        channels = dict(zip(model, colors, strict=True)) | alpha
        return Picture(model, channels, self.width, self.height)

    def mapped(self, change: Callable[[str, Channel], Channel], **fields: int) -> "Picture":
        """Changes every channel. One that stands under several letters is changed once."""
        done: dict[Channel, Channel] = {}
        for letter, channel in self.channels.items():
            if channel not in done:
                done[channel] = change(letter, channel)
        channels = {letter: done[channel] for letter, channel in self.channels.items()}
        size = {"width": self.width, "height": self.height} | fields
        return replace(self, channels=channels, width=size["width"], height=size["height"])

    def widened(self, letters: str = "RGBYUVA") -> "Picture":
        """Gives those channels room for the fractions that a mean of their samples has."""
        return self.mapped(lambda x, channel: channel.widened() if x in letters else channel)

    def columns(self, left: int, width: int) -> "Picture":
        """`left` must not split a chroma sample."""

        def cut(letter: str, channel: Channel) -> Channel:
            step = self.steps(letter)[0]
            return channel.on(channel.line.window(left // step, ceil_div(width, step)))

        return self.mapped(cut, width=width)

    def rows(self, top: int, height: int) -> "Picture":
        """`top` must not split a chroma sample."""

        def cut(letter: str, channel: Channel) -> Channel:
            step = self.steps(letter)[1]
            return channel.on(channel.line.take(top // step + np.arange(ceil_div(height, step))))

        return self.mapped(cut, height=height)
