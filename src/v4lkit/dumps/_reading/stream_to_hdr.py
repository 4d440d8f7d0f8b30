"""What `v4l2-ctl --stream-to-hdr` writes: a mark before each frame, a length before each plane."""

import re
from itertools import accumulate

from ..._errors import FormatError
from ...pixels import Format, PixelFormat
from ...pixels._internal import dimensions, wrong_size
from .._shared.limits import MAX_PACKET_BYTES, check_claimed_size
from .annex_b import MAGIC as CODED_MAGIC
from .annex_b import AnnexBReader
from .mjpeg import MAGIC as JPEG_MAGIC
from .reader import ScanningReader, Stored
from .request import Request
from .sources import MemorySource, Source

MAGIC = b"rdhV"
_MOST_PLANES = 8


class StreamToHdrReader(ScanningReader):
    kind = "v4l2-ctl"
    follows_request = True

    def __init__(self, source: Source, request: Request) -> None:
        super().__init__(source, 0)
        source_name = source.name
        self._planes: int | None = None
        self._head = self._buffers(0, 0)
        if self._head is None:
            self.warn_cut_short(0)
        assert self._head is not None
        first = self._head[0]
        self._planes = len(first)
        request = request.over_name(source_name)
        self.fps = request.fps
        self.format = self._coded(first[0], request) or self._fitted(first, request)

    def _coded(self, data: bytes, request: Request) -> Format | None:
        """The format of a compressed frame that states its own."""
        if request.complete:
            return None
        if data.startswith(JPEG_MAGIC):
            check_claimed_size(self.source.name, *dimensions(data))
            return Format("MJPEG", *dimensions(data), colorspace="jpeg")
        for name, magic in CODED_MAGIC.items():
            if re.match(magic, data):
                return AnnexBReader(MemorySource(data), PixelFormat.find(name)).format
        sizes = " and ".join(f"{len(each):,}" for each in (self._head or ([], 0))[0])
        raise request.incomplete(
            self.source.name,
            f" It is from `v4l2-ctl --stream-to-hdr`, with frames of {sizes} bytes.",
        )

    def _fitted(self, buffers: list[bytes], request: Request) -> Format:
        fmt, sizes = request.format(), [len(each) for each in buffers]
        if fmt.pixel_format.compressed:
            return fmt
        apart = len(sizes) == len(fmt.plane_sizes) > 1 and "offsets" not in request.fields
        if apart and all(have >= need for have, need in zip(sizes, fmt.plane_sizes, strict=True)):
            offsets = tuple(accumulate(sizes[:-1], initial=0))
            fmt = fmt if offsets == fmt.offsets else fmt.replace(offsets=offsets)
        # A driver may round a buffer up to whole pages. More than that is padding within it.
        stated = request.fields.keys() & {"strides", "align", "offsets"}
        surplus = sum(sizes) - fmt.nbytes
        if surplus < 0 or (surplus >= 4096 and not stated):
            raise wrong_size(f"A frame of {self.source.name}", sum(sizes), fmt)
        return fmt

    def _buffers(self, index: int, offset: int) -> tuple[list[bytes], int] | None:
        mark = self.source.read(offset, len(MAGIC))
        if not mark:
            return None
        if not MAGIC.startswith(mark):
            raise FormatError(
                f"{self.source.name} has no mark at byte {offset:,}, where frame {index} should "
                "begin: the file is damaged."
            )
        buffers, offset = list[bytes](), offset + len(MAGIC)
        while len(buffers) < (self._planes or _MOST_PLANES):
            word = self.source.read(offset, 4)
            if self._planes is None and buffers and (MAGIC.startswith(word) or not any(word)):
                break
            length = int.from_bytes(word, "big")
            if length > MAX_PACKET_BYTES * 8:
                raise FormatError(
                    f"{self.source.name} claims {length:,} bytes for frame {index}; the limit is "
                    f"{MAX_PACKET_BYTES * 8:,}."
                )
            buffers.append(self.source.read(offset + 4, length))
            if len(word) < 4 or len(buffers[-1]) < length:
                self.warn_cut_short(index)
                return None
            offset += 4 + length
        return buffers, offset

    def parse(self, index: int, offset: int) -> tuple[Stored, int] | None:
        found = self._buffers(index, offset) if index else self._head
        while found is not None:
            data = b"".join(found[0])
            if data and len(data) >= self.format.nbytes:
                return Stored(data[: self.format.nbytes or None]), found[1]
            self.warn_once(f"skipping frames that are too short, the first at byte {offset:,}.")
            found = self._buffers(index, found[1])
        return None
