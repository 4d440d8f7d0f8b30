"""Bare H.264 and HEVC streams, such as a recording that was killed before it listed its frames."""

import io
import re

from ..._errors import FormatError
from ...pixels import Format, PixelFormat
from ...pixels._internal import NalUnits
from .._shared.libav import import_av
from .._shared.limits import MAX_CLAIMED_PIXELS, MAX_PACKET_BYTES, check_claimed_size
from .reader import ScanningReader, Stored
from .sources import Source

START = rb"\0{2,3}\x01"
# A stream begins with a delimiter or a parameter set. The profiles are those of Annex A.
MAGIC = {
    "H264": START + rb"(\x09[\x10\x30\x50\xf0]\0\0|[\x27\x47\x67][\x42\x4d\x58\x64\x6e\x7a\xf4])",
    "HEVC": START + rb"(\x46\x01[\x10\x30\x50]\0\0|\x40\x01\x0c)",
}
_CHUNK = 1 << 14
_PROBED_BYTES = 1 << 22


def _probe(source: Source, pixel: PixelFormat) -> Format:
    av, head = import_av(), io.BytesIO(source.read(0, _PROBED_BYTES))
    try:
        with av.open(
            head, "r", pixel.name.lower(), {"max_pixels": str(MAX_CLAIMED_PIXELS)}
        ) as file:
            context = file.streams.video[0].codec_context
            size = context.width, context.height
    except (av.FFmpegError, IndexError):
        size = 0, 0
    if not all(size):
        raise FormatError(
            f"{source.name} starts as {pixel}, but has no parameter sets near its start."
        )
    check_claimed_size(source.name, *size)
    return Format(pixel, *size)


class AnnexBReader(ScanningReader):
    kind = "raw"

    def __init__(self, source: Source, fmt: Format | PixelFormat) -> None:
        super().__init__(source, 0)
        pixel = fmt.pixel_format if isinstance(fmt, Format) else fmt
        if not re.match(START, source.read(0, 4)):
            raise FormatError(
                f"{source.name} does not begin with a start code, so its {pixel} frames cannot be "
                "told apart."
            )
        self.format = fmt if isinstance(fmt, Format) else _probe(source, pixel)
        self._units, self._usual = NalUnits(pixel), _CHUNK

    def parse(self, index: int, offset: int) -> tuple[Stored, int] | None:
        count = self._usual
        while data := self.source.read(offset, count):
            end = self._units.end_of_picture(data)
            if end is not None or len(data) < count:
                self._usual = max(2 * (end or 0), _CHUNK)
                return Stored(data[:end]), offset + (end or len(data))
            if count >= MAX_PACKET_BYTES:
                raise FormatError(
                    f"{self.source.name} has a frame at byte {offset:,} that does not end within "
                    f"the limit of {MAX_PACKET_BYTES:,} bytes."
                )
            count = min(4 * count, MAX_PACKET_BYTES)
        return None
