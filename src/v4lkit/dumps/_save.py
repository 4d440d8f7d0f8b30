"""`save`: frames into a file that appears whole or not at all."""

import os
from collections.abc import Iterable
from typing import IO, Any

import numpy as np

from .._errors import FormatError
from .._options import Unpack, shows_options
from ..pixels import Format, Frame
from ..pixels._internal import Buffer
from ._dump import Dump
from ._shared.arrays import as_frame
from ._writing.output_files import identity
from ._writing.saver import Saver, destination_of, name_of
from ._writing.settings import SaveOptions, Settings


def _one_by_one(frames: Any) -> Iterable[Any]:
    if isinstance(frames, Frame) or (isinstance(frames, np.ndarray) and frames.ndim != 4):
        return [frames]
    if isinstance(frames, str | bytes) or not isinstance(frames, Iterable):
        raise FormatError(
            f"save(target, frames) takes a Frame, an array or an iterable of them as frames, not "
            f"{type(frames).__name__}."
        )
    return frames


@shows_options
def save(
    target: "str | os.PathLike[str] | IO[bytes]",
    frames: Buffer | Iterable[Buffer],
    to: Format | str | None = None,
    **options: Unpack[SaveOptions],
) -> int:
    """Writes a Frame, an array (gray, RGB or RGBA) or an iterable of them, and returns the count.

    `target` is a path, a pattern such as "frame_%04d.png", "-" or a binary file. Its suffix gives
    the type of file, unless `kind` does. `to` is the pixel format to store, or "samples" for a
    sensor's values unscaled; the default is the nearest to the frames' own. `layout` holds Format
    keywords for what is stored. `quality` is JPEG's, by default 90. The rest are the options of
    `convert`.
    """
    destination = destination_of(target)
    settings = Settings.of(name_of(destination), to, **options)
    dump = frames if isinstance(frames, Dump) else None
    source = identity(dump.path) if dump is not None and dump.path else None
    with Saver(destination, settings, inputs=[source] if source else []) as saver:
        if dump is not None:
            saver.suggest_fps(dump.fps)
        for each in _one_by_one(frames):
            # Frames are encoded while the next is made, which may be in the same memory.
            saver.write(as_frame(each).copy() if dump is None else each)
        if not saver.taken:
            raise FormatError(f"There are no frames to write to {saver.name}.")
    return saver.written
