"""The framing of each kind of file: headers, trailers and the description beside raw frames."""

import os
from contextlib import suppress
from fractions import Fraction
from typing import IO, Any

from ..._text import printable
from ..._warn import warn
from ...pixels import Format
from .._reading import npy, y4m
from .._shared import sidecar
from .._shared.rates import RateMeter
from .._shared.sidecar import Description
from .encoding import Encoded
from .output_files import GrowingFile, Output, WholeFile
from .settings import Settings

_DESCRIPTION_BYTES_PER_FRAME = 96
_RESERVE_STEP = 1 << 14
_RATE_LENGTH = len("30000:1001")


class Sink:
    """Frames end to end. It ends with `finish`, or with `abandon` after any failure."""

    def __init__(self, output: Output, fmt: Format, settings: Settings) -> None:
        self.output, self.format, self.settings = output, fmt, settings
        self.count = 0
        self._meter = RateMeter()

    def add(self, encoded: Encoded) -> None:
        self.write(encoded)
        self.output.mark()
        self.count += 1
        if self.settings.measured:
            self._meter.add(encoded.source.timestamp, encoded.source.sequence)

    def write(self, encoded: Encoded) -> None:
        for part in encoded.parts:
            self.output.write(part)

    def finish(self) -> None:
        self.output.finish()

    def abandon(self) -> None:
        self.output.abandon()


class Y4mSink(Sink):
    """In a file, the header's rate is corrected at the end if the timestamps show another."""

    _rate_length: int | None = None

    def _header(self, fps: Fraction | None) -> bytes:
        header = y4m.Header(
            self.format, fps, self.settings.pixel_aspect, self.settings.mixed_fields
        )
        return y4m.build_header(header, self._rate_length)

    def write(self, encoded: Encoded) -> None:
        if not self.count:
            if (
                self.settings.measured
                and self.output.seekable
                and encoded.source.timestamp is not None
            ):
                self._rate_length = _RATE_LENGTH
            self.output.write(self._header(self.settings.fps))
        self.output.write(y4m.frame_line(encoded.source.field, self.settings.mixed_fields))
        super().write(encoded)

    def finish(self) -> None:
        if self._rate_length:
            header = self._header(self._meter.rate(self.settings.fps))
            if len(header) == len(self._header(self.settings.fps)):
                self.output.seek(0)
                self.output.write(header)
        super().finish()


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
    """Raw frames in a file, with a sidecar file that describes them.

    A recording is described from its first frame, so that it opens even after a power cut. Disk
    space for the final sidecar is claimed as it goes, so that a full disk cannot lose that.
    """

    def __init__(self, output: WholeFile, fmt: Format, settings: Settings) -> None:
        super().__init__(output, fmt, settings)
        output.described = True
        self._path = sidecar.path_beside(output.path)
        self._description = Description(fmt, settings.fps, pixel_aspect=settings.pixel_aspect)
        self._growing = isinstance(output, GrowingFile)
        self._draft: WholeFile | None = None
        self._first_draft: WholeFile | None = None
        self._reserved = self._nbytes = 0

    def add(self, encoded: Encoded) -> None:
        if self._growing:
            self._make_room()
        super().add(encoded)
        nbytes = sum(memoryview(part).nbytes for part in encoded.parts)
        self._description.add(encoded.source, nbytes, self.settings.mixed_fields)
        self._nbytes += nbytes
        if self._first_draft and self.output.published:
            first, self._first_draft = self._first_draft, None
            first.finish()

    def _make_room(self) -> None:
        if not self.count:
            self._first_draft, self._draft = self._write_draft(), None
            self._draft = WholeFile(self._path)
        assert self._draft is not None
        needed = (self.count + 1) * _DESCRIPTION_BYTES_PER_FRAME + _RESERVE_STEP // 4
        if needed > self._reserved:
            self._draft.reserve(self._reserved + _RESERVE_STEP)
            self._reserved += _RESERVE_STEP

    def _write_draft(self) -> WholeFile:
        draft = self._draft = self._draft or WholeFile(self._path)
        if self.count:
            self._description.nbytes = self._nbytes
            self._description.fps = self._meter.rate(self.settings.fps)
        draft.write(self._description.to_json())
        return draft

    def _discard_drafts(self) -> None:
        for draft in filter(None, (self._first_draft, self._draft)):
            draft.abandon()

    def finish(self) -> None:
        draft = self._write_draft()
        super().finish()
        draft.finish()
        self._discard_drafts()

    def abandon(self) -> None:
        super().abandon()
        try:
            if self._growing and self.count and self.output.published:
                with suppress(OSError, ValueError):
                    self._write_draft().finish()
        finally:
            self._discard_drafts()


def raw_sink(output: Output, fmt: Format, settings: Settings) -> Sink:
    if not isinstance(output, WholeFile) or not settings.describe:
        return Sink(output, fmt, settings)
    path = sidecar.path_beside(output.path)
    if os.path.lexists(path) and not sidecar.is_one(path):
        warn(f"{printable(path)} is some other file, so the frames get no description.")
        return Sink(output, fmt, settings)
    return DescribedSink(output, fmt, settings)
