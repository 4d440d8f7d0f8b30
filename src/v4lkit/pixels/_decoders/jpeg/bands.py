"""Cuts a picture at its restart markers into JPEG files that decode on their own."""

import math
import struct

import numpy as np

from ..._formats.types import Bytes
from .markers import APP0, APP14, END, PROGRESSIVE, START, Picture, restart_codes

_JFIF = b"\xff\xe0\x00\x10JFIF\x00\x01\x01\x00\x00\x01\x00\x01\x00\x00"
_ALL_COEFFICIENTS = b"\x00\x3f\x00"
_END = np.frombuffer(END, np.uint8)
_LARGEST_SIDE = 65_500  # libjpeg's limit


class Cutter:
    """The pieces have a tidied header, so that whatever libjpeg warns of is in the coded data."""

    def __init__(self, picture: Picture) -> None:
        self._picture = picture
        head = bytearray(START)
        for segment in picture.segments:
            content = picture.bytes_of(segment)
            if segment.marker == picture.header.marker:
                self._size_at = len(head) + 5
            # Of the application segments, only these two bear on the colours.
            if segment.marker < APP0 or segment.marker == APP14:
                head += content
            elif segment.marker == APP0 and content[4:9] == b"JFIF\0":
                head += _JFIF
        if picture.header.marker != PROGRESSIVE:
            head[-3:] = _ALL_COEFFICIENTS  # Some cameras leave these fields zero.
        self._head = head

    @property
    def step(self) -> int:
        """Bands can begin at multiples of this many pixel rows."""
        header, interval = self._picture.header, self._picture.interval
        columns, rows = header.grid
        return header.unit[1] * (interval // math.gcd(interval, columns) if interval else rows)

    def band(self, top: int, bottom: int) -> Bytes:
        """The rows from `top`, a multiple of `step`, to another multiple or the picture's end."""
        picture = self._picture
        header = picture.header
        if bottom - top == header.height:
            return self._piece(0, len(picture.restarts) + 1, header.width, header.height)
        first, last = (
            -(-(-(-row // header.unit[1]) * header.grid[0]) // picture.interval)
            for row in (top, bottom)
        )
        return self._piece(first, last, header.width, bottom - top)

    def last_interval(self) -> Bytes | None:
        """The units after the last restart marker, in any shape that holds exactly them."""
        picture = self._picture
        (columns, rows), (width, height) = picture.header.grid, picture.header.unit
        count = len(picture.restarts)
        units = columns * rows - count * picture.interval
        across = math.gcd(units, columns)
        width, height = width * across, height * units // across
        if not picture.interval or max(width, height) > _LARGEST_SIDE:
            return None
        return self._piece(count, count + 1, width, height)

    def _piece(self, first: int, last: int, width: int, height: int) -> Bytes:
        picture, restarts = self._picture, self._picture.restarts
        start = restarts[first - 1] + 2 if first else picture.segments[-1].end
        end = restarts[last - 1] if last <= len(restarts) else picture.scan_end
        piece = np.concatenate((np.frombuffer(self._head, np.uint8), picture.data[start:end], _END))
        struct.pack_into(">HH", piece.data, self._size_at, height, width)
        if first % 8:
            codes = restarts[first : last - 1] + (len(self._head) + 1 - start)
            piece[codes] = np.frombuffer(restart_codes(len(codes)), np.uint8)
        return piece
