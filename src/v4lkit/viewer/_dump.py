"""A dump behind the page. Each request states a whole layout, so that tabs are independent."""

import functools
import io
import shlex
import threading
from collections.abc import Mapping
from typing import Any

from .._errors import FormatError
from .._keywords import as_options
from .._text import printable
from ..dumps import Guess
from ..dumps._internal import (
    Reader,
    Request,
    Source,
    first_frame,
    guess_source,
    kind_of_file,
    open_reader,
    thumbnail,
)
from ..pixels import Format, Frame, pixel_formats
from ..pixels._internal import FORMAT_KEYWORDS
from ._pictures import Shot, enhancement, number

_NUMBERS = ("width", "height", "align", "shift", "hsv_encoding")
_LISTS = ("strides", "offsets")
_COLOR = ("matrix", "range")
_THUMBNAIL = 160


def _as_text(candidate: Guess) -> dict[str, str]:
    """A layout as the page's fields hold it."""
    fields = {**candidate.format.to_dict(), **candidate.keywords}
    fields.pop("size", None)
    if fields.pop("align", None):
        fields["strides"] = list(candidate.format.strides)
    return {
        name: ", ".join(map(str, value)) if isinstance(value, list) else str(value)
        for name, value in fields.items()
    }


def _format_fields(query: Mapping[str, str]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name in ("pixel_format", "width", "height", *FORMAT_KEYWORDS):
        if not (text := query.get(name, "").strip()):
            continue
        if name in _LISTS:
            values = [number({name: part}, name) for part in text.replace(",", " ").split()]
            fields[name] = values[0] if len(values) == 1 else values
        else:
            fields[name] = number(query, name) if name in _NUMBERS else text
    return fields


def _hints(request: Request) -> dict[str, Any]:
    names = ("pixel_format", "width", "height", "shift", "byteorder")
    strides = request.fields.get("strides")
    return {
        **{name: request.fields.get(name) for name in names},
        "stride": strides[0] if isinstance(strides, list | tuple) else strides,
        "header": request.header or None,
    }


class DumpView:
    """A file that describes itself is read by its own reader. Any other is read however the fields
    say, even if they do not fit it: a skewed picture is what shows the way to the right ones.
    """

    def __init__(self, source: Source, argument: str, request: Request) -> None:
        self._source, self._argument = source, argument
        self._lock = threading.Lock()
        self._reader: Reader | None = None
        self._guesses: list[Guess] = []
        self._shot = functools.lru_cache(maxsize=1)(self._read)
        source.keep()
        try:
            reader, fmt, _ = open_reader(source, request)
        except FormatError:
            if kind_of_file(source, request) != "raw":
                raise
            reader, fmt = None, None
        self._fps = reader.fps if reader else None
        if reader and fmt and (reader.kind != "raw" or fmt.pixel_format.compressed):
            self._reader = reader
            self._first = Guess(fmt, 1, reader.count(), described=True)
            self._stated = {k: v for k, v in request.fields.items() if k != "size"}
            return
        self._guesses = guess_source(source, **({} if request.complete else _hints(request)))
        fmt = fmt or (Format(**request.fields) if request.complete else None)
        if fmt:
            self._first = Guess(fmt, 1, 0, request.header, request.frame_size)
        else:
            self._first = self._guesses[0] if self._guesses else self._as_bytes(request)

    def _as_bytes(self, request: Request) -> Guess:
        """Somewhere to start from when nothing is known."""
        width = min(640, self._source.size())
        fields: dict[str, Any] = {"pixel_format": "GREY", "width": width}
        fields["height"] = min(480, self._source.size() // width)
        return Guess(Format(**fields | request.fields), 0, 0, request.header, request.frame_size)

    def about(self) -> dict[str, Any]:
        return {
            "kind": "dump",
            "name": self._source.name,
            "detail": f"{self._source.size():,} bytes",
            "described": self._reader is not None,
            "fps": float(self._fps or 25),
            "fields": _as_text(self._first),
            "formats": [[each.name, each.family] for each in pixel_formats() if each.readable],
            "guesses": [
                {
                    "title": str(each.format),
                    "score": each.score,
                    "note": each.note,
                    "frames": each.frames,
                    "fields": _as_text(each),
                }
                for each in self._guesses
            ],
        }

    def thumbnail(self, query: Mapping[str, str]) -> bytes:
        index = number(query, "guess")
        if index >= len(self._guesses):
            raise FormatError(f"There is no guess {index}.")
        file = io.BytesIO()
        with self._lock:
            thumbnail(first_frame(self._source, self._guesses[index]), _THUMBNAIL).save(file, "PNG")
        return file.getvalue()

    def _cut(self, query: Mapping[str, str]) -> Guess:
        fields = _format_fields(query)
        if self._reader:
            fmt = self._first.format.replace(**{k: fields[k] for k in _COLOR if k in fields})
            return Guess(fmt, 1, self._first.frames, described=True)
        fmt = Format.from_dict(fields)
        if fmt.pixel_format.compressed:
            raise FormatError(
                f"To read the file as {fmt.pixel_format}, pass --format to the command."
            )
        header, step = number(query, "header"), number(query, "frame_size") or fmt.nbytes
        size = self._source.size() - header
        if step < fmt.nbytes:
            raise FormatError(f"The frame size is less than the {fmt.nbytes:,} bytes of {fmt}.")
        if size <= 0:
            raise FormatError(f"The offset is past the file's {self._source.size():,} bytes.")
        if fmt.nbytes > 8 * size + (1 << 24):
            raise FormatError(f"{fmt} needs {fmt.nbytes:,} bytes; the file has only {size:,}.")
        frames = max((size - fmt.nbytes) // step + 1, 0)
        leftover = max(size - frames * step, 0)
        return Guess(
            fmt, 1, frames, header, step if leftover or step > fmt.nbytes else None, leftover
        )

    def layout(self, query: Mapping[str, str]) -> dict[str, Any]:
        """What follows from the fields: the frames, the defaults and the command."""
        cut = self._cut(query)
        fmt, options = cut.format, cut.keywords
        if self._reader:
            changed = {k: getattr(fmt, k) for k in _COLOR}
            original = self._reader.format
            options = self._stated | {k: v for k, v in changed.items() if v != getattr(original, k)}
        options |= enhancement(fmt) if query.get("enhance") else {}
        options["frames"] = min(number(query, "frame"), max(cut.frames - 1, 0))
        return {
            "title": str(fmt),
            "family": fmt.pixel_format.family,
            "frames": cut.frames,
            "nbytes": fmt.nbytes,
            "leftover": cut.leftover,
            "in_effect": {
                **{name: getattr(fmt, name) for name in (*_COLOR, "byteorder", "shift")},
                "strides": ",".join(map(str, fmt.strides[:1])),
                "offsets": ", ".join(map(str, fmt.offsets)),
                "frame_size": fmt.nbytes,
                "header": 0,
            },
            "command": printable(
                f"v4lkit convert {shlex.quote(self._argument)} {as_options(options)} -o frame.png"
            ),
        }

    def shot(self, query: Mapping[str, str]) -> Shot:
        cut = self._cut(query)
        with self._lock:
            return self._shot(cut, min(number(query, "frame"), max(cut.frames - 1, 0)))

    def _read(self, cut: Guess, index: int) -> Shot:
        fmt = cut.format
        if not self._reader:
            data = self._source.read(
                cut.header + index * (cut.frame_size or fmt.nbytes), fmt.nbytes
            )
            return Shot(Frame(data.ljust(fmt.nbytes, b"\0"), fmt))
        if (stored := self._reader.read(index)) is None:
            raise FormatError(f"{self._source.name} has no frame {index}.")
        return Shot(Frame(stored.data, fmt))
