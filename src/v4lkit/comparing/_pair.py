"""Two frames, sample against sample."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import FormatError
from ..pixels import Format, Frame
from ..pixels._internal import Channel, RecordedFrame, channels_of
from ._figures import Difference, FrameComparison, PlaneComparison

# From the least difference to the largest. Even the least stands out from the dimmed picture.
_HEAT = np.array([(20, 70, 230), (255, 40, 40), (255, 255, 80)])
_DIMMING = 4


def _grid(channels: list[Channel]) -> list[tuple[Any, ...]]:
    return [(each.name, each.peak, each.step, each.mosaic) for each in channels]


def _stored(a: Frame, b: Frame) -> list[list[Channel]] | None:
    """The samples of both, if they mean the same, however they are packed."""
    one, other = a.format.pixel_format, b.format.pixel_format
    if one.family != other.family or one.compressed:
        return None
    both = [channels_of(a), channels_of(b)]
    if one.has_alpha != other.has_alpha:
        both = [[each for each in channels if each.name != "A"] for channels in both]
    return both if _grid(both[0]) == _grid(both[1]) else None


def _common_format(a: Format, b: Format) -> str:
    deep = max(a.pixel_format.depth, b.pixel_format.depth) > 8
    if a.pixel_format.family == b.pixel_format.family == "gray":
        return "Y16" if deep else "GREY"
    return "RGB48" if deep else "RGB24"


def _converted(frame: Frame, to: str) -> list[Channel]:
    target = Format(to, frame.width, frame.height)
    if frame.format.pixel_format != target.pixel_format:
        frame = Frame(frame.to(target), target)
    return channels_of(frame)


def _measure(a: Channel, b: Channel, gaps: NDArray[Any], index: int) -> PlaneComparison:
    def at(place: Any) -> Difference:
        values = int(a.samples.flat[place]), int(b.samples.flat[place])
        return Difference(index, a.name, *a.pixel(int(place)), *values)

    flat = gaps.reshape(-1)
    if not (differing := int(np.count_nonzero(flat))):
        return PlaneComparison(flat.size, 0, 0.0, None, None)
    error = float(np.einsum("i,i->", flat, flat, dtype=np.float64)) / a.peak**2
    return PlaneComparison(flat.size, differing, error, at((flat > 0).argmax()), at(flat.argmax()))


class Pair:
    """Compares the stored samples where it can. Else, or given `to`, it converts both first."""

    def __init__(self, a: Frame, b: Frame, to: str | None = None) -> None:
        a, b = (each.decoded() if isinstance(each, RecordedFrame) else each for each in (a, b))
        if a.format.size != b.format.size:
            raise FormatError(
                f"A is {a.format} and B is {b.format}, so their pixels do not correspond. Convert "
                "one to the other's size first."
            )
        self.size = a.format.size
        self.converted_to: str | None = None
        both = None if to else _stored(a, b)
        if both is None:
            self.converted_to = to or _common_format(a.format, b.format)
            both = [_converted(frame, self.converted_to) for frame in (a, b)]
        self.a, self.b = both

    @functools.cached_property
    def _planes(self) -> list[tuple[Channel, Channel, NDArray[Any]]]:
        """Each plane of A and of B, and how far apart their samples are."""
        ones, others = ([x for each in side for x in each.planes()] for side in (self.a, self.b))
        return [
            (a, b, np.maximum(a.samples, b.samples) - np.minimum(a.samples, b.samples))
            for a, b in zip(ones, others, strict=True)
        ]

    def measure(self, index: int) -> FrameComparison:
        return FrameComparison(index, {x[0].name: _measure(*x, index) for x in self._planes})

    def picture(self, plane: str = "") -> NDArray[np.uint8]:
        """A in dim grey, with each pixel that differs in a colour from blue to red to yellow."""
        width, height = self.size
        gaps = np.zeros((height, width), np.uint32)
        chosen = [each for each in self._planes if each[0].name == plane] or self._planes
        for channel, _, apart in chosen:
            if self.a[0].mosaic:
                gaps[channel.origin[1] :: 2, channel.origin[0] :: 2] = apart
            else:
                spread = apart.repeat(channel.step[1], 0).repeat(channel.step[0], 1)
                np.maximum(gaps, spread[:height, :width], out=gaps)
        ground = next((each for each in self.a if each.name in "YG"), self.a[0])
        under = ground.at(np.arange(height), np.arange(width))
        gray = np.minimum(under, ground.peak) // ((ground.peak + 1) * _DIMMING // 256 or 1)
        largest = max(int(gaps.max()), 1)
        stops = np.geomspace(1, max(largest, 2), len(_HEAT))
        colors = [np.interp(np.arange(largest + 1), stops, each) for each in _HEAT.T]
        heat = np.stack(colors, axis=1).astype(np.uint8).take(gaps, axis=0)
        return np.where(gaps[..., None] > 0, heat, gray.astype(np.uint8)[..., None])
