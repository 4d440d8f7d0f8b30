"""Binary PGM and PPM, one picture or several in a row. Pillow would cut deep PPM to 8 bits."""

import re

import numpy as np

from ..._errors import FormatError
from ...pixels import Format
from .._shared.limits import MAX_HEADER_BYTES, check_claimed_size
from .reader import ScanningReader, Stored
from .sources import Source

_GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
_HEADER = re.compile(rb"\s*P([56])" + (_GAP + rb"([0-9]{1,18})") * 3 + rb"\s")
_GRAY_BY_MAXIMUM = {255: "GREY", 1023: "Y10", 4095: "Y12", 16383: "Y14", 65535: "Y16"}


def build_header(fmt: Format) -> bytes:
    kind = 5 if fmt.pixel_format.family == "gray" else 6
    return b"P%d\n%d %d\n%d\n" % (kind, fmt.width, fmt.height, (1 << fmt.pixel_format.depth) - 1)


class PnmReader(ScanningReader):
    kind = "picture"

    def __init__(self, source: Source) -> None:
        super().__init__(source, 0)
        header = self._header(0)
        if header is None or not 0 < header[0][3] < 1 << 16:
            raise FormatError(f"{source.name} has a damaged PGM or PPM header.")
        self._stated, length = header
        kind, width, height, self._maximum = self._stated
        check_claimed_size(source.name, width, height)
        deep = self._maximum > 255
        if kind == 5:
            name = _GRAY_BY_MAXIMUM.get(self._maximum, "Y16" if deep else "GREY")
        else:
            name = "RGB48" if deep else "RGB"
        self.format = Format(name, width, height)
        # A header written in text mode ends in CR LF, which would shift every sample by one.
        self._extra = int(
            source.read(0, length + 1)[-2:] == b"\r\n"
            and source.known_size() != length + self.format.nbytes
        )
        if (size := source.known_size()) is not None and size < length + self.format.nbytes:
            self.warn_cut_short(0)

    def _header(self, offset: int) -> tuple[tuple[int, ...], int] | None:
        for count in (32, MAX_HEADER_BYTES):
            if match := _HEADER.match(self.source.read(offset, count)):
                return tuple(map(int, match.groups())), match.end()
        return None

    def parse(self, index: int, offset: int) -> tuple[Stored, int] | None:
        header = self._header(offset)
        if header is None:
            if self.source.read(offset, 16).strip():
                self.warn_once(f"the bytes after picture {index - 1} are not a picture.")
            return None
        if header[0] != self._stated:
            raise FormatError(f"{self.source.name} changes size or depth at picture {index}.")
        start, nbytes = offset + header[1] + self._extra, self.format.nbytes
        data = self.source.read(start, nbytes)
        if len(data) < nbytes:
            self.warn_cut_short(index)
            return None
        return Stored(self._normalized(data)), start + nbytes

    def _normalized(self, data: bytes) -> bytes:
        white, deep = (1 << self.format.pixel_format.depth) - 1, self._maximum > 255
        samples = np.frombuffer(data, ">u2" if deep else "u1")
        if white != self._maximum:
            levels = np.rint(np.arange(self._maximum + 1) * (white / self._maximum))
            samples = levels.astype(samples.dtype).take(samples, mode="clip")
        return samples.astype("<u2" if deep else "u1", copy=False).tobytes()
