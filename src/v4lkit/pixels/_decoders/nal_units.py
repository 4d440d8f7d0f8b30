"""The little that must be known of H.264 and HEVC in the byte-stream form of their Annex B."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from .._formats.pixel_format import PixelFormat

_UNIT = re.compile(rb"(?s)\0\0\x01(?=(...?))")


class _Types(NamedTuple):
    slices: range
    keys: range
    parameters: range
    sequence_parameters: int
    # These come before the slices of their picture.
    openers: frozenset[int]
    # These follow a key frame but are shown before it, and need the frames before it.
    leading: range


_H264 = _Types(range(1, 6), range(5, 6), range(7, 9), 7, frozenset({6, 7, 8, 9}), range(0))
_HEVC = _Types(
    range(32), range(16, 22), range(32, 35), 33, frozenset({32, 33, 34, 35, 39}), range(8, 10)
)


class _Unit(NamedTuple):
    start: int
    type: int
    begins_picture: bool
    """For a slice, whether it is the first of its picture."""


class NalUnits:
    """Questions about the packets of one codec."""

    def __init__(self, pixel: PixelFormat) -> None:
        self._types = _H264 if pixel.name == "H264" else _HEVC

    def _units(self, data: Any) -> Iterator[_Unit]:
        for found in _UNIT.finditer(data):
            head = found[1]
            if self._types is _H264:
                yield _Unit(found.start(), head[0] & 31, head[1] > 127)
            elif len(head) == 3:
                yield _Unit(found.start(), head[0] >> 1, head[2] > 127)

    def _first_slice(self, data: Any) -> int | None:
        return next((u.type for u in self._units(data) if u.type in self._types.slices), None)

    def is_key_frame(self, data: Any) -> bool:
        """Whether it is an IDR picture of H.264, or an IRAP picture of HEVC."""
        return self._first_slice(data) in self._types.keys

    def is_leading(self, data: Any) -> bool:
        return self._first_slice(data) in self._types.leading

    def starts_a_stream(self, data: Any) -> bool:
        return any(unit.type == self._types.sequence_parameters for unit in self._units(data))

    def parameter_sets(self, data: bytes) -> bytes:
        units = list(self._units(data))
        ends = [*(unit.start for unit in units[1:]), len(data)]
        wanted = self._types.parameters
        return b"".join(
            data[u.start : e] for u, e in zip(units, ends, strict=False) if u.type in wanted
        )

    def end_of_picture(self, data: bytes) -> int | None:
        """Where the second access unit starts, or None if `data` does not show that."""
        has_slice = False
        for start, kind, begins_picture in self._units(data):
            is_slice = kind in self._types.slices
            if has_slice and (begins_picture if is_slice else kind in self._types.openers):
                return start - (data[start - 1] == 0)
            has_slice |= is_slice
        return None
