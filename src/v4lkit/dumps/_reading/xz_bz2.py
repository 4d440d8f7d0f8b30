"""Reads by offset inside xz and bzip2 data, whose decoders can only go forwards."""

import os
import re
import threading
from importlib import import_module
from typing import Any

from ..._errors import FormatError
from ..._warn import warn
from .._shared.limits import GZIP_FREE_BYTES, MAX_GZIP_RATIO
from .sources import PipeSource, Source, SourceFile

_MAGIC = {"lzma": rb"\xfd7zXZ\0", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"}
_NAMES = {"lzma": "xz", "bz2": "bzip2"}
_CHUNK = 1 << 22
_HELD_WHOLE = 1 << 24


def codec_of(source: Source) -> str | None:
    start = source.read(0, 10)
    return next((name for name, magic in _MAGIC.items() if re.match(magic, start)), None)


class _Expanded:
    """A stream of the data, from its start."""

    def __init__(self, owner: "StreamedSource") -> None:
        self._name, self._kind = owner.name, _NAMES[owner.codec]
        self._module: Any = import_module(owner.codec)
        self._stored, self._told = SourceFile(owner.stored), owner.told
        self._file = self._module.open(self._stored)
        self._count = 0

    def read(self, count: int) -> bytes:
        try:
            part: bytes = self._file.read1(min(count, _CHUNK))
        except EOFError:
            if not self._told.is_set():
                self._told.set()
                warn(f"{self._name}: the {self._kind} data is cut short.")
            return b""
        except (OSError, getattr(self._module, "LZMAError", OSError)) as error:
            raise FormatError(f"{self._name} is damaged {self._kind} data ({error}).") from None
        self._count += len(part)
        if self._count > max(GZIP_FREE_BYTES, MAX_GZIP_RATIO * self._stored.tell()):
            raise FormatError(
                f"{self._name} expands more than {MAX_GZIP_RATIO} times and past "
                f"{GZIP_FREE_BYTES:,} bytes, as a bomb does. If you trust it, unpack it first."
            )
        return part


class StreamedSource(Source):
    """The first read that goes back starts again, and keeps the data in a temporary file."""

    def __init__(self, stored: Source, codec: str, size: int | None = None) -> None:
        self.name, self.path, self.identity = stored.name, stored.path, stored.identity
        self.stored, self.codec, self._size = stored, codec, size
        self.told = threading.Event()
        self._lock = threading.Lock()
        self._whole: bytes | None = None
        self._measured = False
        self._start()

    def __reduce__(self) -> tuple[Any, ...]:
        return StreamedSource, (self.stored, self.codec, self._size)

    def _stream(self) -> PipeSource:
        stream: Any = _Expanded(self)
        return PipeSource(stream, self.name, owned=False)

    def _start(self) -> None:
        self._pipe, self._process = self._stream(), os.getpid()

    def read(self, offset: int, count: int) -> bytes:
        if self._whole is not None:
            return self._whole[offset : offset + count]
        with self._lock:
            if self._size is not None and offset >= self._size:
                return b""
            if self._process != os.getpid():
                self._start()
            elif self._pipe.has_passed(offset):
                self._start()
                self._pipe.keep()
            data = self._pipe.read(offset, count)
            self._size = self._pipe.known_size() if self._size is None else self._size
            return data

    def size(self) -> int:
        if self._size is None:
            self.stored.keep()
            stream = self._stream()
            stream.read(1 << 63, 1)
            self._size = stream.size()
        return self._size

    def known_size(self) -> int | None:
        if not self._measured and self.path is not None and self.stored.size() < _HELD_WHOLE:
            self._measured = True
            if len(data := self._stream().read(0, _HELD_WHOLE)) < _HELD_WHOLE:
                self._whole, self._size = data, len(data)
        return self._size

    def keep(self) -> None:
        self.stored.keep()

    def close(self) -> None:
        self._whole = None
        self._pipe.close()
        self.stored.close()
