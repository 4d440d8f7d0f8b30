"""Files that are only frames, one after another, perhaps after a header and with padding."""

import bisect
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, islice
from typing import Any

from ..._errors import CorruptFrame, FormatError
from ..._keywords import spell
from ...pixels import Format
from ...pixels._internal import without_last_padding
from .._plausibility.check import MOST_PROPOSALS, Check, choices
from .._plausibility.layouts import Layout, padded_layouts, single_frames, spaced_layouts
from .reader import Reader, Stored
from .sources import Source

_NOT_ROWS = ("offsets", "frame_size")


def _choices(layouts: Iterable[dict[str, Any]]) -> str:
    return "  or  ".join(spell(**keywords) for keywords in islice(layouts, MOST_PROPOSALS))


class RawReader(Reader):
    """Checks the size on opening or, where that means reading everything, on meeting the end."""

    kind = "raw"
    follows_request = True

    def __init__(self, source: Source, fmt: Format, header: int, frame_size: int | None) -> None:
        super().__init__(source)
        if frame_size is not None and frame_size < without_last_padding(fmt).nbytes:
            raise FormatError(
                f"{spell(frame_size=frame_size)} is less than the {fmt.nbytes:,} bytes of one "
                f"{fmt} frame. It counts from the start of one frame to the start of the next."
            )
        self.format, self._header, self._stated_step = fmt, header, frame_size
        self._step = frame_size or fmt.nbytes
        self._count: int | None = None
        self._furthest = 0
        self._size = source.known_size()
        if self._size is not None:
            source.keep()
            if frame_size is None:
                self._allow_for_short_last_rows(self._size - header)
            self.count()

    @property
    def _needed(self) -> int:
        return min(self._step, self.format.nbytes)

    @property
    def _layout(self) -> Layout:
        return Layout(self.format, self._step, self._header)

    def _allow_for_short_last_rows(self, nbytes: int) -> None:
        """Android leaves out the padding after each plane's last row."""
        fmt = self.format
        sizes, ending_short = without_last_padding(fmt)
        if nbytes > 0 and nbytes % fmt.nbytes:
            if nbytes % ending_short == 0:
                self._step = ending_short
            elif nbytes % sum(sizes) == 0 and "offsets" not in fmt.to_dict():
                self.format = fmt.replace(offsets=tuple(accumulate(sizes[:-1], initial=0)))
                self._step = sum(sizes)

    def read(self, index: int) -> Stored | None:
        if self._count is not None and index >= self._count:
            return None
        data = self.source.read(self._header + index * self._step, self._needed)
        if len(data) < self._needed:
            self.count()
            return None
        self._furthest = max(self._furthest, index)
        return Stored(data.ljust(self.format.nbytes, b"\0"))

    def count(self) -> int:
        if self._count is None:
            self._count = self._count_frames(self.source.size() - self._header)
        return self._count

    def _check(self) -> Check | None:
        """None if going back to the first frame is impossible, or as slow as reading the file."""
        if self._size is None or self._needed < self.format.nbytes:
            return None
        fixed = self._stated_step is not None or self._step != self.format.nbytes
        return Check(self.source.read, self._layout, self._size - self._header, fixed)

    def doubt(self) -> str | None:
        if self.checked or (check := self._check()) is None:
            return None
        self.checked = True
        return check.doubt_samples() if self._warned else check.doubt()

    def _holds(self, nbytes: int) -> str:
        after = f" after its header of {self._header:,}" if self._header else ""
        return (
            f"{self.source.name} holds {max(nbytes, 0):,} bytes{after}; "
            f"{self.format} needs {self.format.nbytes:,} for a frame."
        )

    def _count_frames(self, nbytes: int) -> int:
        if nbytes < self._needed:
            fits = _choices(single_frames(self._layout, nbytes) if nbytes > 0 else ())
            advice = f"It fits:  {fits}" if fits else "It is cut short, or the format is wrong."
            raise CorruptFrame(f"{self._holds(nbytes)} {advice}  (`v4lkit guess` can tell.)")
        usual: list[Layout] = []
        if nbytes % self._step and self._stated_step is None:
            usual = self._usual_paddings(nbytes)
        whole, rest = divmod(nbytes, self._step)
        if not rest or (rest >= self._needed and not usual):
            return whole + bool(rest)
        check = self._check()
        problem, shown = check.better_layouts() if check else ("", [])
        if usual:
            # Reading a padded file as a plain one would give skewed pictures and only a warning.
            usual.sort(key=lambda each: not any(map(each.same_as, shown)))
            first = [each for each in shown if not any(map(each.same_as, usual))]
            known = first + usual
            others = [each for each in self._spaced(nbytes) if not any(map(each.same_as, known))]
            raise FormatError(
                f"{self._holds(nbytes)} It fits a padded layout exactly; pass  "
                f"{choices(known + others)}. If its last frame is merely cut short, pass  "
                f"{spell(frame_size=self.format.nbytes)}"
            )
        if shown:
            self.checked = True
            self.warn_once(
                f"read as {self.format}, {rest:,} bytes are left over, and {problem}. "
                f"Try  {choices(shown)}. Or else the last frame is merely cut short."
            )
        else:
            fits = _choices(self._also_fitting(nbytes))
            self.warn_cut_short(
                whole, f" Its {rest:,} bytes are left out. The size also fits:  {fits}"
            )
        return whole

    def _spaced(self, nbytes: int) -> list[Layout]:
        """Spare bytes after each frame, and the same before it."""
        return [] if self._stated_step else list(islice(spaced_layouts(self._layout, nbytes), 2))

    def _also_fitting(self, nbytes: int) -> list[dict[str, Any]]:
        header = {"header": self._header + nbytes % self._step}
        one, spaced = single_frames(self._layout, nbytes), self._spaced(nbytes)
        if nbytes < 2 * self._step:
            return [header, *one, *(each.keywords for each in spaced[:1])]
        return [*(each.keywords for each in spaced), header, *one]

    def _usual_paddings(self, nbytes: int) -> list[Layout]:
        fmt, stated = self.format, self.format.to_dict()
        layouts = list(padded_layouts(self._layout, nbytes))
        if stated.keys() & {"strides", "align", "offsets"}:
            layouts = [
                replace(each, keywords={k: v for k, v in each.keywords.items() if k in _NOT_ROWS})
                for each in layouts
                if each.format.strides == fmt.strides
            ]
        if "offsets" in stated:
            layouts = [each for each in layouts if each.format.offsets == fmt.offsets]
            if layouts and not self._furthest:
                # Only the padding after the last plane was left unsaid.
                self._step = layouts[0].step
                return []
            layouts = [replace(each, keywords={"frame_size": each.step}) for each in layouts]
        return layouts


class SizedReader(Reader):
    """Compressed frames, whose lengths a sidecar file lists."""

    kind = "raw"
    follows_request = True

    def __init__(self, source: Source, fmt: Format, sizes: Sequence[int]) -> None:
        super().__init__(source)
        self.format = fmt
        self._starts = array("q", accumulate(sizes, initial=0))

    def read(self, index: int) -> Stored | None:
        if index >= len(self._starts) - 1:
            return None
        start, end = self._starts[index : index + 2]
        data = self.source.read(start, end - start)
        if len(data) < end - start:
            self.count()
            return None
        return Stored(data)

    def count(self) -> int:
        whole = bisect.bisect_right(self._starts, self.source.size()) - 1
        if whole < len(self._starts) - 1:
            self.warn_cut_short(whole)
        return whole
