"""How a notebook shows a dump and guesses. These take no `Dump`, so that `Dump` can call them."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from .. import _html
from .._errors import Error
from ..pixels import Frame
from ..pixels._internal import preview_png

_SIDE = 240
_FRAMES = 4
_GUESSES = 12


def _thumbnail(read: Callable[[int], Frame], index: int, lines: Sequence[str]) -> str:
    try:
        png = preview_png(read(index), _SIDE)
    except (Error, IndexError, OSError):
        png = None
    return _html.figure(png, lines if png else [*lines, "(no picture)"], _SIDE)


def dump_html(
    title: str, fps: Fraction | None, count: int | None, read: Callable[[int], Frame] | None
) -> str:
    """`count` is None if finding it means reading the whole file. A pipe has no `read`."""
    facts = [title, "" if count is None else f"{count:,} frame{'s' * (count != 1)}"]
    heading = _html.paragraph(
        ", ".join(filter(None, [*facts, f"{float(fps):.5g} fps" if fps else ""]))
    )
    if read is None or count == 0:
        return heading
    shown = sorted({step * ((count or 1) - 1) // (_FRAMES - 1) for step in range(_FRAMES)})
    return heading + "".join(_thumbnail(read, index, [f"frame {index}"]) for index in shown)


def guesses_html(captions: Sequence[Sequence[str]], first_frame: Callable[[int], Frame]) -> str:
    if not captions:
        return _html.paragraph("No format fits these bytes.")
    shown = enumerate(captions[:_GUESSES])
    rest = _html.paragraph(f"and {len(captions) - _GUESSES} more") * (len(captions) > _GUESSES)
    return "".join(_thumbnail(first_frame, index, lines) for index, lines in shown) + rest
