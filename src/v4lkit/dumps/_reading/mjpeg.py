"""JPEG files, and MJPEG streams: JPEG files end to end, with anything at all between them."""

import re
from contextlib import suppress
from itertools import islice

from ..._errors import CorruptFrame, FormatError
from ...pixels import Format, Frame
from ...pixels._internal import dimensions, frame_end
from .._shared.limits import MAX_DAMAGED_IN_A_ROW, MAX_JPEG_BYTES, check_claimed_size
from .reader import ScanningReader, Stored
from .sources import Source

MAGIC = b"\xff\xd8\xff"
_END = b"\xff\xd9"
_CHUNK = 1 << 16
_MOST_THUMBNAILS = 2


class MjpegReader(ScanningReader):
    """`single` ignores all after the first picture: previews, or a camera's stale bytes."""

    kind = "mjpeg"

    def __init__(self, source: Source, header: int, *, single: bool) -> None:
        super().__init__(source, header)
        self._single, self._usual = single, _CHUNK
        self._head = self._find(0, header)
        if self._head is None:
            raise CorruptFrame(f"{source.name} holds no whole JPEG picture.")
        try:
            width, height = dimensions(self._head[0].data)
        except FormatError as error:
            raise type(error)(f"{source.name}: {error}") from None
        check_claimed_size(source.name, width, height)
        self.first_end = self._head[1]
        self.format = Format("MJPEG", width, height, colorspace="jpeg")

    def parse(self, index: int, offset: int) -> tuple[Stored, int] | None:
        if index == 0:
            return self._head
        return None if self._single else self._find(index, offset)

    def _next_start(self, offset: int) -> int | None:
        while True:
            data = self.source.read(offset, _CHUNK)
            if (found := data.find(MAGIC)) >= 0:
                return offset + found
            if len(data) < _CHUNK:
                return None
            offset += _CHUNK - len(MAGIC) + 1

    def _picture_at(self, start: int) -> bytes | None:
        """None if the data ends first."""
        count = self._usual
        while True:
            data = self.source.read(start, count)
            if (end := frame_end(data)) is not None:
                self._usual = min(end + end // 4, MAX_JPEG_BYTES)
                return data[:end]
            if len(data) < count:
                return None
            if count >= MAX_JPEG_BYTES:
                raise FormatError(
                    f"{self.source.name} has a JPEG picture at byte {start:,} that does not end "
                    f"within the limit of {MAX_JPEG_BYTES:,} bytes."
                )
            count = min(count * 4, MAX_JPEG_BYTES)

    def _unended(self, start: int) -> tuple[Stored, int] | None:
        """A picture that has every pixel, and lacks only its end marker."""
        count = self._usual
        while True:
            data = self.source.read(start, count)
            following = islice(re.finditer(re.escape(MAGIC), data), 1, 2 + _MOST_THUMBNAILS)
            ends = [each.start() for each in following] + [len(data)] * (len(data) < count)
            for end in ends:
                # Zeros that pad a buffer would decode as if they were the missing data.
                picture = data[: min(len(data[:end].rstrip(b"\0")) + 1, end)]
                picture = picture.removesuffix(b"\xff") + _END
                with suppress(FormatError):
                    size = dimensions(picture)
                    check_claimed_size(self.source.name, *size)
                    # No block takes less than a bit, so a few bytes cannot claim much work.
                    if size[0] * size[1] <= 1024 * len(picture):
                        Frame(picture, Format("MJPEG", *size)).to("GRAY")
                        self.warn_once("frames lack their end marker, but have every pixel.")
                        return Stored(picture), start + end
                    return None
            if len(data) < count or len(ends) > _MOST_THUMBNAILS or count >= MAX_JPEG_BYTES:
                return None
            count = min(count * 4, MAX_JPEG_BYTES)

    def _find(self, index: int, offset: int) -> tuple[Stored, int] | None:
        for _ in range(MAX_DAMAGED_IN_A_ROW):
            if (start := self._next_start(offset)) is None:
                return None
            try:
                picture = self._picture_at(start)
            except CorruptFrame as error:
                if mended := self._unended(start):
                    return mended
                if self._single:
                    raise CorruptFrame(f"{self.source.name}: {error}") from None
                self.warn_once(f"skipping damaged frames, the first at byte {start:,}.")
                offset = start + len(MAGIC)
                continue
            if picture is None:
                if mended := self._unended(start):
                    return mended
                self.warn_cut_short(index)
                return None
            return Stored(picture), start + len(picture)
        raise FormatError(
            f"{self.source.name} has {MAX_DAMAGED_IN_A_ROW:,} damaged frames in a row before byte "
            f"{offset:,}, so it is no MJPEG stream from there on."
        )
