"""A dump behind the page. Each request states a whole layout, so that tabs are independent."""

import functools
import io
import re
import shlex
import threading
from collections.abc import Callable
from typing import Any

from .._errors import FormatError
from .._keywords import as_options
from .._text import printable
from ..dumps import Dump, Guess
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
from ..pixels._internal import FORMAT_KEYWORDS, RecordedFrame, is_video
from ._pictures import FramePicture, Look, enhancement, looks_of, number, png_of
from ._view import Answer, Download, Query, View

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


def _format_fields(query: Query) -> dict[str, Any]:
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


class DumpView(View):
    """A file that describes itself is read by its own reader. Any other is read however the fields
    say, even if they do not fit it: a skewed picture is what shows the way to the right ones.
    """

    def __init__(self, source: Source, argument: str, request: Request) -> None:
        self._source, self.name, self.argument = source, source.name, argument
        self._lock = threading.Lock()
        self._reader: Reader | None = None
        self._request = request
        self._given: Guess | None = None
        self._picture = functools.lru_cache(maxsize=1)(self._read)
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
            self._given = Guess(fmt, 1, reader.count(), described=True)
            self._overrides = {k: v for k, v in request.fields.items() if k != "size"}
        elif fmt := fmt or (request.format() if request.complete else None):
            self._given = Guess(fmt, 1, 0, request.header, request.frame_size)
        self._video: Dump | None = None
        if self._reader and fmt and is_video(fmt.pixel_format):
            # Only a Dump decodes a frame from the key frame before it.
            self._video = Dump(source.path or source.read(0, source.size()), **request.fields)
        self.described, self.stated = self._reader is not None, self._given is not None

    @functools.cached_property
    def _guesses(self) -> list[Guess]:
        if self.described:
            return []
        with self._lock:
            hints = {} if self._request.complete else _hints(self._request)
            return guess_source(self._source, **hints)

    @functools.cached_property
    def _first(self) -> Guess:
        return self._given or next(iter(self._guesses), None) or self._as_bytes(self._request)

    @property
    def fields(self) -> dict[str, str]:
        """The layout that the page opens with."""
        return _as_text(self._first)

    def answers(self) -> dict[str, Callable[[Query], Answer]]:
        return {
            "about": self.about,
            "thumbnail": self.thumbnail,
            "layout": self.layout,
            "picture": self._encoded,
            "samples": lambda query: self.picture(query).samples(query),
            "snapshot": self._snapshot,
        }

    def _as_bytes(self, request: Request) -> Guess:
        """Somewhere to start from when nothing is known."""
        width = min(640, self._source.size())
        fields: dict[str, Any] = {"pixel_format": "GREY", "width": width}
        fields["height"] = min(480, self._source.size() // width)
        return Guess(Format(**fields | request.fields), 0, 0, request.header, request.frame_size)

    def about(self, query: Query) -> dict[str, Any]:
        return {
            "kind": "dump",
            "name": self._source.name,
            "detail": f"{self._source.size():,} bytes",
            "described": self.described,
            "fps": float(self._fps or 25),
            "fields": self.fields,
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

    def thumbnail(self, query: Query) -> bytes:
        index = number(query, "guess")
        if index >= len(self._guesses):
            raise FormatError(f"There is no guess {index}.")
        file = io.BytesIO()
        with self._lock:
            thumbnail(first_frame(self._source, self._guesses[index]), _THUMBNAIL).save(file, "PNG")
        return file.getvalue()

    def _cut(self, query: Query) -> Guess:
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

    def options(self, query: Query) -> dict[str, Any]:
        """The keywords with which a command reads the file as the page does."""
        cut = self._cut(query)
        if not self._reader:
            return dict(cut.keywords)
        changed, original = {k: getattr(cut.format, k) for k in _COLOR}, self._reader.format
        return self._overrides | {k: v for k, v in changed.items() if v != getattr(original, k)}

    def layout(self, query: Query) -> dict[str, Any]:
        """What follows from the fields: the frames, the defaults and the command."""
        cut = self._cut(query)
        fmt = cut.format
        options = self.options(query) | enhancement(fmt, Look.of(query))
        options["frames"] = min(number(query, "frame"), max(cut.frames - 1, 0))
        return {
            "title": str(fmt),
            "looks": self.picture(query).looks() if self._video else looks_of(fmt),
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
                f"v4lkit convert {shlex.quote(self.argument)} {as_options(options)} -o frame.png"
            ),
        }

    def _encoded(self, query: Query) -> bytes:
        picture, look = self.picture(query), Look.of(query)
        return png_of(picture.rgb(look)) if query.get("lossless") else picture.jpeg(look)

    def _snapshot(self, query: Query) -> Download:
        look = Look.of(query)
        stem = re.sub(r"[^A-Za-z0-9_-]+", "_", self.name.rpartition("/")[2].partition(".")[0])
        name = "_".join(filter(None, [stem[:80], str(number(query, "frame")), look.plane]))
        return Download(f"{name}.png", png_of(self.picture(query).rgb(look)))

    def picture(self, query: Query) -> FramePicture:
        cut = self._cut(query)
        with self._lock:
            return self._picture(cut, min(number(query, "frame"), max(cut.frames - 1, 0)))

    def _read(self, cut: Guess, index: int) -> FramePicture:
        fmt = cut.format
        if not self._reader:
            data = self._source.read(
                cut.header + index * (cut.frame_size or fmt.nbytes), fmt.nbytes
            )
            return FramePicture(Frame(data.ljust(fmt.nbytes, b"\0"), fmt))
        if self._video and isinstance(packet := self._video[index], RecordedFrame):
            frame, original = packet.decoded(), self._video.format
            color = {k: getattr(fmt, k) for k in _COLOR if getattr(fmt, k) != getattr(original, k)}
            return FramePicture(Frame(frame.planes, frame.format.replace(**color)))
        if (stored := self._reader.read(index)) is None:
            raise FormatError(f"{self._source.name} has no frame {index}.")
        return FramePicture(Frame(stored.data, fmt))
