"""Output files. What was there, with its sidecar file, stays until its replacement is whole."""

import contextlib
import errno
import io
import os
import re
import stat
import sys
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import IO, Any

from ..._errors import Error, FormatError
from ..._keywords import either
from ..._text import printable
from .._shared import sidecar
from .._shared.origins import Identity, identity, is_being_read

_DESCRIPTOR = r"/(?:dev|proc/(?:self|thread-self|{}))/fd/([0-9]+)"
_MOST_LINKS = 16


class Exists(Error, FileExistsError):
    """The output is there already, and is not to be replaced."""


def _exists(path: Path) -> Exists:
    return Exists(
        f"{printable(path)} exists, and {either('overwrite=False', '--no-clobber')} keeps it."
    )


def refuse_input(path: Path, inputs: Collection[Identity]) -> None:
    """Writing a file replaces or removes its sidecar, so that must be no input's either."""
    if identity(path) in inputs:
        raise FormatError(f"{printable(path)} is an input and will not be overwritten.")
    if identity(beside := sidecar.path_beside(path)) in inputs and sidecar.is_one(beside):
        raise FormatError(
            f"{printable(beside)} describes an input, and writing {printable(path)} would replace "
            "it. Choose another name."
        )


def refuse_existing(path: Path) -> None:
    if is_plain_file(path):
        raise _exists(path)
    if sidecar.is_one(sidecar.path_beside(path)):
        raise _exists(sidecar.path_beside(path))


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Makes an OS error name the file that was asked for."""
    try:
        yield
    except OSError as error:
        if not isinstance(error, Error):
            error.filename = str(path)
        raise


class Output(ABC):
    """Somewhere to write. It ends with `finish` or with `abandon`."""

    path: Path | None = None
    identity: Identity | None = None
    seekable = False
    published = False
    """Whether the file has taken its own name."""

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
        with contextlib.suppress(AttributeError, OSError, ValueError):
            self.identity = identity(stream.fileno())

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


class WholeFile(Output):
    """Grows under a hidden name, and takes its own only when it is complete."""

    seekable = True
    path: Path
    described = False
    """Whether a new sidecar file will replace the old, which is otherwise removed."""

    def __init__(self, path: Path, *, overwrite: bool = True) -> None:
        self.path, self._overwrite = path, overwrite
        self._final = Path(os.path.realpath(path))
        self._hidden = self._final.with_name(f".{self._final.name[:50]}.{os.urandom(4).hex()}.part")
        self._position = self._end = 0
        with _naming(path):
            if not self._final.parent.exists():
                self._final.parent.mkdir(parents=True, exist_ok=True)
            self._file = self._open()

    def _open(self) -> io.FileIO:
        return open(self._hidden, "xb", buffering=0)

    def write(self, data: Any) -> None:
        rest = memoryview(data).cast("B")
        with _naming(self.path):
            while rest:
                written = os.pwrite(self._file.fileno(), rest, self._position)
                rest, self._position = rest[written:], self._position + written
        self._end = max(self._end, self._position)

    def seek(self, offset: int) -> None:
        self._position = offset

    def reserve(self, nbytes: int) -> None:
        """Claims disk space now for what will be written later."""
        try:
            with _naming(self.path):
                os.posix_fallocate(self._file.fileno(), 0, nbytes)
        except OSError as error:
            if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL):
                raise

    def _take_name(self) -> None:
        if not self._overwrite:
            try:
                os.link(self._hidden, self._final)
                return self._hidden.unlink()
            except OSError:  # The file exists, or the file system has no links.
                if os.path.lexists(self._final):
                    raise _exists(self.path) from None
        with contextlib.suppress(OSError):
            self._hidden.chmod(stat.S_IMODE(self._final.stat().st_mode))
        self._hidden.replace(self._final)

    def _publish(self) -> None:
        old = [each for each in {self.path.absolute(), self._final} if sidecar.hand_down(each)]
        self._take_name()
        self.published = True
        for path in old:
            if not (
                self.described
                and path.parent.samefile(self.path.parent)
                and path.name == self.path.name
            ):
                sidecar.path_beside(path).unlink(missing_ok=True)

    def finish(self) -> None:
        with _naming(self.path):
            self._file.truncate(self._end)
            self._file.close()
            if not self.published:
                self._publish()

    def abandon(self) -> None:
        with contextlib.suppress(OSError):
            self._file.close()
        self._hidden.unlink(missing_ok=True)


class GrowingFile(WholeFile):
    """Takes its own name at the first mark. Abandoned, it keeps everything up to the last.

    While a `Dump` has the older file open, that stays until this one is finished.
    """

    _whole = 0

    def _open(self) -> io.FileIO:
        self._waits = is_being_read(identity(self.path))
        fixed = os.path.ismount(self._final) or not os.access(self._final.parent, os.W_OK)
        if fixed and self._overwrite and self._final.exists() and not self._waits:
            # It cannot be replaced, only written over.
            self.published = True
            return open(self._final, "wb", buffering=0)
        return super()._open()

    def mark(self) -> None:
        self._whole = self._end
        if not (self.published or self._waits):
            with _naming(self.path):
                self._publish()

    def abandon(self) -> None:
        if self.published and not self._file.closed:
            self._file.truncate(self._whole)
        super().abandon()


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


def _descriptor_of(path: Path) -> int | None:
    """For a name such as /dev/stdout, which stands for a descriptor and not for the file behind."""
    name = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        if found := re.fullmatch(_DESCRIPTOR.format(os.getpid()), name):
            return int(found[1])
        if not os.path.islink(name):
            break
        name = os.path.normpath(os.path.join(os.path.dirname(name), os.readlink(name)))
    return None


def is_plain_file(path: Path) -> bool:
    return path.is_file() and _descriptor_of(path) is None


def open_output(path: Path, *, growing: bool, overwrite: bool = True) -> Output:
    if (descriptor := _descriptor_of(path)) is not None:
        with _naming(path):
            return Stream(open(os.dup(descriptor), "wb", buffering=0), owned=True)
    check_writable(path)
    if path.exists() and not path.is_file():
        return Stream(path.open("wb", buffering=0), owned=True)
    if not overwrite:
        refuse_existing(path)
    return (GrowingFile if growing else WholeFile)(path, overwrite=overwrite)
