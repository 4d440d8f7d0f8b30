"""PGM and PPM, one picture or several in a row. Pillow would cut a 16-bit PPM to 8 bits."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError
from ...pixels import Format
from .._shared.limits import MAX_HEADER_BYTES, MAX_PICTURE_FILE_BYTES, check_claimed_size
from .reader import ScanningReader, Stored
from .sources import Source

_GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
_HEADER = re.compile(rb"\s*P([2356])" + (_GAP + rb"([0-9]{1,18})") * 3 + rb"\s")
_GRAY_BY_MAXIMUM = {511: "Y9", 1023: "Y10", 4095: "Y12", 16383: "Y14"}
_LONGEST_NUMBER = 12


def build_header(fmt: Format) -> bytes:
    kind = 5 if fmt.pixel_format.family == "gray" else 6
    return b"P%d\n%d %d\n%d\n" % (kind, fmt.width, fmt.height, (1 << fmt.pixel_format.depth) - 1)


class PnmReader(ScanningReader):
    kind = "picture"

    def __init__(self, source: Source, *, as_stored: bool = False) -> None:
        """Samples with an odd maximum are scaled to fill their depth, unless `as_stored`."""
        super().__init__(source, 0)
        header = self._header(0)
        if header is None or not 0 < header[0][3] < 1 << 16:
            raise FormatError(f"{source.name} has a damaged PGM or PPM header.")
        self._stated, length = header
        kind, width, height, maximum = self._stated
        check_claimed_size(source.name, width, height)
        self._maximum, self._is_text, deep = maximum, kind < 5, maximum > 255
        name = ("Y16" if deep else "GREY") if kind in (2, 5) else "RGB48" if deep else "RGB"
        self._white, self._shift = 65535 if deep else 255, 0
        if as_stored:
            self._white = maximum
        elif deep and maximum & maximum + 1 == 0:
            self._white = maximum
            if name == "Y16" and maximum in _GRAY_BY_MAXIMUM:
                name = _GRAY_BY_MAXIMUM[maximum]
            else:
                self._shift = 16 - maximum.bit_length()
        elif deep:
            self.warn_once(f"its samples are scaled from 0..{maximum} to 0..65535.")
        self.format = Format(name, width, height, shift=self._shift or None)
        # A header written in text mode ends in CR LF, which would shift every sample by one.
        self._extra = int(
            source.read(0, length + 1)[-2:] == b"\r\n"
            and source.known_size() != length + self.format.nbytes
        )
        least = length + self.format.nbytes // (2 if self._is_text else 1)
        if (size := source.known_size()) is not None and size < least:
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
        dtype = np.dtype(">u2" if self._maximum > 255 else "u1")
        if self._is_text:
            samples, end = self._numbers(start, nbytes // dtype.itemsize)
        else:
            data, end = self.source.read(start, nbytes), start + nbytes
            samples = np.frombuffer(data, dtype, len(data) // dtype.itemsize)
        if len(samples) * dtype.itemsize < nbytes:
            self.warn_cut_short(index)
            return None
        if self._white != self._maximum:
            levels = np.rint(np.arange(self._maximum + 1) * (self._white / self._maximum))
            samples = levels.astype(dtype).take(samples, mode="clip")
        elif self._shift:
            samples = np.minimum(samples, self._maximum) << self._shift
        return Stored(samples.astype(dtype.newbyteorder("<"), copy=False).tobytes()), end

    def _numbers(self, start: int, count: int) -> tuple[NDArray[Any], int]:
        """Up to `count` decimal samples, and the offset after them."""
        limit = min(count * _LONGEST_NUMBER + MAX_HEADER_BYTES, MAX_PICTURE_FILE_BYTES)
        text = re.sub(rb"#[^\r\n]*", lambda m: b" " * len(m[0]), self.source.read(start, limit))
        text = text[: following.start()] if (following := re.search(b"P", text)) else text
        words = text.split()
        if (
            len(words) > count
            or not all(map(bytes.isdigit, words))
            or max(map(len, words), default=0) > 9
        ):
            raise FormatError(f"{self.source.name} has text that is not its {count:,} samples.")
        samples = np.array(list(map(int, words)), np.uint32)
        if samples.max(initial=0) > self._maximum:
            raise FormatError(
                f"{self.source.name} has a sample above its maximum, {self._maximum}."
            )
        return samples, start + len(text)
