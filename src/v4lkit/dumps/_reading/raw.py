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
from .raw_layouts import other_formats, other_sizes, padded_layouts
from .reader import Reader, Stored
from .sources import Source

_MOST_PROPOSALS = 5
_NOT_ROWS = ("offsets", "frame_size")


def _choices(layouts: Iterable[dict[str, Any]]) -> str:
    return "  or  ".join(spell(**keywords) for keywords in islice(layouts, _MOST_PROPOSALS))


class RawReader(Reader):
    """Checks the size on opening or, where that means reading everything, on meeting the end."""

    kind = "raw"

    def __init__(self, source: Source, fmt: Format, header: int, frame_size: int | None) -> None:
        super().__init__(source)
        if frame_size is not None and frame_size < fmt.nbytes:
            raise FormatError(
                f"{spell(frame_size=frame_size)} is less than the {fmt.nbytes:,} bytes of one "
                f"{fmt} frame. It counts from the start of one frame to the start of the next."
            )
        self.format, self._header, self._stated_step = fmt, header, frame_size
        self._step = frame_size or fmt.nbytes
        self._count: int | None = None
        self._furthest = 0
        if source.known_size() is not None:
            self.count()

    def read(self, index: int) -> Stored | None:
        if self._count is not None and index >= self._count:
            return None
        data = self.source.read(self._header + index * self._step, self.format.nbytes)
        if len(data) < self.format.nbytes:
            self.count()
            return None
        self._furthest = max(self._furthest, index)
        return Stored(data)

    def count(self) -> int:
        if self._count is None:
            self._count = self._count_frames(self.source.size() - self._header)
        return self._count

    def _holds(self, nbytes: int) -> str:
        after = f" after its header of {self._header:,}" if self._header else ""
        return (
            f"{self.source.name} holds {max(nbytes, 0):,} bytes{after}; "
            f"{self.format} needs {self.format.nbytes:,} for a frame."
        )

    def _count_frames(self, nbytes: int) -> int:
        fmt = self.format
        if nbytes < fmt.nbytes:
            fits = _choices((*other_formats(fmt, nbytes), *other_sizes(fmt, nbytes)))
            advice = f"It fits:  {fits}" if fits else "It is cut short, or the format is wrong."
            raise CorruptFrame(f"{self._holds(nbytes)} {advice}  (`v4lkit guess` can tell.)")
        if nbytes % self._step and self._stated_step is None:
            self._look_for_padding(nbytes)
        whole, rest = divmod(nbytes, self._step)
        if rest >= fmt.nbytes:
            return whole + 1
        if rest:
            header = {"header": self._header + rest}
            sizes = other_sizes(fmt, nbytes) if whole == 1 else ()
            fits = _choices([header, *other_formats(fmt, nbytes), *sizes])
            self.warn_cut_short(
                whole, f" Its {rest:,} bytes are left out. The size also fits:  {fits}"
            )
        return whole

    def _look_for_padding(self, nbytes: int) -> None:
        """Reading a padded file as a plain one would give skewed pictures and only a warning."""
        fmt, stated = self.format, self.format.to_dict()
        layouts = list(padded_layouts(fmt, nbytes))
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
                self._step = layouts[0].frame_size
                return
            layouts = [replace(each, keywords={"frame_size": each.frame_size}) for each in layouts]
        if layouts:
            choices = [f"{spell(**each.keywords)}  ({each})" for each in layouts[:_MOST_PROPOSALS]]
            raise FormatError(
                f"{self._holds(nbytes)} It fits a padded layout exactly; pass  "
                f"{'  or  '.join(choices)}. If its last frame is merely cut short, pass  "
                f"{spell(frame_size=fmt.nbytes)}"
            )


class SizedReader(Reader):
    """Compressed frames, whose lengths a description lists."""

    kind = "raw"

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
