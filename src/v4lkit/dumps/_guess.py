"""`guess`: the likely formats of a dump, from its bytes and its name."""

import contextlib
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import IO, Any

from .._errors import FormatError
from .._keywords import as_options
from ..pixels import Format, Frame, PixelFormat
from ..pixels._internal import MAX_SIDE, MAX_STRIDE, ByteOrder, choice, whole, wholes
from ._dump import Dump
from ._guessing.common import Hints
from ._guessing.frames import whole_frames
from ._guessing.named import Named
from ._guessing.ranking import rank
from ._guessing.scope import Scope, scope_of
from ._notebook import guesses_html
from ._reading.gzip import open_source
from ._reading.opening import kind_of_file, open_reader
from ._reading.request import Request
from ._reading.sources import Source
from ._shared import sidecar

Origin = str | os.PathLike[str] | IO[bytes] | bytes | bytearray | memoryview

# Pixels may happen to start as these do, a name may mislead, and a sidecar file may be stale.
_IN_DOUBT = ("raw", "jpeg", "pnm", "picture", "H264", "HEVC")
_LARGEST_OFFSET = 1 << 60
_RANGES = {
    "width": (16, MAX_SIDE),
    "height": (1, MAX_SIDE),
    "stride": (16, MAX_STRIDE),
    "frames": (1, _LARGEST_OFFSET),
    "header": (0, _LARGEST_OFFSET),
    "depth": (1, 16),
    "shift": (0, 8),
}


@dataclass(frozen=True)
class Guess:
    """One way to read a dump."""

    format: Format
    score: float
    """From 0 to 1: near 1 for the best reading of a clear picture, and low where the bytes say
    little or no layout explains them well. It is not a probability."""
    frames: int
    header: int = 0
    """The bytes before the first frame."""
    frame_size: int | None = None
    """From one frame to the next, where the file is more than its frames end to end."""
    leftover: int = 0
    """The bytes after the last whole frame."""
    note: str = ""
    """For an alternative that bytes cannot settle, how it differs from a better candidate."""
    described: bool = False
    """Whether the file states its own format, so that nothing was guessed."""

    @property
    def keywords(self) -> dict[str, Any]:
        """The keywords with which `Dump` reads the file this way."""
        if self.described:
            return {}
        stated = self.format.to_dict()
        first = {
            "pixel_format": stated.pop("pixel_format"),
            "size": (stated.pop("width"), stated.pop("height")),
        }
        if "strides" in stated and self.format.replace(strides=stated["strides"][0]) == self.format:
            stated["strides"] = stated["strides"][0]
        file = {"header": self.header, "frame_size": self.frame_size}
        return first | stated | {name: value for name, value in file.items() if value}

    @property
    def options(self) -> str:
        """The same for `v4lkit convert` and `v4lkit view`."""
        return as_options(self.keywords)

    def open(self, source: Origin) -> Dump:
        """Opens the file or the bytes as a `Dump` of this format."""
        return Dump(source, **self.keywords)


def first_frame(source: Source, candidate: Guess) -> Frame:
    if not candidate.described:
        return Frame(source.read(candidate.header, candidate.format.nbytes), candidate.format)
    stored = open_reader(source, Request({}))[0].read(0)
    assert stored is not None
    return Frame(stored.data, candidate.format)


class Guesses(list[Guess]):
    """The list that `guess` returns, best first. It remembers which file or bytes it is about."""

    def __init__(self, candidates: Iterable[Guess] = (), origin: Origin | None = None) -> None:
        super().__init__(candidates)
        self._origin = origin

    def first_frame(self, index: int = 0) -> Frame:
        """Reads the first frame as the candidate at `index` has it.

        Raises `FormatError` if the guess was made on a stream, which cannot be read again.
        """
        if self._origin is None:
            raise FormatError("These guesses do not have their bytes: use `Guess.open` on them.")
        with contextlib.closing(open_source(self._origin)) as source:
            return first_frame(source, self[index])

    def _repr_html_(self) -> str:
        captions = [
            [f"[{index}] {each.format}, score {each.score:.2f}", each.options, each.note]
            for index, each in enumerate(self)
        ]
        return guesses_html(captions, self.first_frame)

    def __reduce__(self) -> tuple[Any, ...]:
        return Guesses, (
            list(self),
            self._origin if isinstance(self._origin, os.PathLike) else None,
        )


class _NotFrames(FormatError):
    """The file is something else, such as text or an archive."""


def _self_described(source: Source) -> Guess | None:
    """What the file or its sidecar file states."""
    request = Request({})
    try:
        kind = kind_of_file(source, request)
    except FormatError as error:
        raise _NotFrames(str(error)) from None
    if kind == "raw" and not (source.path and sidecar.is_one(sidecar.path_beside(source.path))):
        return None
    try:
        reader, fmt, description = open_reader(source, request)
        note = "stated by the sidecar file" if description else "stated by the file"
        return Guess(fmt, 1.0, reader.count(), note=note, described=True)
    except FormatError:
        if kind not in _IN_DOUBT:
            raise
        return None


def _hints(given: dict[str, Any]) -> Hints:
    given = {name: value for name, value in given.items() if value is not None}
    if "size" in given:
        given["width"], given["height"] = wholes("size", given.pop("size"), 2, 1, MAX_SIDE)
    for name in given.keys() & _RANGES.keys():
        given[name] = whole(name, given[name], *_RANGES[name])
    if "pixel_format" in given:
        given["pixel_format"] = PixelFormat.find(given["pixel_format"])
    if "byteorder" in given:
        given["byteorder"] = choice("byteorder", given["byteorder"], ("little", "big"))
    return Hints(**given)


def guess_source(
    source: Source, limit: int = 8, use_name: bool = True, **given: Any
) -> list[Guess]:
    """`guess` on bytes that are already open, and stay so."""
    hints, limit = _hints(given), whole("limit", limit, 1, 1000)
    scope = scope_of(hints, Named.of(source.name) if use_name else Named())
    source.keep()
    if source.size() == 0:
        raise FormatError(f"{source.name} is empty.")
    try:
        stated = _self_described(source) if hints.header is None else None
    except _NotFrames:
        # The bytes of a dim grey picture are all letters, but its rows outweigh that.
        found = _from_bytes(source, scope, limit)
        if not found or found[0].score < 0.5 or found[0].header or found[0].leftover:
            raise
        return found
    return [stated] if stated else _from_bytes(source, scope, limit)


def _from_bytes(source: Source, scope: Scope, limit: int) -> list[Guess]:
    found = []
    for fmt, score, cut, note in rank(source, scope, limit):
        frames, leftover = whole_frames(source.size(), cut)
        step = cut.frame_size if leftover or cut.frame_size != fmt.nbytes else None
        found.append(Guess(fmt, score, frames, cut.header, step, leftover, note))
    return found


def guess(
    source: Origin,
    pixel_format: str | int | PixelFormat | None = None,
    *,
    size: tuple[int, int] | None = None,
    width: int | None = None,
    height: int | None = None,
    stride: int | None = None,
    frames: int | None = None,
    header: int | None = None,
    depth: int | None = None,
    shift: int | None = None,
    byteorder: ByteOrder | None = None,
    limit: int = 8,
    use_name: bool = True,
) -> Guesses:
    """Works out the format of a dump, and returns up to `limit` ways to read it, best first.

    `source` is whatever `Dump` takes. A size or a format in the file's name counts in favour of
    the candidates that have it, but the bytes can overrule it. `use_name=False` ignores the name.

    The other arguments state what you know, and every candidate agrees with them. `stride` is in
    bytes, `header` is the bytes before the first frame, and `depth` is the bits of one sample.

    Where the bytes say little, as in a dark frame, the usual sizes that fit the file are listed
    with low scores. For random or blank data, text and the like, the list is empty. `FormatError`
    is raised for an empty file, a damaged video file, and hints that contradict each other.
    """
    given = {name: value for name, value in locals().items() if name != "source"}
    with contextlib.closing(open_source(source)) as opened:
        in_memory = not isinstance(source, str | os.PathLike) and not hasattr(source, "read")
        try:
            return Guesses(guess_source(opened, **given), source if in_memory else opened.path)
        except _NotFrames:
            return Guesses()
