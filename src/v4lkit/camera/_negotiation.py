"""Chooses format, size and rate together. A pure function of the modes and the request."""

import errno
import functools
import math
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from .._errors import FormatError, Unsupported
from ..pixels import Format, PixelFormat
from ..v4l2 import IntervalRange, Size, SizeRange
from ..v4l2._internal import as_size, interval_for

USUAL_SIZE = Size(640, 480)
USUAL_FPS = Fraction(30)
# 30000/1001 passes for 30.
_SAME_RATE = 0.002
_JPEGS = ("MJPEG", "JPEG")


class NotGranted(Unsupported, FormatError):
    """With `exact`, the device does not offer the mode that was asked for."""


@dataclass(frozen=True)
class Mode:
    """What a device offers. No `size`, or no `intervals`, means that its driver does not say."""

    pixel_format: PixelFormat
    size: Size | SizeRange | None = None
    intervals: Sequence[Fraction | IntervalRange] = ()
    """The seconds from one frame to the next."""

    @property
    def rates(self) -> tuple[Fraction, ...]:
        """The frames per second, highest first. Of a range, these are its two ends."""
        ends = (
            (each.minimum, each.maximum) if isinstance(each, IntervalRange) else (each,)
            for each in self.intervals
        )
        return tuple(sorted({1 / end for pair in ends for end in pair if end}, reverse=True))

    def __str__(self) -> str:
        is_range = any(isinstance(each, IntervalRange) for each in self.intervals)
        rates = (" to " if is_range else ", ").join(f"{float(rate):.4g}" for rate in self.rates)
        size = f" {self.size}" if self.size else ""
        return f"{self.pixel_format}{size}{f' at {rates} fps' if rates else ''}"


@dataclass(frozen=True)
class Request:
    """What the user asked for, and the size and rate to stay near where they did not ask."""

    pixel_format: PixelFormat | None = None
    size: Size | None = None
    fps: Fraction | None = None
    usual_size: Size = USUAL_SIZE
    usual_fps: Fraction = USUAL_FPS

    @classmethod
    def parse(
        cls,
        pixel_format: PixelFormat | str | int | None = None,
        size: Sequence[int] | None = None,
        fps: float | Fraction | None = None,
    ) -> "Request":
        if pixel_format is not None and not isinstance(pixel_format, PixelFormat):
            pixel_format = PixelFormat.find(pixel_format)
        if size is not None and not all(as_size(size)):
            raise FormatError(f"{size!r} is not a size: both sides must be at least 1.")
        return cls(pixel_format, None if size is None else as_size(size), as_rate(fps))

    def unmet(self, pixel_format: PixelFormat, size: Size, fps: Fraction | None) -> list[str]:
        """The parts of the request that this mode does not meet, in words."""
        missed = []
        if self.pixel_format and self.pixel_format != pixel_format:
            missed.append(self.pixel_format.name)
        if self.size and self.size != size:
            missed.append(str(self.size))
        if self.fps and (not fps or _rate_miss(fps, self.fps)):
            missed.append(rate_text(self.fps))
        return missed

    def shortfall(self, fmt: Format, fps: Fraction | None, source: object) -> str:
        """A sentence on what `source` did not grant, or nothing if it granted all."""
        granted = Choice(fmt.pixel_format, Size(*fmt.size), fps)
        missed = self.unmet(granted.pixel_format, granted.size, fps)
        rate = "" if fps or not self.fps else " at a rate that it does not report"
        return f"{source} grants {granted}{rate}, not {' and '.join(missed)}." if missed else ""

    def insist(self, fmt: Format, fps: Fraction | None, source: object) -> None:
        if problem := self.shortfall(fmt, fps, source):
            raise NotGranted(f"{problem} `v4lkit info` lists its modes.", errno.EINVAL)


@dataclass(frozen=True)
class Choice:
    """`fps` is None if the driver lists no rates."""

    pixel_format: PixelFormat
    size: Size
    fps: Fraction | None
    reason: str = ""

    def __str__(self) -> str:
        rate = f" at {rate_text(self.fps)}" if self.fps else ""
        return f"{self.pixel_format.name} {self.size}{rate}"


class _Shortfall(NamedTuple):
    """How far a choice is from ideal. Each field outweighs all that follow it."""

    other_format: bool
    unreadable: bool
    size: float
    rate: float
    crude: bool
    usual_size: float
    usual_rate: float


def as_rate(fps: float | Fraction | None) -> Fraction | None:
    if fps is None:
        return None
    if isinstance(fps, numbers.Real) and not isinstance(fps, Fraction):
        ntsc = round(float(fps) * 1.001) if 1 < float(fps) < 1000 else 0
        if ntsc and fps != ntsc and ntsc % 6 == 0 and abs(float(fps) - ntsc / 1.001) < 0.005:
            return Fraction(ntsc * 1000, 1001)
    interval = interval_for(fps)
    return Fraction(interval["denominator"], interval["numerator"])


def rate_text(fps: Fraction) -> str:
    return f"{float(fps):.4g} fps" if fps < 10_000 else f"{round(fps)} fps"


@functools.lru_cache(maxsize=256)
def preference(pixel_format: PixelFormat) -> tuple[float, ...]:
    """Sorts formats by what they lose of a picture, then by the work of making RGB of them."""
    family, name = pixel_format.family, pixel_format.name
    if pixel_format.compressed:
        return (not pixel_format.readable, 0, 6 if name in _JPEGS else 7)
    across, down = pixel_format.subsampling
    # Raw samples lose nothing, but lack the exposure and colour work of the camera's processor.
    loss = {"rgb": 0, "yuv": math.log2(across * down), "hsv": 4, "bayer": 5}.get(family, 8)
    # Raw and grey formats are for measuring, so there every bit counts.
    depth = pixel_format.depth if family in ("bayer", "gray") else min(pixel_format.depth, 8)
    work = (family != "rgb", pixel_format.bits_per_pixel, name != "RGB24")
    return (not pixel_format.readable, _is_crude(pixel_format), loss, -depth, *work)


def negotiate(modes: Iterable[Mode], request: Request) -> Choice:
    """The mode that meets the request best; among equals, the one that `preference` puts first."""
    choices = sorted(
        (_best_of(mode, request) for mode in modes), key=lambda c: preference(c.pixel_format)
    )
    if not choices:
        raise FormatError("There is no mode to choose from.")
    best = min(choices, key=lambda choice: _shortfall(choice, request))
    return replace(best, reason=_reason(best, choices, request))


def settles(mode: Mode, request: Request) -> bool:
    """Whether no mode of a less preferred format could be chosen over this one."""
    return not any(_shortfall(_best_of(mode, request), request))


def size_miss(size: Size, wanted: Size) -> float:
    return sum(_miss(side, task, 2) for side, task in zip(size, wanted, strict=True))


def size_for(offer: Size | SizeRange | None, wanted: Size) -> Size:
    return offer.nearest(wanted) if isinstance(offer, SizeRange) else offer or wanted


def _miss(value: float, wanted: float, penalty: float) -> float:
    """Distance by ratio. Too little is worse than too much, which can be thrown away."""
    ratio = math.log(max(value, 1e-9) / wanted)
    return ratio if ratio > 0 else -ratio * penalty


def _rate_miss(fps: Fraction, wanted: Fraction) -> float:
    return 0.0 if abs(fps / wanted - 1) < _SAME_RATE else _miss(float(fps), float(wanted), 8)


def _is_crude(pixel_format: PixelFormat) -> bool:
    if pixel_format.compressed:
        return False
    return pixel_format.family in ("gray", "palette", "other") or pixel_format.depth < 8


def _best_of(mode: Mode, request: Request) -> Choice:
    wanted = request.fps or request.usual_fps
    rates = [
        1 / (each.nearest(1 / wanted) if isinstance(each, IntervalRange) else each)
        for each in mode.intervals
    ]
    if not request.fps:
        rates = [rate for rate in rates if rate >= USUAL_FPS * (1 - _SAME_RATE)] or rates
    fps = min(rates, key=lambda rate: (_rate_miss(rate, wanted), abs(rate - wanted)), default=None)
    return Choice(mode.pixel_format, size_for(mode.size, request.size or request.usual_size), fps)


def _shortfall(choice: Choice, request: Request) -> _Shortfall:
    asked_for = choice.pixel_format == request.pixel_format
    fps = choice.fps
    return _Shortfall(
        other_format=bool(request.pixel_format) and not asked_for,
        unreadable=not asked_for and not choice.pixel_format.readable,
        size=size_miss(choice.size, request.size) if request.size else 0,
        # A rate that is not listed may be right, but one that is listed is sure to be.
        rate=(_rate_miss(fps, request.fps) if fps else _SAME_RATE) if request.fps else 0,
        crude=not asked_for and _is_crude(choice.pixel_format),
        usual_size=0 if request.size else size_miss(choice.size, request.usual_size),
        usual_rate=_rate_miss(min(fps, USUAL_FPS), USUAL_FPS) if fps and not request.fps else 0,
    )


def _reason(best: Choice, choices: Sequence[Choice], request: Request) -> str:
    name = best.pixel_format.name
    parts = []
    if missed := request.unmet(best.pixel_format, best.size, best.fps or request.fps):
        parts.append(f"the nearest on offer, for want of {' and '.join(missed)}")
    first = choices[0].pixel_format
    if best.pixel_format == request.pixel_format:
        parts.append(f"{name} was asked for")
    elif best.pixel_format == first:
        parts.append(f"no format on offer loses less than {name} or is cheaper to convert")
    else:
        rivals = [choice for choice in choices if choice.pixel_format == first]
        same_size = [choice for choice in rivals if choice.size == best.size]
        if same_size and (fps := same_size[0].fps):
            only = "only " if best.fps and fps < best.fps else ""
            parts.append(f"{first.name} would be better but gives {only}{rate_text(fps)} there")
        else:
            lacks = "lists no rates for" if same_size else "does not offer"
            parts.append(f"{first.name} would be better but {lacks} {best.size}")
    if not request.size and best.size == request.usual_size:
        parts.append("the size is the one that was set")
    return f"{best}: {'; '.join(parts)}."
