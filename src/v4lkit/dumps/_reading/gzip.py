"""Reads by offset inside gzip data, in bounded memory."""

import bisect
import threading
import zlib
from dataclasses import dataclass, field, replace
from typing import Any

from ..._errors import FormatError
from ..._warn import warn
from .._shared.limits import GZIP_FREE_BYTES, MAX_GZIP_RATIO
from .sources import Source, open_stored
from .xz_bz2 import StreamedSource, codec_of

_MAGIC = b"\x1f\x8b\x08"
_INPUT_CHUNK = 1 << 16
_OUTPUT_CHUNK = 1 << 22
_FIRST_SPACING = 1 << 24
_MOST_CHECKPOINTS = 256
_CHEAP_TO_MEASURE = 1 << 24


def _inflater() -> Any:
    return zlib.decompressobj(wbits=31)


@dataclass
class _Cursor:
    """A place in the data, with all that is needed to go on from there."""

    stored: int = 0
    inflated: int = 0
    inflater: Any = field(default_factory=_inflater)

    def copy(self) -> "_Cursor":
        return replace(self, inflater=self.inflater.copy())


class GzipSource(Source):
    """Going back resumes from the nearest of a bounded number of checkpoints."""

    def __init__(self, stored: Source, size: int | None = None) -> None:
        self.name, self.path, self.identity = stored.name, stored.path, stored.identity
        self._stored, self._size = stored, size
        self._lock = threading.Lock()
        self._cursor = _Cursor()
        self._checkpoints = [_Cursor()]
        self._spacing = _FIRST_SPACING
        self._held = b""  # the bytes just before the cursor, for reads that overlap

    def __reduce__(self) -> tuple[type["GzipSource"], tuple[Source, int | None]]:
        return GzipSource, (self._stored, self._size)

    def read(self, offset: int, count: int) -> bytes:
        with self._lock:
            if self._size is not None and offset >= self._size:
                return b""
            self._approach(offset)
            held, self._held = self._held, b""
            parts = [held[len(held) - (self._cursor.inflated - offset) :]]
            while self._cursor.inflated < offset:
                if not self._inflate(offset - self._cursor.inflated):
                    return b""
            while (wanted := offset + count - self._cursor.inflated) > 0:
                parts.append(self._inflate(wanted))
                if not parts[-1]:
                    break
            self._held = b"".join(filter(None, parts))
            return self._held[:count]

    def _approach(self, offset: int) -> None:
        index = bisect.bisect_right(self._checkpoints, offset, key=lambda each: each.inflated)
        nearest, here = self._checkpoints[index - 1], self._cursor.inflated
        if offset < here - len(self._held) or nearest.inflated > here:
            self._cursor, self._held = nearest.copy(), b""

    def _inflate(self, most: int) -> bytes:
        """The next bytes, or none at the end."""
        cursor = self._cursor
        while cursor.inflated != self._size:
            data = self._stored.read(cursor.stored, _INPUT_CHUNK)
            if cursor.inflater.eof:
                if not data.startswith(_MAGIC):
                    self._size = cursor.inflated
                    break
                cursor.inflater = _inflater()
            inflater = cursor.inflater
            try:
                part: bytes = inflater.decompress(data, min(most, _OUTPUT_CHUNK))
            except zlib.error as error:
                raise FormatError(f"{self.name} is damaged gzip data ({error}).") from None
            unread = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
            cursor.stored += len(data) - len(unread)
            cursor.inflated += len(part)
            if part:
                self._refuse_bomb()
                self._remember()
                return part
            if not data:
                self._size = cursor.inflated
                warn(f"{self.name}: the gzip data is cut short.")
        return b""

    def _refuse_bomb(self) -> None:
        if self._cursor.inflated > max(GZIP_FREE_BYTES, MAX_GZIP_RATIO * self._cursor.stored):
            raise FormatError(
                f"{self.name} expands more than {MAX_GZIP_RATIO} times and past "
                f"{GZIP_FREE_BYTES:,} bytes, as a gzip bomb does. If you trust it, gunzip it first."
            )

    def _remember(self) -> None:
        if self._cursor.inflated >= self._checkpoints[-1].inflated + self._spacing:
            self._checkpoints.append(self._cursor.copy())
            if len(self._checkpoints) > _MOST_CHECKPOINTS:
                del self._checkpoints[1::2]
                self._spacing *= 2

    def size(self) -> int:
        if self._size is None:
            self._stored.keep()
            self.read(1 << 63, 1)
        assert self._size is not None
        return self._size

    def known_size(self) -> int | None:
        if self._size is None and self._is_small():
            self.read(_CHEAP_TO_MEASURE, 1)
        return self._size

    def _is_small(self) -> bool:
        return self.path is not None and self._stored.size() < _CHEAP_TO_MEASURE

    def keep(self) -> None:
        self._stored.keep()

    def close(self) -> None:
        self._stored.close()


def _is_gzip(source: Source) -> bool:
    if source.read(0, len(_MAGIC)) != _MAGIC:
        return False
    if source.name.lower().endswith(".gz"):
        return True
    # Three bytes could be pixels.
    try:
        _inflater().decompress(source.read(0, 1024), 1024)
    except zlib.error:
        return False
    return True


def open_source(origin: Any) -> Source:
    """The bytes of a path, "-", a binary stream or a buffer, with any compression undone."""
    source = open_stored(origin)
    if codec := codec_of(source):
        return StreamedSource(source, codec)
    return GzipSource(source) if _is_gzip(source) else source
