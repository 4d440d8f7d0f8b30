"""Where a dump's bytes come from: a file, memory or a pipe.

Files are read with pread and never mapped: touching a mapping of a file that has shrunk kills the
process with SIGBUS.
"""

import glob
import io
import os
import shlex
import stat
import sys
import threading
from abc import ABC, abstractmethod
from pathlib import Path
from typing import IO, Any

from ..._errors import FormatError
from ..._keywords import either
from ..._text import printable
from .._shared.limits import MAX_PICTURE_FILE_BYTES, MAX_SPOOLED_BYTES
from .._shared.origins import Identity, identity

_PIPE_CHUNK = 1 << 24


class Source(ABC):
    """Bytes by offset. Several threads may read at once."""

    name: str
    path: Path | None = None
    identity: Identity | None = None

    @abstractmethod
    def read(self, offset: int, count: int) -> bytes:
        """`count` bytes, or fewer where the data ends."""

    @abstractmethod
    def size(self) -> int:
        """The number of bytes, even if all of them must be read to tell."""

    def known_size(self) -> int | None:
        """The number of bytes if it is cheap to tell. It is, once a read has met the end."""
        return self.size()

    def keep(self) -> None:  # noqa: B027
        """Announces that reads may go backwards from now on."""

    @abstractmethod
    def close(self) -> None: ...


class SourceFile(io.RawIOBase):
    """A source as a binary file with a position of its own, for libraries."""

    def __init__(self, source: Source) -> None:
        self._source, self._position = source, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        base = self._source.size() if whence == io.SEEK_END else self._position if whence else 0
        self._position = min(max(base + offset, 0), 1 << 62)
        return self._position

    def read(self, count: int = -1) -> bytes:
        data = self._source.read(self._position, MAX_PICTURE_FILE_BYTES if count < 0 else count)
        self._position += len(data)
        return data


class _Descriptor:
    """Closes with its last reference, so never under a read in another thread."""

    def __init__(self, number: int) -> None:
        self.number = number

    def __del__(self, close: Any = os.close) -> None:
        close(self.number)


class FileSource(Source):
    """A file as long as it was when opened. Unpickled, it opens its path again on first use."""

    def __init__(self, descriptor: int, name: str, path: Path | None, start: int = 0) -> None:
        self._descriptor: _Descriptor | None = _Descriptor(descriptor)
        self.name, self.path, self._start = name, path, start
        status, self.identity = os.fstat(descriptor), identity(descriptor)
        regular = stat.S_ISREG(status.st_mode)
        end = status.st_size if regular else os.lseek(descriptor, 0, os.SEEK_END)
        self._size = max(end - start, 0)

    def __getstate__(self) -> dict[str, object]:
        if self.path is None:
            raise FormatError(f"{self.name} cannot be pickled: open the dump by its path.")
        return {**self.__dict__, "_descriptor": None}

    def read(self, offset: int, count: int) -> bytes:
        descriptor = self._descriptor or self._reopen()
        count = min(count, self._size - offset)
        parts = []
        while count > 0:
            part = os.pread(descriptor.number, count, self._start + offset)
            if not part:
                raise FormatError(
                    f"{self.name} shrank while it was open, from {self._size:,} to "
                    f"{os.fstat(descriptor.number).st_size:,} bytes. Open it again."
                )
            parts.append(part)
            offset, count = offset + len(part), count - len(part)
        return b"".join(parts)

    def _reopen(self) -> _Descriptor:
        if self.path is None:
            raise FormatError(f"{self.name} is closed.")
        descriptor = self._descriptor = _Descriptor(os.open(self.path, os.O_RDONLY))
        return descriptor

    def size(self) -> int:
        return self._size

    def close(self) -> None:
        self._descriptor = None


class MemorySource(Source):
    name = "the data"

    def __init__(self, data: bytes) -> None:
        self._data = data

    def read(self, offset: int, count: int) -> bytes:
        return self._data[offset : offset + count]

    def size(self) -> int:
        return len(self._data)

    def close(self) -> None:
        self._data = b""


class PipeSource(Source):
    """A stream. A read forgets all before its offset, until `keep` starts a temporary file."""

    def __init__(self, stream: IO[bytes], name: str, *, owned: bool) -> None:
        self.name, self._stream, self._owned = name, stream, owned
        self._lock = threading.Lock()
        self._first = 0  # the offset of the oldest byte still held
        self._taken = 0
        self._ended = False
        self._held = b""
        self._spool: IO[bytes] | None = None
        self._process = os.getpid()

    def __getstate__(self) -> dict[str, object]:
        raise FormatError(f"{self.name} is a pipe and cannot be pickled: save it to a file first.")

    def has_passed(self, offset: int) -> bool:
        return offset < self._first

    def _take(self, count: int) -> bytes:
        if os.getpid() != self._process:
            raise FormatError(
                f"{self.name} is a stream that another process opened, and each would get only "
                "some of its bytes. Open the dump by its path, or call len() on it before forking."
            )
        part = self._stream.read(min(count, _PIPE_CHUNK))
        if not isinstance(part, bytes):
            raise FormatError(f"{self.name} must be a blocking stream opened in binary mode.")
        self._taken += len(part)
        self._ended = not part
        return part

    def read(self, offset: int, count: int) -> bytes:
        with self._lock:
            if offset < self._first:
                raise FormatError(
                    f"{self.name} is a pipe and that frame has gone by. To go back, call len() on "
                    "the dump before iterating, or save the stream to a file."
                )
            if self._spool is not None:
                self._fill(self._spool, offset + count)
                count = min(count, self._taken - offset)
                if count <= 0:
                    return b""
                # Forked processes share the file's position, so reading must not use it.
                parts, start = [], offset - self._first
                while count > 0 and (part := os.pread(self._spool.fileno(), count, start)):
                    parts.append(part)
                    start, count = start + len(part), count - len(part)
                return b"".join(parts)
            parts = [self._held[offset - self._first :]]
            while self._taken < offset and not self._ended:
                self._take(offset - self._taken)
            while self._taken < offset + count and not self._ended:
                parts.append(self._take(offset + count - self._taken))
            self._held = b"".join(filter(None, parts))
            self._first = self._taken - len(self._held)
            return self._held[:count]

    def _fill(self, spool: IO[bytes], end: int) -> None:
        while self._taken < end and not self._ended:
            if self._taken - self._first > MAX_SPOOLED_BYTES:
                raise FormatError(
                    f"{self.name} is longer than {MAX_SPOOLED_BYTES:,} bytes, the limit for "
                    "seeking in a pipe. Take its frames in order."
                )
            spool.write(self._take(end - self._taken))
        spool.flush()

    def keep(self) -> None:
        import tempfile

        with self._lock:
            if self._spool is None:
                self._spool = tempfile.TemporaryFile(prefix="v4lkit-")  # noqa: SIM115
                self._spool.write(self._held)
                self._spool.flush()
                self._held = b""

    def size(self) -> int:
        if not self._ended:
            self.keep()
            assert self._spool is not None
            with self._lock:
                self._fill(self._spool, 1 << 63)
        return self._taken

    def known_size(self) -> int | None:
        return self._taken if self._ended else None

    def close(self) -> None:
        if self._spool is not None:
            self._spool.close()
        if self._owned:
            self._stream.close()

    def __del__(self) -> None:
        self.close()


def _is_seekable(mode: int) -> bool:
    return stat.S_ISREG(mode) or stat.S_ISBLK(mode)


def _advice_for_folder(folder: Path) -> str:
    names = sorted(x for x in os.listdir(folder) if x[0] != "." and not x.endswith(".json"))
    first = next((folder / x for x in names if (folder / x).is_file()), None)
    if first is None:
        return "It holds no dumps."
    wildcard = shlex.quote(os.path.join(glob.escape(str(folder)), f"*{first.suffix}"))
    return printable(
        either(
            f"Open each file in it, such as {str(first)!r}.",
            f"Name the files in it, such as {wildcard}.",
        )
    )


def _from_stream(stream: Any, name: str) -> Source:
    # Only these classes give what their descriptor holds. A GzipFile has a descriptor too.
    if isinstance(getattr(stream, "raw", stream), io.FileIO):
        if stream.isatty():
            raise FormatError(f"{name} is a terminal. Pipe a dump in, or name a file.")
        if _is_seekable(os.fstat(stream.fileno()).st_mode):
            stream.flush()
            return FileSource(os.dup(stream.fileno()), name, None, stream.tell())
    return PipeSource(stream, name, owned=False)


def _from_path(path: Path) -> Source:
    name, mode = printable(path), path.stat().st_mode
    if _is_seekable(mode):
        return FileSource(os.open(path, os.O_RDONLY), name, path.absolute())
    if stat.S_ISDIR(mode):
        raise FormatError(f"{name} is a folder. {_advice_for_folder(path)}")
    if stat.S_ISCHR(mode):
        raise FormatError(
            f"{name} is a device, not a dump. Use {either('Camera', '`v4lkit capture`')}."
        )
    return PipeSource(path.open("rb"), name, owned=True)


def open_stored(origin: Any) -> Source:
    """The bytes of a path, of "-" (standard input), of a binary stream or of a buffer."""
    if isinstance(origin, str) and origin == "-":
        return _from_stream(sys.stdin.buffer, "standard input")
    if isinstance(origin, str | os.PathLike):
        return _from_path(Path(origin))
    if isinstance(origin, io.BytesIO):
        return MemorySource(origin.getvalue()[origin.tell() :])
    if isinstance(origin, bytes):
        return MemorySource(origin)
    try:
        return MemorySource(memoryview(origin).tobytes())
    except TypeError:
        if not hasattr(origin, "read"):
            raise FormatError(
                f"A dump is a path, a binary file or a buffer, not {type(origin).__name__}."
            ) from None
    name = getattr(origin, "name", None)
    return _from_stream(origin, printable(name) if isinstance(name, str) else "the stream")
