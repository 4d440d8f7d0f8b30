"""Sizes, rectangles and fractions, to and from the kernel's structs."""

import numbers
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from ..._errors import FormatError

_UINT32_MAX = 0xFFFF_FFFF


class Size(NamedTuple):
    width: int
    height: int

    def __str__(self) -> str:
        return f"{self.width}x{self.height}"


class Rect(NamedTuple):
    """A rectangle in pixels. It has the order of `convert`'s `crop`."""

    left: int
    top: int
    width: int
    height: int

    def __str__(self) -> str:
        return f"{self.width}x{self.height} at ({self.left}, {self.top})"


@dataclass(frozen=True)
class SizeRange:
    """Every size from `minimum` to `maximum`, in steps of `step`: 1x1 if it is continuous."""

    minimum: Size
    maximum: Size
    step: Size

    def nearest(self, size: Sequence[int]) -> Size:
        """The size in the range that is closest to `size`."""
        sides = zip(as_size(size), self.minimum, self.maximum, self.step, strict=True)
        return Size(
            *(
                low + step * max(0, min((side - low + step // 2) // step, (high - low) // step))
                for side, low, high, step in sides
            )
        )

    def __contains__(self, size: Sequence[int]) -> bool:
        return self.nearest(size) == tuple(size)

    def __str__(self) -> str:
        steps = "" if self.step == (1, 1) else f" in steps of {self.step}"
        return f"{self.minimum} to {self.maximum}{steps}"


@dataclass(frozen=True)
class IntervalRange:
    """Every frame interval from `minimum` to `maximum` seconds. `step` is None if continuous."""

    minimum: Fraction
    maximum: Fraction
    step: Fraction | None

    def nearest(self, interval: Fraction) -> Fraction:
        """The interval in the range that is closest to `interval`."""
        interval = max(self.minimum, min(Fraction(interval), self.maximum))
        if not self.step:
            return interval
        most = (self.maximum - self.minimum) // self.step
        return self.minimum + self.step * min(round((interval - self.minimum) / self.step), most)

    def __contains__(self, interval: Fraction) -> bool:
        return self.nearest(interval) == interval


def as_size(size: Sequence[int]) -> Size:
    try:
        found = Size(*map(operator.index, size))
        if all(0 <= side <= _UINT32_MAX for side in found):
            return found
    except TypeError:
        pass
    raise FormatError(f"{size!r} is not a size: give (width, height) in whole pixels.")


def as_rect(rect: Sequence[int]) -> Rect:
    try:
        found = Rect(*map(operator.index, rect))
        if min(found[2:]) >= 0 and all(abs(each) < 2**31 for each in found):
            return found
    except TypeError:
        pass
    raise FormatError(f"{rect!r} is not a rectangle: give (left, top, width, height) in pixels.")


def rect_of(struct: Any) -> Rect:
    return Rect(struct.left, struct.top, struct.width, struct.height)


def fraction_of(struct: Any) -> Fraction | None:
    """A `v4l2_fract`, or None for the zeros that drivers leave in one that they do not know."""
    if struct.numerator and struct.denominator:
        return Fraction(struct.numerator, struct.denominator)
    return None


def rate_of(interval: Any) -> Fraction | None:
    """The frames per second of a `v4l2_fract` that holds an interval."""
    seconds = fraction_of(interval)
    return 1 / seconds if seconds else None


def interval_for(fps: float | Fraction) -> dict[str, int]:
    """The `v4l2_fract` that holds the frame interval of a rate."""
    if not isinstance(fps, numbers.Real) or not 1e-3 <= fps <= 1e6:
        raise FormatError(f"fps must be a number from 0.001 to 1,000,000, not {fps!r}.")
    rate = (fps if isinstance(fps, Fraction) else Fraction(float(fps))).limit_denominator(4000)
    return {"numerator": rate.denominator, "denominator": rate.numerator}
