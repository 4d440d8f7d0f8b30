"""`save`: frames into a file that appears whole or not at all."""

import os
from collections.abc import Iterable
from fractions import Fraction
from typing import IO, Any

import numpy as np

from .._errors import FormatError
from ..pixels import Format, Frame
from ._dump import Dump
from ._shared.arrays import as_frame
from ._writing.output_files import identity
from ._writing.saver import Saver, destination_of, name_of
from ._writing.settings import Settings


def _one_by_one(frames: Any) -> Iterable[Any]:
    if isinstance(frames, Frame) or (isinstance(frames, np.ndarray) and frames.ndim != 4):
        return [frames]
    if isinstance(frames, str | bytes) or not isinstance(frames, Iterable):
        raise FormatError(
            f"save(target, frames) takes a Frame, an array or an iterable of them as frames, not "
            f"{type(frames).__name__}."
        )
    return frames


def save(
    target: "str | os.PathLike[str] | IO[bytes]",
    frames: Any,
    to: Format | str | None = None,
    *,
    layout: dict[str, Any] | None = None,
    kind: str | None = None,
    fps: float | Fraction | str | None = None,
    quality: int = 90,
    codec: str | None = None,
    stretch: bool | str | tuple[float, float] | None = None,
    describe: bool = True,
    **options: Any,
) -> int:
    """Writes a Frame, an array (gray, RGB or RGBA) or an iterable of them, and returns the count.

    `target` is a path, a pattern such as "frame_%04d.png", "-" or a binary file. Its suffix gives
    the type of file, unless `kind` does. `to` is the pixel format to store, or "samples" for a
    sensor's values unscaled; the default is the nearest to the frames' own. `layout` holds Format
    keywords for what is stored. `options` are those of `convert`.
    """
    destination = destination_of(target)
    options.update(layout=layout, kind=kind, fps=fps, quality=quality, codec=codec, stretch=stretch)
    settings = Settings.of(name_of(destination), to, describe=describe, **options)
    from_dump = isinstance(frames, Dump)
    source = identity(frames.path) if from_dump and frames.path else None
    with Saver(destination, settings, inputs=[source] if source else []) as saver:
        if from_dump:
            saver.suggest_fps(frames.fps)
        for each in _one_by_one(frames):
            # Frames are encoded while the next is made, which may be in the same memory.
            saver.write(each if from_dump else as_frame(each).copy())
        if not saver.taken:
            raise FormatError(f"There are no frames to write to {saver.name}.")
    return saver.written
