"""Resizing whole pictures, flips, and rotation.

A quarter turn is a flip and a transposition. The transposition comes last of all, as the rows are
written, so everything before it works on the picture as the source has it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._formats.format import Format
from ..task import Task
from .graph import Line, Sink, apply, ceil_div, stage, struct
from .picture import Channel, Picture, coding_of
from .resize import Resizer
from .shrink import shrink_early

_STRIP_BYTES = 400_000


@dataclass(frozen=True)
class Turn:
    flip_h: bool
    flip_v: bool
    transposed: bool
    # A horizontal flip that the transposition does for free, by writing its rows from the bottom.
    upwards: bool

    @classmethod
    def of(cls, task: Task) -> "Turn":
        options = task.options
        flip_h = ("h" in options.flip) != (options.rotate in (180, 270))
        flip_v = ("v" in options.flip) != (options.rotate in (90, 180))
        pixel = task.target.pixel_format
        is_free = task.turned and pixel.subsampling == (1, 1) and pixel.family != "bayer"
        return cls(flip_h and not is_free, flip_v, task.turned, flip_h and is_free)

    def swapped(self, pair: tuple[int, int]) -> tuple[int, int]:
        """The target's (across, down) as they are before the transposition."""
        return (pair[1], pair[0]) if self.transposed else pair


def _clipped(picture: Picture, target: Format, deep: bool) -> Picture:
    """Levels that the target cannot hold are cut off before they can reach their neighbours."""
    if picture.model not in ("Y", target.pixel_format.family.upper()):
        return picture

    def clipped(letter: str, channel: Channel) -> Channel:
        old = channel.coding
        new = coding_of(letter, target.range, 16 if deep else 8, picture.model == "YUV")
        loses_room = old.zero and new.span / new.top > 1.01 * old.span / old.top
        return channel.recoded(new) if loses_room else channel

    return picture.mapped(clipped)


def resize(picture: Picture, task: Task, subsampling: tuple[int, int], deep: bool) -> Picture:
    """Chroma goes straight to `subsampling`."""
    if not task.resizes:
        return picture
    width, height = task.scaled_size
    picture = _clipped(picture, task.target, deep)
    if not deep:
        picture = shrink_early(picture, (width, height), task.options.resample)
    resizers: dict[bool, Resizer] = {}

    def resized(letter: str, channel: Channel) -> Channel:
        is_chroma = picture.model == "YUV" and letter in "UV"
        if is_chroma not in resizers:
            across, down = subsampling if is_chroma else (1, 1)
            old = channel.line.width, channel.line.height
            resizers[is_chroma] = Resizer(
                old, (width // across, height // down), task.options.resample
            )
        return resizers[is_chroma](channel, deep)

    return replace(picture.mapped(resized, width=width, height=height), subsampling=subsampling)


def flip(picture: Picture, turn: Turn) -> Picture:
    def flipped(_: str, channel: Channel) -> Channel:
        line = channel.line
        if turn.flip_h:
            line = apply(f"mirror_{line.type}", [line], line.size)
        return channel.on(line.take(np.arange(line.height)[::-1]) if turn.flip_v else line)

    return picture.mapped(flipped)


def transposing_sinks(lines: Sequence[Line], turn: Turn) -> list[Sink]:
    """Each sink holds a strip of rows in the cache, and writes it as columns."""
    strip = max(4, min(32, _STRIP_BYTES // sum(line.nbytes for line in lines) // 4 * 4))
    sinks = []
    for plane, line in enumerate(lines):
        rows = np.arange(ceil_div(line.height, strip) * strip).reshape(-1, strip)
        inputs = [line.take(np.where(column < line.height, column, -1)) for column in rows.T]
        params = struct("vk_transpose", strip=strip, mirror=turn.upwards)
        sinks.append(
            Sink(stage(f"transpose{line.size}", inputs, params), ((plane, 0, 0),), len(rows))
        )
    return sinks
