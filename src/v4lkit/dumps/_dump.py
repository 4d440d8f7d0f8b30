"""`Dump`: a file of frames as a lazy sequence."""

import itertools
import operator
import os
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import IO, Any, overload

from .._assignments import Guarded
from .._errors import FormatError
from .._options import Unpack, shows_options
from ..pixels import ConvertOptions, Format, FormatOptions, Frame, PixelFormat
from ._dask import to_dask
from ._reading.gzip import open_source
from ._reading.opening import open_reader
from ._reading.request import Request
from ._shared.rates import as_rate


class DumpOptions(FormatOptions, total=False):
    """What `Dump` can be told about its frames."""

    pixel_format: str | int | PixelFormat | None
    size: Sequence[int] | None
    width: int | None
    height: int | None


class Dump(Guarded, Sequence[Frame]):
    """The frames of a file, read when they are asked for. Several threads may read at once.

    `source` is a path, "-" for standard input, a binary file or bytes, gzipped or not. `fmt` is a
    Format, a pixel format's name or the output of `v4l2-ctl -V`. What it leaves out comes from the
    file itself, from the description beside it, or from its name. `fields` are `pixel_format`,
    `size` and any keyword of Format; they override all of these.

    `header` bytes are skipped at the start of a raw file, and its frames start `frame_size` bytes
    apart. A slice of a Dump is a Dump.
    """

    @shows_options
    def __init__(
        self,
        source: "str | os.PathLike[str] | IO[bytes] | bytes | bytearray | memoryview",
        fmt: Format | PixelFormat | str | None = None,
        *,
        header: int = 0,
        frame_size: int | None = None,
        fps: float | Fraction | str | None = None,
        **fields: Unpack[DumpOptions],
    ) -> None:
        request = Request.of(fmt, header, frame_size, fields)
        rate = None if fps is None else as_rate(fps)
        opened = open_source(source)
        try:
            self._reader, self._format, self._description = open_reader(opened, request)
        except BaseException:
            opened.close()
            raise
        self._fps = rate or request.fps or self._reader.fps
        self._indices: range | None = None  # None is all, however many they turn out to be
        self._closed = False

    @property
    def format(self) -> Format:
        return self._format

    @property
    def fps(self) -> Fraction | None:
        """None if nothing states it."""
        return self._fps

    @property
    def path(self) -> Path | None:
        """None for a pipe, a file object or bytes."""
        return self._reader.source.path

    @property
    def kind(self) -> str:
        """One of "raw", "y4m", "mjpeg", "npy" and "picture"."""
        return self._reader.kind

    def _check_open(self) -> None:
        if self._closed or self._reader.closed:
            raise FormatError(f"{self._reader.source.name} is closed.")

    def _all_indices(self) -> range:
        self._check_open()
        return range(self._reader.count()) if self._indices is None else self._indices

    def _read(self, index: int) -> Frame | None:
        self._check_open()
        stored = self._reader.read(index)
        if stored is None:
            return None
        known: dict[str, Any] = {"sequence": index, "field": stored.field}
        if self._description:
            known.update(self._description.of_frame(index))
        return Frame(stored.data, self._format, **known)

    def __len__(self) -> int:
        return len(self._all_indices())

    def __bool__(self) -> bool:
        return self._indices is None or bool(self._indices)

    @overload
    def __getitem__(self, index: int) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> "Dump": ...
    def __getitem__(self, index: int | slice) -> "Frame | Dump":
        self._check_open()
        self._reader.source.keep()
        if isinstance(index, slice):
            part = object.__new__(type(self))
            part.__dict__.update(self.__dict__, _indices=self._all_indices()[index])
            return part
        position = operator.index(index)
        if position < 0 or self._indices is not None:
            indices = self._all_indices()
            position = indices[position] if -len(indices) <= position < len(indices) else -1
        frame = self._read(position) if position >= 0 else None
        if frame is None:
            name = self._reader.source.name
            raise IndexError(f"{name} has no frame {index}: its length is {len(self)}.")
        return frame

    def __iter__(self) -> Iterator[Frame]:
        return (frame for _, frame in numbered_frames(self, slice(None)))

    @shows_options
    def to_dask(
        self,
        to: Format | str = "RGB",
        *,
        frames_per_chunk: int | None = None,
        **options: Unpack[ConvertOptions],
    ) -> Any:
        """A lazy Dask array of the frames, each converted as `convert` does with `options`.

        Every worker must see the file under the same path.
        """
        return to_dask(self, self._format, to, frames_per_chunk, options)

    def close(self) -> None:
        """Releases the file. Frames already read stay valid. Closing a slice closes only that."""
        self._closed = True
        if self._indices is None:
            self._reader.close()

    def __enter__(self) -> "Dump":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Dump of {self._reader.source.name}: {self.kind}, {self._format}>"


def numbered_frames(dump: Dump, wanted: slice) -> Iterator[tuple[int, Frame]]:
    """Frames with their numbers in the file. Going forwards, it never measures the file."""
    start, stop, step = wanted.start or 0, wanted.stop, wanted.step or 1
    indices: Iterable[int]
    if dump._indices is not None or min(start, stop or 0, step) < 0:
        indices = dump._all_indices()[wanted]
    else:
        indices = itertools.count(start, step) if stop is None else range(start, stop, step)
    for index in indices:
        if (frame := dump._read(index)) is None:
            return
        yield index, frame


def count_if_cheap(dump: Dump, ranges: Sequence[slice]) -> int | None:
    """The number of frames in the ranges, unless finding it means reading the file."""
    if dump.kind == "mjpeg" or dump._reader.source.known_size() is None:
        return None
    return sum(len(dump._all_indices()[wanted]) for wanted in ranges)
