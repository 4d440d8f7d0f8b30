"""`Dump`: a file of frames as a lazy sequence."""

import functools
import itertools
import operator
import os
import weakref
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import IO, Any, overload

from .._assignments import Guarded
from .._errors import FormatError
from .._options import Unpack, shows_options
from .._warn import warn
from ..pixels import ConvertOptions, Format, FormatOptions, Frame, PixelFormat
from ..pixels._internal import History, Packet, RecordedFrame, RecordingDecoder, in_stream, is_video
from ._dask import to_dask
from ._notebook import dump_html
from ._plausibility.check import doubt_about
from ._reading.gzip import open_source
from ._reading.opening import open_reader
from ._reading.reader import Reader
from ._reading.request import Request
from ._reading.signatures import refuse_text
from ._shared import sidecar
from ._shared.origins import Origin, register
from ._shared.rates import as_rate
from ._shared.sidecar import Description


class DumpOptions(FormatOptions, total=False):
    """What `Dump` can be told about its frames."""

    pixel_format: str | int | PixelFormat | None
    size: Sequence[int] | None
    width: int | None
    height: int | None


class Dump(Guarded, Sequence[Frame]):
    """The frames of a file, read when they are asked for. Several threads may read at once.

    `source` is a path, "-" for standard input, a binary file or bytes. It may hold raw frames, y4m,
    MJPEG, H.264, HEVC, .npy, a picture, or with the `video` extra MP4, MKV or AVI, and may be
    compressed with gzip, xz or bzip2. `fmt` is a Format, a pixel format's name or the output of
    `v4l2-ctl -V`. What it leaves out comes from the file itself, from its sidecar file, or from its
    name. `fields` are `pixel_format`, `size` and any keyword of Format; they override all of these.

    `header` bytes are skipped at the start of a raw file, and its frames start `frame_size` bytes
    apart. If the first frame does not look like its format, a warning says what to try instead.

    A slice of a Dump is a Dump.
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
            if doubt := self._reader.doubt():
                warn(f"{opened.name}: {doubt}")
        except BaseException:
            opened.close()
            raise
        self._fps = rate or request.fps or self._reader.fps
        self._indices: range | None = None  # None is all, however many they turn out to be
        self._closed = False
        is_vouched_for = self._description or request.header or request.frame_size
        self._may_be_text = self.kind == "raw" and not is_vouched_for
        self._link_frames()

    def _link_frames(self) -> None:
        """Lets frames lead back to the file: to save them, or to decode those that need others."""
        reader, source = self._reader, self._reader.source
        self._format = self._format.replace()
        files = sidecar.files_of(source.path) if source.path else set()
        files |= {source.identity} if source.identity else set()
        alive = weakref.ref(reader)

        def is_open() -> bool:
            return not getattr(alive(), "closed", True)

        origin = Origin(
            frozenset(files), is_open, self._fps, self.pixel_aspect, reader.mixed_fields
        )
        register(self._format, origin)
        self._recording: RecordingDecoder | None = None
        if is_video(self._format.pixel_format):
            source.keep()
            packets = functools.partial(_packet, reader, self._description)
            self._recording = RecordingDecoder(self._format, packets, is_open)

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_recording": None}

    def __setstate__(self, state: dict[str, object]) -> None:
        self.__dict__.update(state)
        self._link_frames()

    @property
    def format(self) -> Format:
        """The layout and colour of every frame."""
        return self._format

    @property
    def fps(self) -> Fraction | None:
        """The frames per second, or None if nothing states it."""
        return self._fps

    @property
    def pixel_aspect(self) -> Fraction | None:
        """The width of a pixel over its height, or None if the file does not state it."""
        return self._reader.pixel_aspect

    @property
    def path(self) -> Path | None:
        """None for a pipe, a file object or bytes."""
        return self._reader.source.path

    @property
    def kind(self) -> str:
        """One of "raw", "y4m", "mjpeg", "npy", "picture", "video", "v4l2-ctl" and "raspistill"."""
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
        reader = self._reader
        if not reader.checked:
            reader.checked = True
            if self._may_be_text:
                refuse_text(reader.source.name, stored.data)
            if doubt := doubt_about(stored.data, self._format):
                warn(f"{reader.source.name}: {doubt}")
        known: dict[str, Any] = {
            "sequence": index,
            "field": stored.field,
            "timestamp": stored.timestamp,
        }
        if self._description:
            known.update(self._description.of_frame(index))
        if self._recording:
            return RecordedFrame(stored.data, self._format, self._recording, index, **known)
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

    def _repr_html_(self) -> str | None:
        if self._closed or self._reader.closed:
            return None
        source = self._reader.source
        is_pipe = source.path is None and source.known_size() is None
        title, count = f"{source.name}: {self._format}", count_if_cheap(self, [slice(None)])
        return dump_html(title, self._fps, count, None if is_pipe else self.__getitem__)


def _packet(reader: Reader, description: Description | None, index: int) -> Packet | None:
    stored = reader.read(index)
    return stored and Packet(stored.data, bool(description and description.follows_gap(index)))


def numbered_frames(dump: Dump, wanted: slice) -> Iterator[tuple[int, Frame]]:
    """Frames with their numbers in the file. Going forwards, it never measures the file."""
    start, stop, step = wanted.start or 0, wanted.stop, wanted.step or 1
    indices: Iterable[int]
    if dump._indices is not None or min(start, stop or 0, step) < 0:
        indices = dump._all_indices()[wanted]
    else:
        indices = itertools.count(start, step) if stop is None else range(start, stop, step)
    history = History()
    for index in indices:
        if (frame := dump._read(index)) is None:
            return
        yield index, in_stream(frame, history)


def count_if_cheap(dump: Dump, ranges: Sequence[slice]) -> int | None:
    """The number of frames in the ranges, unless finding it means reading the file."""
    if not dump._reader.counts_cheaply or dump._reader.source.known_size() is None:
        return None
    return sum(len(dump._all_indices()[wanted]) for wanted in ranges)


def note_on(dump: Dump) -> str:
    """Where the format came from, if that is worth telling."""
    return dump._reader.note


def is_one_run(dump: Dump, ranges: Sequence[slice]) -> bool:
    """Whether the ranges pick frames that follow each other in the file."""
    steps = [each.step or 1 for each in ranges] + [dump._indices.step if dump._indices else 1]
    return steps == [1, 1]
