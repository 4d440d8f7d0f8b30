"""The figures of a comparison, for a plane and for a frame."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Difference:
    """One sample that differs: where it lies, and its value in each of the two.

    `x` and `y` count the picture's pixels, in a subsampled plane too.
    """

    frame: int
    plane: str
    x: int
    y: int
    a: int
    b: int

    @property
    def amount(self) -> int:
        """How far apart the two values are."""
        return abs(self.a - self.b)

    def __str__(self) -> str:
        place = f"frame {self.frame}, plane {self.plane}, x {self.x}, y {self.y}"
        return f"{place}: {self.a} against {self.b}"


def _earliest(found: Iterable[Difference | None]) -> Difference | None:
    return min(filter(None, found), key=lambda each: (each.frame, each.y, each.x), default=None)


def _greatest(found: Iterable[Difference | None]) -> Difference | None:
    return max(filter(None, found), key=lambda each: each.amount, default=None)


def json_number(value: float) -> float | None:
    """JSON has no infinity."""
    return round(value, 6) if math.isfinite(value) else None


@dataclass(frozen=True, slots=True)
class PlaneComparison:
    """The figures for one plane, or for several taken together.

    Attributes:
        samples: How many samples were compared.
        differing: How many of them differ.
        error: The sum of the squared differences, each as a share of the largest sample value.
        first: The first difference in reading order, or None.
        largest: The largest difference, or None.
    """

    samples: int
    differing: int
    error: float
    first: Difference | None
    largest: Difference | None

    @property
    def psnr(self) -> float:
        """The peak signal-to-noise ratio in dB. It is infinite if nothing differs."""
        return 10 * math.log10(self.samples / self.error) if self.error else math.inf

    def to_dict(self) -> dict[str, Any]:
        """The figures as JSON holds them. An infinite PSNR is None."""
        return {
            "psnr": json_number(self.psnr),
            "samples": self.samples,
            "differing": self.differing,
            "first": self.first and asdict(self.first),
            "largest": self.largest and {"amount": self.largest.amount, **asdict(self.largest)},
        }


def together(parts: Collection[PlaneComparison]) -> PlaneComparison:
    return PlaneComparison(
        sum(each.samples for each in parts),
        sum(each.differing for each in parts),
        math.fsum(each.error for each in parts),
        _earliest(each.first for each in parts),
        _greatest(each.largest for each in parts),
    )


@dataclass(frozen=True, slots=True)
class FrameComparison:
    """The figures for one pair of frames.

    Attributes:
        index: The frame's number, counted from 0.
        planes: The figures for each plane, by its name: "Y", "U", "V", "R", "Gr" and so on.
    """

    index: int
    planes: Mapping[str, PlaneComparison]

    @property
    def psnr(self) -> float:
        """The PSNR of all planes together in dB, with every sample weighing the same."""
        return together(self.planes.values()).psnr

    @property
    def first(self) -> Difference | None:
        """The first difference in reading order, or None."""
        return together(self.planes.values()).first

    @property
    def largest(self) -> Difference | None:
        """The largest difference, or None."""
        return together(self.planes.values()).largest

    def to_dict(self) -> dict[str, Any]:
        """The figures as JSON holds them. An infinite PSNR is None."""
        planes = {name: each.to_dict() for name, each in self.planes.items()}
        return {"frame": self.index, **together(self.planes.values()).to_dict(), "planes": planes}
