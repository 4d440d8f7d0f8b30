"""Output files that are never left half written."""

import contextlib
import errno
import io
import os
import stat
import sys
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import IO, Any

from ..._errors import FormatError
from ..._text import printable

Identity = tuple[int, int]


def identity(file: "str | os.PathLike[str] | int") -> Identity | None:
    """What all the names and links of one regular file share."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def refuse_input(path: Path, inputs: Collection[Identity]) -> None:
    if identity(path) in inputs:
        raise FormatError(f"{printable(path)} is an input and will not be overwritten.")


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Makes an OS error name the file that was asked for."""
    try:
        yield
    except OSError as error:
        error.filename = str(path)
        raise


class Output(ABC):
    """Somewhere to write. It ends with `finish` or with `abandon`."""

    path: Path | None = None
    seekable = False

    @abstractmethod
    def write(self, data: Any) -> None: ...

    def seek(self, offset: int) -> None:
        raise NotImplementedError

    def mark(self) -> None:  # noqa: B027
        """Notes that what has been written so far is a readable file."""

    @abstractmethod
    def finish(self) -> None: ...

    @abstractmethod
    def abandon(self) -> None: ...


class Stream(Output):
    """A pipe, a device or a caller's file object: what is written cannot be taken back."""

    def __init__(self, stream: IO[bytes], *, owned: bool = False) -> None:
        self._stream, self._owned = stream, owned

    def write(self, data: Any) -> None:
        rest = memoryview(data).cast("B")
        while rest:
            written = self._stream.write(rest)
            rest = rest[len(rest) if written is None else written :]

    def mark(self) -> None:
        self._stream.flush()

    def finish(self) -> None:
        self._stream.flush()
        self.abandon()

    def abandon(self) -> None:
        if self._owned:
            self._stream.close()


class _File(Output):
    seekable = True
    path: Path

    def __init__(self, path: Path, opened_as: Path, flags: int) -> None:
        self.path, self._opened_as = path, opened_as
        self._position = self._end = 0
        with _naming(path):
            if not opened_as.parent.exists():
                opened_as.parent.mkdir(parents=True, exist_ok=True)
            number = os.open(opened_as, os.O_WRONLY | os.O_CREAT | flags, 0o666)
        self._file = open(number, "wb", buffering=0)  # noqa: SIM115

    def write(self, data: Any) -> None:
        rest = memoryview(data).cast("B")
        with _naming(self.path):
            while rest:
                written = os.pwrite(self._file.fileno(), rest, self._position)
                rest, self._position = rest[written:], self._position + written
        self._end = max(self._end, self._position)

    def seek(self, offset: int) -> None:
        self._position = offset

    def abandon(self) -> None:
        with contextlib.suppress(OSError):
            self._file.close()
        self._opened_as.unlink(missing_ok=True)


class WholeFile(_File):
    """Grows under a hidden name, and takes its own only when it is complete."""

    def __init__(self, path: Path) -> None:
        self._final = Path(os.path.realpath(path))
        hidden = self._final.with_name(f".{self._final.name[:50]}.{os.urandom(4).hex()}.part")
        super().__init__(path, hidden, os.O_EXCL)

    def reserve(self, nbytes: int) -> None:
        """Claims disk space now for what will be written later."""
        try:
            with _naming(self.path):
                os.posix_fallocate(self._file.fileno(), 0, nbytes)
        except OSError as error:
            if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL):
                raise

    def finish(self) -> None:
        with _naming(self.path):
            self._file.truncate(self._end)
            with contextlib.suppress(OSError):
                os.fchmod(self._file.fileno(), stat.S_IMODE(self._final.stat().st_mode))
            self._file.close()
            self._opened_as.replace(self._final)


class GrowingFile(_File):
    """Grows under its own name. Abandoned, it keeps everything up to the last mark."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, path, os.O_TRUNC)
        self._whole = 0

    def mark(self) -> None:
        self._whole = self._end

    def finish(self) -> None:
        with _naming(self.path):
            self._file.close()

    def abandon(self) -> None:
        if not self._whole:
            super().abandon()
        elif not self._file.closed:
            with self._file:
                self._file.truncate(self._whole)


def standard_output() -> Stream:
    if sys.stdout.isatty():
        raise FormatError("Standard output is a terminal. Pipe it somewhere, or name a file.")
    try:
        # Unbuffered, so that a thread stuck on a stalled pipe holds no lock that exit needs.
        return Stream(open(sys.stdout.fileno(), "wb", buffering=0, closefd=False))
    except io.UnsupportedOperation:
        return Stream(sys.stdout.buffer)


def check_writable(path: Path) -> None:
    """Fails now as opening `path` would later, but creates and changes nothing."""
    nearest = next(each for each in (path, *path.absolute().parents) if os.path.exists(each))
    if nearest.is_dir() == (nearest is path):
        number = errno.EISDIR if nearest is path else errno.ENOTDIR
    elif not os.access(nearest, os.W_OK):
        number = errno.EACCES
    else:
        return
    raise OSError(number, os.strerror(number), str(path))


def open_output(path: Path, *, growing: bool) -> Output:
    check_writable(path)
    if path.exists() and not path.is_file():
        return Stream(path.open("wb", buffering=0), owned=True)
    return GrowingFile(path) if growing else WholeFile(path)
