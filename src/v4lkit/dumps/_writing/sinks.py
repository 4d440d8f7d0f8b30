"""The framing of each kind of file: headers, trailers and the description beside raw frames."""

import os
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from ..._text import printable
from ..._warn import warn
from ...pixels import Format
from .._reading import npy, y4m
from .._shared import sidecar
from .._shared.rates import DEFAULT_FPS
from .._shared.sidecar import Description
from .encoding import Encoded
from .output_files import GrowingFile, Output, WholeFile
from .settings import Settings

_DESCRIPTION_BYTES_PER_FRAME = 96
_RESERVE_STEP = 1 << 14


class Sink:
    """Frames end to end. It ends with `finish`, or with `abandon` after any failure."""

    def __init__(self, output: Output, fmt: Format, settings: Settings) -> None:
        self.output, self.format, self.settings = output, fmt, settings
        self.count = 0

    def add(self, encoded: Encoded) -> None:
        self.write(encoded)
        self.output.mark()
        self.count += 1

    def write(self, encoded: Encoded) -> None:
        for part in encoded.parts:
            self.output.write(part)

    def finish(self) -> None:
        self.output.finish()

    def abandon(self) -> None:
        self.output.abandon()


class Y4mSink(Sink):
    def write(self, encoded: Encoded) -> None:
        if not self.count:
            self.output.write(y4m.build_header(self.format, self.settings.fps or DEFAULT_FPS))
        self.output.write(y4m.FRAME_LINE)
        super().write(encoded)


class NpySink(Sink):
    """One frame is saved as a picture, several as a stack."""

    _spool: IO[bytes] | None = None

    def _header(self, picture: Any, count: int) -> bytes:
        shape = picture.shape if count == 1 else (count, *picture.shape)
        return npy.build_header(shape, picture.dtype)

    def write(self, encoded: Encoded) -> None:
        self._last_header = header = self._header(encoded.parts[0], self.count + 1)
        if not self.output.seekable:
            # The header holds the count, so a pipe gets nothing until the end.
            import tempfile

            self._spool = self._spool or tempfile.TemporaryFile(prefix="v4lkit-")  # noqa: SIM115
            self._spool.write(encoded.parts[0])
            return
        self.output.seek(len(header) + self.count * encoded.parts[0].nbytes)
        super().write(encoded)
        self.output.seek(0)
        self.output.write(header)

    def finish(self) -> None:
        if self._spool:
            with self._spool as spool:
                spool.seek(0)
                self.output.write(self._last_header)
                while part := spool.read(1 << 22):
                    self.output.write(part)
        super().finish()

    def abandon(self) -> None:
        if self._spool:
            self._spool.close()
        super().abandon()


class DescribedSink(Sink):
    """Raw frames in a file, with their description beside them.

    A recording is described from its first frame, so that it opens even after a power cut. Disk
    space for the final description is claimed as it goes, so that a full disk cannot lose that.
    """

    def __init__(self, output: Output, fmt: Format, settings: Settings, path: Path) -> None:
        super().__init__(output, fmt, settings)
        self._path = path
        self._description = Description(fmt, settings.fps)
        self._growing = isinstance(output, GrowingFile)
        self._draft: WholeFile | None = None
        self._reserved = self._nbytes = 0

    def add(self, encoded: Encoded) -> None:
        if self._growing:
            self._make_room()
        super().add(encoded)
        nbytes = sum(memoryview(part).nbytes for part in encoded.parts)
        self._description.add(encoded.source, nbytes)
        self._nbytes += nbytes

    def _make_room(self) -> None:
        if not self.count:
            self._write_draft().finish()
            self._draft = WholeFile(self._path)
        assert self._draft is not None
        needed = (self.count + 1) * _DESCRIPTION_BYTES_PER_FRAME + _RESERVE_STEP // 4
        if needed > self._reserved:
            self._draft.reserve(self._reserved + _RESERVE_STEP)
            self._reserved += _RESERVE_STEP

    def _write_draft(self) -> WholeFile:
        draft = self._draft = self._draft or WholeFile(self._path)
        draft.write(self._description.to_json())
        return draft

    def finish(self) -> None:
        self._description.nbytes = self._nbytes
        draft = self._write_draft()
        super().finish()
        draft.finish()

    def abandon(self) -> None:
        super().abandon()
        try:
            if self._growing and self.count:
                self._description.nbytes = self._nbytes
                with suppress(OSError, ValueError):
                    self._write_draft().finish()
            elif self._growing:
                self._path.unlink(missing_ok=True)
        finally:
            if self._draft:
                self._draft.abandon()


def raw_sink(output: Output, fmt: Format, settings: Settings) -> Sink:
    if output.path is None:
        return Sink(output, fmt, settings)
    path = sidecar.path_beside(output.path)
    ours = sidecar.is_one(path)
    if not settings.describe:
        if ours:
            path.unlink()  # it describes what the file used to hold
        return Sink(output, fmt, settings)
    if not ours and os.path.lexists(path):
        warn(f"{printable(path)} is some other file, so the frames get no description.")
        return Sink(output, fmt, settings)
    return DescribedSink(output, fmt, settings, path)
