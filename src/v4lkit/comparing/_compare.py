"""`compare`: how two pictures, clips or dumps differ."""

import contextlib
import itertools
import math
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._errors import CorruptFrame, FormatError
from ..dumps import Dump
from ..dumps._internal import as_frame
from ..pixels import Frame
from ..pixels._internal import choice
from ._figures import Difference, FrameComparison, PlaneComparison, together
from ._pair import Pair

Pictures = Frame | NDArray[Any] | Iterable[Frame | NDArray[Any]] | str | os.PathLike[str]

_TARGETS = {"rgb": "RGB24", "rgb48": "RGB48", "gray": "GREY", "y16": "Y16"}


class Comparison:
    """What `compare` found. `print` gives a summary.

    Attributes:
        frames: The figures for each pair of frames.
        longer: "a" or "b" if that one has frames beyond the other's last, or else None.
        converted_to: The pixel format in which the two were compared, or None if their stored
            samples were.
    """

    def __init__(self) -> None:
        self.frames: list[FrameComparison] = []
        self.longer: str | None = None
        self.converted_to: str | None = None
        self._worst: tuple[FrameComparison, Pair] | None = None

    def _add(self, index: int, pair: Pair) -> None:
        figures = pair.measure(index)
        self.frames.append(figures)
        self.converted_to = self.converted_to or pair.converted_to
        if self._worst is None or figures.psnr < self._worst[0].psnr:
            self._worst = figures, pair

    @property
    def planes(self) -> Mapping[str, PlaneComparison]:
        """The figures for each plane over all frames, by its name."""
        names = dict.fromkeys(name for frame in self.frames for name in frame.planes)
        return {
            name: together([each.planes[name] for each in self.frames if name in each.planes])
            for name in names
        }

    @property
    def _total(self) -> PlaneComparison:
        return together(self.planes.values())

    @property
    def psnr(self) -> float:
        """The PSNR in dB of the mean squared error of all samples. Infinite if none differs."""
        return self._total.psnr

    @property
    def first(self) -> Difference | None:
        """The first difference, by frame and then in reading order, or None."""
        return self._total.first

    @property
    def largest(self) -> Difference | None:
        """The largest difference, or None."""
        return self._total.largest

    @property
    def worst(self) -> FrameComparison:
        """The figures of the frame with the lowest PSNR."""
        assert self._worst
        return self._worst[0]

    @property
    def identical(self) -> bool:
        """Whether both have the same number of frames, and every sample is equal."""
        return self.within()

    def within(self, *, tolerance: float | None = None, psnr: float | None = None) -> bool:
        """Whether both have the same number of frames, and every frame meets the limits given.

        With no limit, the two must be identical.

        Args:
            tolerance: The largest difference that a sample may have.
            psnr: The lowest PSNR that a frame may have, in dB.
        """
        for name, limit in {"tolerance": tolerance, "psnr": psnr}.items():
            if limit is not None and not (isinstance(limit, numbers.Real) and limit >= 0):
                raise FormatError(f"{name} must be a number from 0 up, not {limit!r:.60}.")
        if tolerance is None:
            tolerance = 0 if psnr is None else math.inf
        largest = self.largest
        close = largest is None or largest.amount <= tolerance
        return close and self.worst.psnr >= (psnr or 0) and self.longer is None

    def picture(self) -> NDArray[np.uint8]:
        """An RGB picture of where the worst frame differs.

        The first input is drawn in dim grey. A pixel that differs by 1 is blue, and larger
        differences pass through red to yellow, which is the frame's largest.
        """
        assert self._worst
        return self._worst[1].picture()

    def to_dict(self) -> dict[str, Any]:
        """All the figures as JSON holds them. An infinite PSNR is None."""
        return {
            "identical": self.identical,
            "longer": self.longer,
            "converted_to": self.converted_to,
            **self._total.to_dict(),
            "planes": {name: each.to_dict() for name, each in self.planes.items()},
            "frames": [each.to_dict() for each in self.frames],
        }

    def __bool__(self) -> bool:
        raise TypeError("A Comparison is neither true nor false. Use .identical or .within().")

    def __str__(self) -> str:
        count, total = len(self.frames), self._total
        lines = [f"No sample differs in {count:,} frame{'s' * (count != 1)}."]
        if total.largest:
            differing = sum(each.first is not None for each in self.frames)
            planes = ", ".join(f"{name} {each.psnr:.2f}" for name, each in self.planes.items())
            lines = [
                f"Differing: {differing:,} of {count:,} frame{'s' * (count != 1)}, "
                f"{total.differing:,} of {total.samples:,} samples",
                f"PSNR:      {total.psnr:.2f} dB ({planes})",
                f"Largest:   {total.largest.amount}, in {total.largest}",
                f"First:     {total.first}",
            ]
            if count > 1:
                lines.append(f"Worst:     frame {self.worst.index}, {self.worst.psnr:.2f} dB")
        if self.converted_to:
            lines.append(f"The two were compared as {self.converted_to}.")
        if self.longer:
            lines.append(f"{self.longer.upper()} has more frames, which were not compared.")
        return "\n".join(lines)

    def __repr__(self) -> str:
        verdict = "identical" if self.identical else f"PSNR {self.psnr:.2f} dB"
        longer = f", {self.longer} is longer" if self.longer else ""
        return f"<Comparison of {len(self.frames):,} frames: {verdict}{longer}>"


def _frames(given: Any, stack: contextlib.ExitStack) -> Iterable[Frame]:
    if isinstance(given, str | os.PathLike):
        return stack.enter_context(Dump(given))
    if isinstance(given, bytes | bytearray | memoryview):
        raise FormatError(
            "Bytes do not say their format. Pass Frame(data, fmt) or Dump(data, fmt)."
        )
    is_array = hasattr(given, "__array__") or hasattr(given, "__array_interface__")
    if isinstance(given, Frame) or (is_array and np.ndim(given) != 4):
        return [as_frame(given)]
    if not isinstance(given, Iterable):
        raise FormatError(
            "compare takes Frames, arrays, paths, Dumps or other sequences of pictures, not "
            f"{type(given).__name__}."
        )
    return map(as_frame, given)


def compared_pairs(
    a: Iterable[tuple[int, Frame]], b: Iterable[Frame], to: str | None, comparison: Comparison
) -> Iterator[Pair]:
    """Gives each pair of frames once it has been added to the comparison. A numbers them."""
    target = None if to is None else _TARGETS[choice("to", to, _TARGETS)]
    for numbered, other in itertools.zip_longest(a, b):
        if numbered is None or other is None:
            comparison.longer = "b" if numbered is None else "a"
            break
        index, one = numbered
        try:
            pair = Pair(one, other, target)
        except CorruptFrame as error:
            raise CorruptFrame(f"Frame {index} cannot be compared: {error}") from None
        comparison._add(index, pair)
        yield pair
    if not comparison.frames:
        raise FormatError("There are no frames to compare.")


def compare(
    a: Pictures, b: Pictures, *, to: Literal["RGB", "RGB48", "GRAY", "Y16"] | None = None
) -> Comparison:
    """Compares two pictures, or two sequences of pictures frame by frame.

    Where both hold the same kind of samples, those are compared exactly, whatever their packing and
    padding: NV12 against I420, say. Otherwise both are first converted to RGB, or to grey if both
    are grey, with 16 bits if either has more than 8. Frames are read one pair at a time.

    Args:
        a: A `Frame`, an array (grey, RGB or RGBA), a `Dump`, any other iterable of pictures, or the
            path of a file that `Dump` opens without being told its format.
        b: The same, of the same size.
        to: "RGB", "RGB48", "GRAY" or "Y16", to compare in that format whatever is stored.
    """
    comparison = Comparison()
    with contextlib.ExitStack() as stack:
        for _ in compared_pairs(enumerate(_frames(a, stack)), _frames(b, stack), to, comparison):
            pass
    return comparison
