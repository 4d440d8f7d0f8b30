"""`guess`: from the readings that the search finds to ranked formats."""

import math
import os
from dataclasses import dataclass
from typing import IO, Any

from .._errors import FormatError
from .._keywords import as_options
from ..pixels import Format, PixelFormat
from ..pixels._internal import MAX_SIDE, MAX_STRIDE, ByteOrder, choice, whole, wholes
from ._dump import Dump
from ._guessing.common import Hints
from ._guessing.frames import whole_frames
from ._guessing.naming import Naming, namings
from ._guessing.scope import scope_of
from ._guessing.search import Reading, search
from ._guessing.texture import clarity
from ._reading.gzip import open_source
from ._reading.opening import kind_of_file, open_reader
from ._reading.request import Request
from ._reading.sources import Source

Origin = str | os.PathLike[str] | IO[bytes] | bytes | bytearray | memoryview

_POINTS_PER_LOG_SCORE = 5
_LEAST_SHARE = 0.08
_LEAST_CLARITY = 0.3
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
    """From 0 to 1: near 1 for the best reading of a clear picture. It is not a probability."""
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
        return Dump(source, **self.keywords)


def _format(reading: Reading, naming: Naming) -> Format:
    cut, order = reading.cut, reading.packing.byteorder
    name = "Y16_BE" if (naming.name, order) == ("Y16", "big") else naming.name
    fmt = Format(name, cut.width, cut.height)
    if cut.strides != fmt.strides:
        fmt = fmt.replace(strides=cut.strides)
    if cut.offsets != fmt.offsets:
        fmt = fmt.replace(offsets=cut.offsets)
    if order not in (None, fmt.byteorder):
        fmt = fmt.replace(byteorder=order)
    return fmt if naming.shift in (None, fmt.shift) else fmt.replace(shift=naming.shift)


def _self_described(source: Source) -> Guess | None:
    request = Request({})
    if kind_of_file(source, request) == "raw":
        return None
    try:
        reader, fmt, _ = open_reader(source, request)
        return Guess(fmt, 1.0, reader.count(), note="stated by the file", described=True)
    except FormatError:
        return None  # Pixels that happen to start as a picture file does, or a misleading name.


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


def guess_source(source: Source, limit: int = 8, **given: Any) -> list[Guess]:
    """`guess` on bytes that are already open, and stay so."""
    hints, limit = _hints(given), whole("limit", limit, 1, 1000)
    scope = scope_of(hints)
    source.keep()
    if source.size() == 0:
        raise FormatError(f"{source.name} is empty.")
    if hints.header is None and (stated := _self_described(source)):
        return [stated]
    readings = sorted(search(source, scope), key=lambda each: -each.points)[: max(limit, 16)]
    named = [(each.points + n.points, each, n) for each in readings for n in namings(each, hints)]
    named.sort(key=lambda item: -item[0])
    found: dict[tuple[Format, int], Guess] = {}
    best = sureness = 0.0
    for points, reading, naming in named:
        try:
            fmt = _format(reading, naming)
        except FormatError:
            continue  # This pixel format cannot have that size, shift or byte order.
        cut = reading.cut
        frames, leftover = whole_frames(source.size(), cut)
        if not found:
            best, sureness = points, clarity(reading.packing, reading.samples)
            # With the size given there is little left to get wrong, even in a dark frame.
            if sureness < _LEAST_CLARITY and not (hints.width and hints.height):
                return []
            sureness = max(sureness, 0.1) * (0.7 if leftover else 1)
        share = math.exp((points - best) / _POINTS_PER_LOG_SCORE)
        if share < _LEAST_SHARE or len(found) == limit:
            break
        step = cut.frame_size if leftover or cut.frame_size != fmt.nbytes else None
        score = round(sureness * share, 3)
        candidate = Guess(fmt, score, frames, cut.header, step, leftover, naming.note)
        found.setdefault((fmt, cut.header), candidate)
    return list(found.values())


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
) -> list[Guess]:
    """Up to `limit` ways to read a dump, best first. For noise or blank data the list is empty.

    `source` is whatever `Dump` takes; its name is not used. The other arguments are hints, and
    every candidate agrees with them. `depth` is the bits of one sample.
    """
    given = {name: value for name, value in locals().items() if name != "source"}
    opened = open_source(source)
    try:
        return guess_source(opened, **given)
    finally:
        opened.close()
