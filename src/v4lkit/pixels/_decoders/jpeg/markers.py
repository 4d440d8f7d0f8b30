"""Finds the parts of a JPEG picture (ITU-T T.81, annex B) without decoding it."""

import re
import struct
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._errors import CorruptFrame
from ..._engine.planes import as_array, flat_bytes
from ..._formats.types import Bytes

BASELINE, EXTENDED, PROGRESSIVE = 0xC0, 0xC1, 0xC2
DHT, RST0, SOI, EOI, SOS, DRI = 0xC4, 0xD0, 0xD8, 0xD9, 0xDA, 0xDD
APP0, APP14 = 0xE0, 0xEE
START, END = b"\xff\xd8", b"\xff\xd9"

# Each scan costs a pass over the whole picture. Progressive files have about ten.
MAX_SCANS = 100
MAX_SEGMENTS = 4096

_FRAME_MARKERS = frozenset(range(0xC0, 0xD0)) - {DHT, 0xC8, 0xCC}
_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd7\xff]")
_CHUNK = 3 << 16

Offsets = NDArray[np.intp]


class Segment(NamedTuple):
    marker: int
    start: int
    end: int


class Header(NamedTuple):
    """What the start-of-frame segment says."""

    marker: int
    precision: int
    width: int
    height: int
    sampling: tuple[tuple[int, int], ...]

    @property
    def unit(self) -> tuple[int, int]:
        """The size of a minimum coded unit, in a scan of all components."""
        if len(self.sampling) == 1:
            return 8, 8
        return 8 * max(h for h, _ in self.sampling), 8 * max(v for _, v in self.sampling)

    @property
    def grid(self) -> tuple[int, int]:
        """The columns and rows of units."""
        width, height = self.unit
        return -(-self.width // width), -(-self.height // height)


class Picture(NamedTuple):
    """One whole picture. All offsets count from the start of `data`."""

    data: Bytes
    header: Header
    segments: list[Segment]
    """Those up to the header of the first scan, which is the last of them."""
    scan_end: int
    """Where the coded data of the last scan ends."""
    end: int
    is_one_scan: bool
    """Sequential, with all components interleaved: what cameras send."""
    interval: int
    """The units between restart markers. 0 unless `is_one_scan` and it has them."""
    restarts: Offsets

    def bytes_of(self, segment: Segment) -> bytes:
        return self.data[segment.start : segment.end].tobytes()


class _DataEnds(CorruptFrame):
    """More data might complete the picture."""


def damaged(reason: str) -> CorruptFrame:
    return CorruptFrame(f"The JPEG frame is damaged: {reason}.")


def data_ends_early() -> CorruptFrame:
    return CorruptFrame("The JPEG frame is cut short: its coded data ends before its pixels.")


def _data_ends(view: memoryview) -> _DataEnds:
    return _DataEnds(f"The JPEG frame is cut short: its {len(view):,} bytes have no end marker.")


def _check_start(view: memoryview) -> None:
    if not START.startswith(view[:2]):
        raise CorruptFrame(
            f"The frame is no JPEG picture: it starts with {view[:4].hex(' ')}, not with ff d8."
        )


def _next_segment(view: memoryview, offset: int) -> Segment:
    """Passes over stray bytes and markers that stand alone, as decoders do."""
    found = _MARKER.search(view, offset)
    if not found:
        raise _data_ends(view)
    start = found.start()
    marker = view[start + 1]
    if marker == EOI:
        return Segment(marker, start, start + 2)
    if marker == SOI:
        raise CorruptFrame(f"The JPEG frame is cut short: another starts at byte {start:,}.")
    if start + 4 > len(view):
        raise _data_ends(view)
    length = view[start + 2] << 8 | view[start + 3]
    if marker < BASELINE or length < 2:
        raise damaged(f"no segment starts with {view[start : start + 4].hex(' ')}")
    if start + 2 + length > len(view):
        raise _data_ends(view)
    return Segment(marker, start, start + 2 + length)


def _read_header(view: memoryview, segment: Segment) -> Header:
    body = view[segment.start + 4 : segment.end]
    if len(body) < 9 or len(body) != 6 + 3 * body[5]:
        raise damaged("its frame header has the wrong length")
    precision, height, width = struct.unpack_from(">BHH", body)
    sampling = tuple(divmod(factors, 16) for factors in body[7::3])
    if not (width and height and all(0 < h <= 4 and 0 < v <= 4 for h, v in sampling)):
        raise damaged(f"its header claims {width}x{height} pixels with sampling {sampling[:4]}")
    return Header(segment.marker, precision, width, height, sampling)


def _read_head(view: memoryview) -> tuple[Header, list[Segment]]:
    _check_start(view)
    segments, offset = [], 2
    for _ in range(MAX_SEGMENTS):
        segments.append(segment := _next_segment(view, offset))
        offset = segment.end
        if segment.marker in (SOS, EOI):
            frames = [each for each in segments if each.marker in _FRAME_MARKERS]
            if segment.marker == EOI or len(frames) != 1:
                raise damaged("it needs one frame header, and then a scan")
            if offset - segment.start < 10:
                raise damaged("its scan header has the wrong length")
            return _read_header(view, frames[0]), segments
    raise damaged(f"it has more than the limit of {MAX_SEGMENTS:,} segments")


def _read_scan(data: Bytes, start: int) -> tuple[int, Offsets]:
    """Where the coded data that begins at `start` ends, and where its restart markers are."""
    restarts = []
    for offset in range(start, len(data) - 1, _CHUNK):
        chunk = data[offset : offset + _CHUNK + 1]
        found = (chunk[:-1] == 0xFF).nonzero()[0]
        # ff 00 is a data byte and ff ff is fill; both wrap to less than 2.
        found = found[chunk[1:][found] + np.uint8(1) > 1]
        others = (chunk[1:][found] & 0xF8 != RST0).nonzero()[0]
        if len(others):
            restarts.append(found[: others[0]] + offset)
            return offset + int(found[others[0]]), np.concatenate(restarts)
        restarts.append(found + offset)
    raise _data_ends(data.data)


def _read_rest(data: Bytes, offset: int) -> tuple[int, int, int]:
    """After the first scan: the number of scans, the end of the last, and the picture's end."""
    view, scans, scan_end = data.data, 1, offset
    for _ in range(MAX_SEGMENTS):
        marker, _, offset = _next_segment(view, offset)
        if marker == EOI:
            return scans, scan_end, offset
        if marker in _FRAME_MARKERS:
            raise damaged("it has a second frame header")
        if marker == SOS:
            if (scans := scans + 1) > MAX_SCANS:
                raise damaged(f"it has more than the limit of {MAX_SCANS} scans")
            scan_end = offset = _read_scan(data, offset)[0]
    raise damaged(f"it has more than the limit of {MAX_SEGMENTS:,} segments")


def _with_interval(picture: Picture, interval: int) -> Picture:
    """Lost data shows in the restart markers: their number is known, and they count modulo 8."""
    data, restarts, scan_end = picture.data, picture.restarts, picture.scan_end
    columns, rows = picture.header.grid
    needed = (columns * rows - 1) // interval
    # Some encoders also close the last interval with a marker.
    if len(restarts) == needed + 1 and not data[restarts[-1] + 2 : scan_end].tobytes().strip(
        b"\0\xff"
    ):
        restarts, scan_end = restarts[:-1], int(restarts[-1])
    if len(restarts) != needed:
        problem = "cut short" if len(restarts) < needed else "damaged"
        raise CorruptFrame(
            f"The JPEG frame is {problem}: it has {len(restarts) + 1:,} restart intervals, and "
            f"its size needs {needed + 1:,}."
        )
    if data[restarts + 1].tobytes() != restart_codes(needed):
        raise damaged("its restart markers are out of order")
    return picture._replace(scan_end=scan_end, interval=interval, restarts=restarts)


def restart_codes(count: int) -> bytes:
    return (bytes(range(RST0, RST0 + 8)) * (count // 8 + 1))[:count]


def parse(data: Bytes) -> Picture:
    """The picture at the start of `data`. Whatever follows its end marker is ignored."""
    view = data.data
    header, segments = _read_head(view)
    first_end, restarts = _read_scan(data, segments[-1].end)
    scans, scan_end, end = _read_rest(data, first_end)
    is_one_scan = scans == 1 and header.marker in (BASELINE, EXTENDED)
    picture = Picture(data, header, segments, scan_end, end, is_one_scan, 0, restarts)
    if not is_one_scan:
        return picture
    if view[segments[-1].start + 4] != len(header.sampling):
        raise CorruptFrame("The JPEG frame is cut short: it lacks a colour component.")
    intervals = [view[each.start + 4 : each.end] for each in segments if each.marker == DRI]
    interval = int.from_bytes(intervals[-1][:2], "big") if intervals else 0
    return _with_interval(picture, interval) if interval else picture


def frame_end(data: Any, start: int = 0) -> int | None:
    """The offset past the picture that begins at `start`, or None if the data ends first.

    Raises `CorruptFrame` if the markers show damage, such as the start of another picture.
    """
    try:
        return start + parse(flat_bytes(as_array(data))[start:]).end
    except _DataEnds:
        return None


def dimensions(data: Any) -> tuple[int, int]:
    """The width and height that the header claims."""
    header, _ = _read_head(flat_bytes(as_array(data)).data)
    return header.width, header.height


def check_jpeg(data: Bytes) -> None:
    """Raises CorruptFrame if the picture can be seen to be damaged without decoding it."""
    parse(data)
