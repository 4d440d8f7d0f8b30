"""The one check that `Dump`, `save` and the commands share."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError
from ..._keywords import spell
from ...pixels import Format
from ...pixels._internal import storage_of
from . import seams
from .layouts import Layout, other_pictures, padded_layouts, spaced_layouts
from .rows import Read, Rows
from .samples import doubt_samples

MOST_PROPOSALS = 5
_MOST_COMPARED = 48
_SLANT = 8
_LONGEST_HEADER = 1 << 16


def choices(layouts: Iterable[Layout]) -> str:
    shown = islice(layouts, MOST_PROPOSALS)
    return "  or  ".join(f"{spell(**each.keywords)}  ({each})" for each in shown)


def _cheapest(costs: NDArray[np.float64], layouts: list[Layout]) -> int:
    """The first that is about as good as any, since the likelier layouts come first."""
    # Spare rows both above and below a picture are rare, and any picture's own edge mimics them.
    split = [0 < each.header < each.step - each.format.nbytes for each in layouts[: len(costs)]]
    sums = costs.sum(1) * np.where(split, 1.15, 1)
    return int(np.argmax(sums <= 1.02 * sums.min() + seams.FAINT / 4))


class Check:
    """`nbytes` is what the file holds after its header, or None if only one frame can be read.

    With `fixed_step`, the user has said how far apart the frames lie.
    """

    def __init__(self, read: Read, stated: Layout, nbytes: int | None, fixed_step: bool) -> None:
        self._read, self._stated, self._fixed_step = read, stated, fixed_step
        self._nbytes, self._format = nbytes, stated.format
        storage = storage_of(stated.format.pixel_format)
        self._has_rows = bool(storage.planes) and not storage.arrangement
        self._fits = nbytes is None or fixed_step or nbytes % stated.step == 0

    def _in_first_frame(self, offset: int, count: int) -> bytes:
        return self._read(self._stated.header + offset, count)

    def _costs(self, layouts: list[Layout]) -> NDArray[np.float64]:
        assert self._nbytes is not None
        return seams.costs(self._read, layouts[:_MOST_COMPARED], self._stated.header + self._nbytes)

    def _cost_of_rows(self, layout: Layout) -> float:
        return seams.cost_of_span(self._read, layout, min(2 * self._stated.step, self._nbytes or 0))

    def _restrided(self, stride: int) -> list[Layout]:
        """The same picture with longer or shorter rows, in each way that the file's size fits."""
        stated, nbytes = self._stated, self._nbytes
        with suppress(FormatError):
            fmt = self._format.replace(strides=stride, offsets=None)
            step = stated.step if self._fixed_step else fmt.nbytes
            plain = Layout(fmt, step, stated.header, {"strides": stride})
            aligned = stride % 16 == 0 and stride < 1.35 * self._format.strides[0]
            if nbytes is None or self._fixed_step or fmt.nbytes > nbytes:
                return [plain] if aligned or not self._fits else []
            found = [plain] if nbytes % step == 0 else []
            if aligned or not self._fits:
                found += [
                    e for e in padded_layouts(stated, nbytes) if e.format.strides[0] == stride
                ]
                found += spaced_layouts(plain, nbytes)
            if not found:
                return [] if self._fits else [plain]
            return [found[_cheapest(self._costs(found), found)]]
        return []

    def _nearest_usual(self, stride: int) -> int:
        """Slanting lines pull the measurement a few bytes off."""
        usual = () if self._fits else padded_layouts(self._stated, self._nbytes or 0)
        strides = {each.format.strides[0] for each in usual} - {self._format.strides[0]}
        near = (each for each in strides if abs(each - stride) <= _SLANT)
        return min(near, key=lambda each: abs(each - stride), default=stride)

    def _with_stride(self, stride: int) -> list[Layout]:
        others = other_pictures(self._stated, self._nbytes)
        pictures = [each for each in others if each.format.strides[0] == stride]
        pictures.sort(key=self._cost_of_rows)
        if stride >= 1.35 * self._format.strides[0] and pictures:
            return pictures
        return self._restrided(stride) + pictures

    def _spaced(self, nbytes: int) -> list[Layout]:
        """The same picture, with something between its frames or planes."""
        stated = self._stated
        usual = list(padded_layouts(stated, nbytes))
        others = [*usual, *spaced_layouts(stated, nbytes)]
        if 0 < nbytes % stated.step <= _LONGEST_HEADER:
            header = stated.header + nbytes % stated.step
            others.insert(len(usual), replace(stated, header=header, keywords={"header": header}))
        others = [each for each in others if each.format.strides[0] == stated.format.strides[0]]
        if not others:
            return []
        if not self._fits:
            costs = self._costs([stated, *others]).sum(1, keepdims=True)
            best = _cheapest(costs[1:], others)
            return (
                [others[best]] if costs[1 + best, 0] + seams.FAINT / 2 < 0.97 * costs[0, 0] else []
            )
        # The size says nothing, so seams alone are too little: a drawn picture is full of them.
        # With the true step, one frame is also more like the next.
        change = {
            step: seams.change(self._read, stated, step, nbytes)
            for step in {e.step for e in others}
        }
        ours = seams.change(self._read, stated, stated.step, nbytes)
        alike = [each for each in others if change[each.step] < ours / 2]
        others = alike or others
        costs = self._costs([stated, *others])
        best = _cheapest(costs[1:], others)
        left = costs[1 + best, 1:] + seams.FAINT / 2
        if alike:
            clear = left.sum() < 0.9 * costs[0, 1:].sum()
        else:
            clear = len(left) > 1 and (left < costs[0, 1:] / 5).all()
        return [others[best]] if clear else []

    def _resized(self, nbytes: int) -> list[Layout]:
        """Another height, or other planes, with the same rows."""
        fmt = self._format
        others = [
            each
            for each in other_pictures(self._stated, nbytes)
            if each.format.strides[0] == fmt.strides[0]
            and ("size" in each.keywords or len(each.format.strides) > len(fmt.strides))
            and (each.format.pixel_format.family == "bayer") == (fmt.pixel_format.family == "bayer")
        ]
        best = min(others, key=self._cost_of_rows, default=None)
        clear = (
            best and self._cost_of_rows(best) + seams.FAINT < self._cost_of_rows(self._stated) / 4
        )
        return [best] if best and clear else []

    def _without_seams(self) -> list[Layout]:
        nbytes = self._nbytes
        if nbytes is None or self._fixed_step:
            return []
        if self._fits and not seams.has_seam(self._read, self._stated):
            return []
        return self._spaced(nbytes) or self._resized(nbytes)

    def better_layouts(self) -> tuple[str, list[Layout]]:
        """What is wrong with the stated layout, and those that the picture shows to be better."""
        if not self._has_rows:
            return "", []
        rows = Rows(self._in_first_frame, self._format)
        stride = rows.stride() or Rows(self._in_first_frame, self._format, any_pixel=True).stride()
        if stride is not None and stride != self._format.strides[0]:
            stride = self._nearest_usual(stride)
            problem = f"its rows do not line up: they seem to be {stride} bytes apart"
            if layouts := self._with_stride(stride):
                return problem, layouts
        if rows.flat and self._fits:
            return "", []
        return "its frames or planes do not start where they should", self._without_seams()

    def doubt(self) -> str | None:
        """What is wrong and what to try, in words that follow a name and a colon."""
        problem, layouts = self.better_layouts()
        if layouts:
            return f"read as {self._format}, {problem}. Try  {choices(layouts)}"
        return self.doubt_samples()

    def doubt_samples(self) -> str | None:
        return doubt_samples(self._in_first_frame, self._format) if self._has_rows else None


def doubt_about(data: bytes | memoryview, fmt: Format) -> str | None:
    """The check of one frame by itself."""
    if fmt.pixel_format.compressed:
        return None
    return Check(
        lambda at, n: bytes(data[at : at + n]), Layout(fmt, fmt.nbytes), None, False
    ).doubt()
