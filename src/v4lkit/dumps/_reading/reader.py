"""What `Dump` needs from each kind of file."""

import threading
from abc import ABC, abstractmethod
from array import array
from fractions import Fraction
from typing import NamedTuple

from ..._errors import CorruptFrame
from ..._warn import warn
from ...pixels import Format
from .sources import Source


class Stored(NamedTuple):
    """One frame as a file holds it. `field` is given only where it varies between frames."""

    data: bytes
    field: str | None = None
    timestamp: float | None = None


class Reader(ABC):
    """The frames of one source. Taking them in order never reads backwards."""

    kind: str
    format: Format
    fps: Fraction | None = None
    pixel_aspect: Fraction | None = None
    mixed_fields = False
    follows_request = False
    """Whether `format` has all that the caller said in it already."""
    counts_cheaply = True
    note = ""
    """Where the format came from, if the user might not expect that."""
    checked = False
    """Whether there is no more need to ask if the frames are plausible."""
    closed = False

    def __init__(self, source: Source) -> None:
        self.source = source
        self._warned = False

    @abstractmethod
    def read(self, index: int) -> Stored | None:
        """None past the last whole frame."""

    @abstractmethod
    def count(self) -> int: ...

    def doubt(self) -> str | None:
        """What the file as a whole shows to be wrong with its format. It may set `checked`."""
        return None

    def close(self) -> None:
        self.closed = True
        self.source.close()

    def warn_once(self, message: str) -> None:
        if not self._warned:
            self._warned = True
            warn(f"{self.source.name}: {message}")

    def warn_cut_short(self, whole: int, advice: str = "") -> None:
        if not whole:
            raise CorruptFrame(f"{self.source.name} is cut short: it holds no whole frame.")
        self.warn_once(f"the last frame is cut short; whole frames before it: {whole:,}.{advice}")


class ScanningReader(Reader):
    """For files where only one frame tells where the next begins."""

    counts_cheaply = False

    def __init__(self, source: Source, first: int) -> None:
        super().__init__(source)
        self._starts = array("q", [first])
        self._complete = False
        self._lock = threading.Lock()

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in self.__dict__.items() if key != "_lock"}

    def __setstate__(self, state: dict[str, object]) -> None:
        self.__dict__.update(state, _lock=threading.Lock())

    @abstractmethod
    def parse(self, index: int, offset: int) -> tuple[Stored, int] | None:
        """The frame at `offset` and the offset of the next, or None if no whole frame is left."""

    def read(self, index: int) -> Stored | None:
        with self._lock:
            while not self._complete and index >= (known := len(self._starts) - 1):
                found = self.parse(known, self._starts[known])
                if found is None:
                    self._complete = True
                    break
                self._starts.append(found[1])
                if known == index:
                    return found[0]
        if index >= len(self._starts) - 1:
            return None
        found = self.parse(index, self._starts[index])
        return found[0] if found else None

    def count(self) -> int:
        if not self._complete:
            self.source.keep()
            self.read(1 << 62)
        return len(self._starts) - 1
