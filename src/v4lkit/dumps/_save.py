"""`save`: frames into a file that appears whole or not at all."""

import os
from collections.abc import Iterable
from typing import IO, Any

from .._errors import FormatError
from .._options import Unpack, shows_options
from ..pixels import Format, Frame
from ..pixels._internal import Buffer
from ._dump import Dump, is_one_run
from ._shared.arrays import as_frame
from ._shared.rates import as_rate
from ._writing.saver import Saver, destination_of, name_of
from ._writing.settings import SaveOptions, Settings


def _one_by_one(frames: Any) -> Iterable[Any]:
    """An array of any library, or a Pillow image, is one picture unless it has four axes."""
    if isinstance(frames, Frame):
        return [frames]
    if any(hasattr(frames, name) for name in ("__array__", "__array_interface__")) or isinstance(
        frames, memoryview
    ):
        if len(getattr(frames, "shape", ())) != 4:
            return [frames]
        return (frames[index] for index in range(frames.shape[0]))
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

    `target` is a path, a pattern such as "frame_%04d.png" or "clip_%Y%m%d.y4m", "-" or a binary
    file. Its suffix gives the type of file, unless `kind` does. `to` is the pixel format to store,
    or "samples" for a sensor's values unscaled; the default is the nearest to the frames' own.

    - `layout`: Format keywords for what is stored.
    - `fps`: by default the rate of the frames' file, or the one that their timestamps show, or 30.
    - `quality`: from 1 to 100, for JPEG, WebP, H.264 and HEVC; by default 90.
    - `codec`: FFmpeg's name of an encoder, for MP4 and MKV.
    - `stretch`: spreads the samples over the whole range.
    - `describe`: False writes no sidecar file beside raw frames.
    - `overwrite`: False raises FileExistsError if the file exists.

    The rest are the options of `convert`. A file that was there stays until the new one is whole.
    The file of an open `Dump` that the frames come from is never replaced.
    """
    destination = destination_of(target)
    settings = Settings.of(name_of(destination), to, **options)
    with Saver(destination, settings) as saver:
        if isinstance(frames, Dump):
            if not is_one_run(frames, [slice(None)]):
                saver.expect_gaps()
        elif rate := getattr(frames, "fps", None):
            saver.suggest_fps(as_rate(rate))
        for each in _one_by_one(frames):
            # Frames are encoded while the next is made, which may be in the same memory.
            saver.write(each if isinstance(frames, Dump) else as_frame(each).copy())
        if not saver.taken:
            raise FormatError(f"There are no frames to write to {saver.name}.")
    return saver.written
